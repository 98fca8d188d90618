//! Turns the words of a command into lines that clap can read, one for each module.
//!
//! Two dialects are foreign to clap: gcc's `-MD` family, which is respelt here, and DEC's qualifiers
//! and file lists, which go to [`dcl`]. The value of a Unix option belongs to neither.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use bstr::ByteSlice;
use clap::{Arg, Command};

use super::dcl;

const GCC_FLAGS: [(&str, &str); 3] = [("-MD", "--deps"), ("-MMD", "--deps"), ("-MP", "--deps-phony")];
const GCC_OPTIONS: [(&str, &str); 2] = [("-MF", "--deps-file"), ("-MT", "--deps-target")];

/// Under these options each file is a module of its own, unless `+` joins it to another.
const LINKING_OPTIONS: [&str; 3] = ["--link", "--image", "--run"];

/// The Unix command line of one module.
pub(super) struct Line {
    pub(super) words: Vec<OsString>,
    /// The paths in it that stand for VMS file specifications.
    pub(super) specifications: Vec<PathBuf>,
}

/// The line of each module. There is always at least one.
pub(super) fn to_unix(words: &[OsString], command: &Command) -> Result<Vec<Line>, String> {
    let (mut options, mut dcl_words, mut files) = (Vec::new(), Vec::new(), Vec::new());
    let mut links = false;
    let mut words = words.iter();
    while let Some(word) = words.next() {
        if word == "--" {
            files.extend(words.by_ref().cloned());
        } else if let [b'-', _, ..] = word.as_encoded_bytes() {
            let option = respell(word);
            links |= LINKING_OPTIONS.iter().any(|linking| option == *linking);
            let value = if wants_value(&option, command) { words.next().cloned() } else { None };
            options.extend([option].into_iter().chain(value));
        } else {
            dcl_words.push(word.as_os_str());
        }
    }
    let mut operands = dcl::Operands::new(links);
    operands.push_words(&dcl_words)?;
    files.into_iter().for_each(|file| operands.push_file(file));
    // Options come last, so that they override qualifiers.
    let line = |module: dcl::Module| Line {
        words: [module.options, options.clone(), vec!["--".into()], module.files].concat(),
        specifications: module.specifications,
    };
    Ok(operands.into_modules()?.into_iter().map(line).collect())
}

/// Gives gcc's spellings their long names.
fn respell(option: &OsStr) -> OsString {
    if let Some((_, long)) = GCC_FLAGS.iter().chain(&GCC_OPTIONS).find(|(gcc, _)| option == *gcc) {
        return long.into();
    }
    let joined = GCC_OPTIONS.iter().find_map(|(gcc, long)| {
        let value = option.as_encoded_bytes().strip_prefix(gcc.as_bytes())?;
        Some([long.as_bytes(), b"=", value].concat().to_os_str_lossy().into_owned())
    });
    joined.unwrap_or_else(|| option.to_owned())
}

/// Whether the next word is this option's value.
fn wants_value(option: &OsStr, command: &Command) -> bool {
    let takes_word = |arg: &&Arg| arg.get_action().takes_values() && !arg.is_require_equals_set();
    let with_values = || command.get_arguments().filter(takes_word);
    let Some(option) = option.to_str() else { return false };
    if let Some(long) = option.strip_prefix("--") {
        return with_values().any(|arg| arg.get_long() == Some(long));
    }
    // In a cluster such as `-go`, the first letter that takes a value takes the rest of the word.
    option.find(|letter| with_values().any(|arg| arg.get_short() == Some(letter))) == Some(option.len() - 1)
}
