//! Turns the words of a command into lines that clap can read, one for each module.
//!
//! Two dialects are foreign to clap: gcc's `-MD` family, which is respelt here, and DEC's qualifiers
//! and file lists, which go to [`dcl`]. The value of a Unix option belongs to neither.

use std::ffi::{OsStr, OsString};

use bstr::ByteSlice;
use clap::{Arg, Command};

use super::dcl;

const GCC_FLAGS: [(&str, &str); 3] = [("-MD", "--deps"), ("-MMD", "--deps"), ("-MP", "--deps-phony")];
const GCC_OPTIONS: [(&str, &str); 2] = [("-MF", "--deps-file"), ("-MT", "--deps-target")];

/// The Unix command line of each module. There is always at least one.
pub(super) fn to_unix(words: &[OsString], command: &Command) -> Result<Vec<Vec<OsString>>, String> {
    let mut options = Vec::new();
    let mut operands = dcl::Operands::default();
    let mut words = words.iter();
    while let Some(word) = words.next() {
        if word == "--" {
            words.by_ref().for_each(|file| operands.push_file(file.clone()));
        } else if let [b'-', _, ..] = word.as_encoded_bytes() {
            let option = respell(word);
            let value = if wants_value(&option, command) { words.next().cloned() } else { None };
            options.extend([option].into_iter().chain(value));
        } else {
            operands.push_word(word)?;
        }
    }
    // Options come last, so that they override qualifiers.
    let line =
        |module: dcl::Module| [module.options, options.clone(), vec!["--".into()], module.files].concat();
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
