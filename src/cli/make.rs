//! Dependency files, with names quoted as GNU make reads them.
//!
//! Ninja reads them too, and knows none of make's functions or patterns. So `=` and `[` are written
//! plainly in a prerequisite wherever make can be brought to take them so.

use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use bstr::ByteSlice;

use super::arguments::Arguments;
use super::names::OutputNames;
use super::outputs::{Kind, Plan};

const LINE_WIDTH: usize = 76;
const WILDCARDS: &[u8] = b"*?[";

/// The side of a rule's colon that a name is on. Make reads the two differently.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Target,
    Prerequisite,
}

/// Adds the dependency file, if one is asked for. `output` was made from `files`, of which `main` is the first source.
pub(super) fn add_rules<'a>(
    plan: &mut Plan<'a>,
    arguments: &'a Arguments,
    names: &OutputNames,
    output: PathBuf,
    files: Vec<&'a PathBuf>,
    main: Option<&Path>,
) {
    let path = match &arguments.deps_file {
        Some(given) => names.choose(Some(given), "d"),
        None if arguments.deps || arguments.deps_phony || !arguments.deps_target.is_empty() => {
            output.with_extension("d")
        }
        None => return,
    };
    let mut phony = files.clone();
    phony.retain(|file| arguments.deps_phony && Some(file.as_path()) != main);
    plan.add(Kind::Dependencies, path, move |out| {
        out.write_all(&rules(&output, &arguments.deps_target, &files, &phony)?)
    });
}

/// A rule that makes `output`, or else the `-MT` `targets`, depend on `files`; and an empty rule for
/// each of `phony`, so that deleting it does not stop the build.
fn rules(output: &Path, targets: &[OsString], files: &[&PathBuf], phony: &[&PathBuf]) -> io::Result<Vec<u8>> {
    let mut text = match targets {
        [] => quote(output, Side::Target)?,
        targets => targets.join(" ".as_ref()).into_encoded_bytes(),
    };
    text.push(b':');
    // Make takes `T: A=B` for an assignment, unless another word leads. This one is empty to both readers.
    if files.first().is_some_and(|first| first.as_os_str().as_encoded_bytes().contains(&b'=')) {
        text.extend(b" $^");
    }
    let mut line_start = 0;
    for file in files {
        let name = quote(file, Side::Prerequisite)?;
        if text.len() - line_start + name.len() >= LINE_WIDTH {
            text.extend(b" \\\n");
            line_start = text.len();
        }
        text.push(b' ');
        text.extend(name);
    }
    text.push(b'\n');
    for file in phony {
        text.extend(quote(file, Side::Target)?);
        text.extend(b":\n");
    }
    Ok(text)
}

fn quote(path: &Path, side: Side) -> io::Result<Vec<u8>> {
    let name = path.strip_prefix(".").unwrap_or(path).as_os_str().as_encoded_bytes();
    if name.iter().any(|byte| b"\n\r".contains(byte)) {
        return Err(io::Error::other(format!("make has no way to spell the name {path:?}")));
    }
    // Both readers take `C:/A/B` for one name, and a backslash for an escape.
    let name = if cfg!(windows) { name.replace("\\", "/") } else { name.to_vec() };
    let has_drive =
        matches!(path.components().next(), Some(Component::Prefix(_))) && name.get(1) == Some(&b':');
    let (drive, name) = name.split_at(if has_drive { 2 } else { 0 });
    let mut quoted = drive.to_vec();
    for byte in as_pattern(name, !name.contains(&b'[') || brackets_match_nothing(path)) {
        let (backslashes, spelling) = escape(byte, side, &quoted);
        // Backslashes are literal, except ahead of an escape: each one that it needs doubles them.
        for _ in 0..backslashes {
            let run = quoted.iter().rev().take_while(|&&earlier| earlier == b'\\').count();
            quoted.resize(quoted.len() + run + 1, b'\\');
        }
        quoted.extend(spelling.map_or(&[byte][..], str::as_bytes));
    }
    Ok(quoted)
}

/// How many times `byte` must be escaped, and what stands for it if it cannot stand for itself.
fn escape(byte: u8, side: Side, before: &[u8]) -> (usize, Option<&'static str>) {
    match (byte, side) {
        (b' ' | b'#' | b':', _) | (b'%', Side::Target) | (b'|', Side::Prerequisite) => (1, None),
        // Make looks for a recipe both before and after it expands the line.
        (b';', _) => (2, None),
        (b'$', _) => (0, Some("$$")),
        // No backslash hides these, but a function's result comes too late to be seen.
        (b'=', _)
            if side == Side::Target
                || before.ends_with(b"\\")
                || !before.iter().any(u8::is_ascii_alphanumeric) =>
        {
            (0, Some("$(strip =)"))
        }
        (b'\t', _) => (1, Some("$(subst x,,x\tx)")),
        _ => (0, None),
    }
}

/// Make keeps a pattern that matches no file as it is. This errs toward finding a match.
fn brackets_match_nothing(path: &Path) -> bool {
    let may_match_another = |path: &Path| {
        let name = path.file_name().unwrap_or_default().as_encoded_bytes();
        let (Some(open), Some(close)) = (name.find_byte(b'['), name.rfind_byte(b']')) else { return false };
        let is_rival = |other: &[u8]| {
            other.len() < name.len()
                && other.starts_with(&name[..open])
                && other.ends_with(&name[close + 1..])
        };
        let folder = Path::new(".").join(path.parent().unwrap_or(path));
        fs::read_dir(folder).is_ok_and(|entries| {
            entries.flatten().any(|entry| is_rival(entry.file_name().as_encoded_bytes()))
        })
    };
    let has_escape = cfg!(unix) && path.as_os_str().as_encoded_bytes().contains(&b'\\');
    !has_escape && !path.ancestors().any(may_match_another)
}

/// `name`, or where make would take that for a pattern or for something else, a pattern that
/// matches only it.
fn as_pattern(name: &[u8], brackets_are_harmless: bool) -> Vec<u8> {
    // These endings would mark a grouped target, or be lost at the end of a line.
    let is_awkward_end = |at: usize| at + 1 == name.len() && b"& \t\\".contains(&name[at]);
    let is_special =
        |at: usize| WILDCARDS.contains(&name[at]) || is_awkward_end(at) || at == 0 && name[0] == b'~';
    if !(0..name.len()).any(|at| is_special(at) && !(name[at] == b'[' && brackets_are_harmless)) {
        return name.to_vec();
    }
    let spell = |(at, &byte): (usize, &u8)| {
        let plain = if byte == b'\\' { vec![byte; 2] } else { vec![byte] };
        if is_special(at) { [&b"["[..], &plain, b"]"].concat() } else { plain }
    };
    name.iter().enumerate().flat_map(spell).collect()
}
