//! Dependency files, with names quoted as GNU make reads them.

use std::io;
use std::path::Path;

use super::job::Job;

const LINE_WIDTH: usize = 76;
const WILDCARDS: &[u8] = b"*?[";

/// The side of a rule's colon that a name is on. Make reads the two differently.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Target,
    Prerequisite,
}

/// A rule that makes `object`, or the `-MT` targets, depend on every file that was read.
pub(super) fn rules(job: &Job, object: &Path) -> io::Result<Vec<u8>> {
    let files = job.assembly.files_read();
    let mut text = match &job.arguments.deps_target[..] {
        [] => quote(object, Side::Target)?,
        targets => targets.join(" ".as_ref()).into_encoded_bytes(),
    };
    text.push(b':');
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
    if job.arguments.deps_phony {
        // With a rule of its own, a file that has been deleted no longer stops the build.
        for file in files.iter().filter(|file| Some(file.as_path()) != job.assembly.source_name()) {
            text.extend(quote(file, Side::Target)?);
            text.extend(b":\n");
        }
    }
    Ok(text)
}

fn quote(path: &Path, side: Side) -> io::Result<Vec<u8>> {
    let name = path.strip_prefix(".").unwrap_or(path).as_os_str().as_encoded_bytes();
    if name.iter().any(|byte| b"\n\r".contains(byte)) {
        return Err(io::Error::other(format!("make has no way to spell the name {path:?}")));
    }
    let mut quoted = Vec::new();
    for byte in as_pattern(name) {
        let (backslashes, spelling) = escape(byte, side);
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
fn escape(byte: u8, side: Side) -> (usize, Option<&'static str>) {
    match (byte, side) {
        (b' ' | b'#' | b':', _) | (b'%', Side::Target) | (b'|', Side::Prerequisite) => (1, None),
        // Make looks for a recipe both before and after it expands the line.
        (b';', _) => (2, None),
        (b'$', _) => (0, Some("$$")),
        // No backslash hides these, but a function's result comes too late to be seen.
        (b'=', _) => (0, Some("$(strip =)")),
        (b'\t', _) => (1, Some("$(subst x,,x\tx)")),
        _ => (0, None),
    }
}

/// `name`, or where make would take that for a pattern or for something else, a pattern that
/// matches only it.
fn as_pattern(name: &[u8]) -> Vec<u8> {
    // These endings would mark a grouped target, or be lost at the end of a line.
    let is_awkward_end = |at: usize| at + 1 == name.len() && b"& \t\\".contains(&name[at]);
    let is_special =
        |at: usize| WILDCARDS.contains(&name[at]) || is_awkward_end(at) || at == 0 && name[0] == b'~';
    if !(0..name.len()).any(is_special) {
        return name.to_vec();
    }
    let spell = |(at, &byte): (usize, &u8)| {
        let plain = if byte == b'\\' { vec![byte; 2] } else { vec![byte] };
        if is_special(at) { [&b"["[..], &plain, b"]"].concat() } else { plain }
    };
    name.iter().enumerate().flat_map(spell).collect()
}
