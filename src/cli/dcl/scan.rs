//! Cuts a word such as `src/A.MAR/LIST=out/A.LIS+B` into files and qualifiers.
//!
//! A slash opens a qualifier on VMS and separates folders on Unix, so the disk decides: whatever
//! names an existing file is that file. For the rest, the shape of the word decides, so that a
//! missing file and a misspelt qualifier each get the right complaint.

use std::path::Path;

use bstr::ByteSlice;

use super::qualifiers::candidates;
use super::syntax::{find_mark, name_and_value};
use super::table::Value;

const MARKS: &[u8] = b"/+,";

/// The types that a source or a library may have without saying so.
const IMPLIED_TYPES: [&str; 8] = ["m64", "mar", "mlb", "max", "M64", "MAR", "MLB", "MAX"];

/// A part of a word.
pub(super) enum Token<'a> {
    File(&'a [u8]),
    /// Without its slash.
    Qualifier(&'a [u8]),
    Plus,
    Comma,
}

/// The parts of `word`, in order.
pub(super) fn tokens(word: &[u8]) -> Vec<Token<'_>> {
    if !word.iter().any(|byte| MARKS.contains(byte)) {
        return vec![Token::File(word)];
    }
    let mut tokens = Vec::new();
    let mut rest = word;
    loop {
        let (file, after) = rest.split_at(file_length(rest));
        tokens.extend((!file.is_empty()).then_some(Token::File(file)));
        rest = after;
        while let [b'/', text @ ..] = rest {
            let (qualifier, after) = text.split_at(qualifier_length(text));
            tokens.push(Token::Qualifier(qualifier));
            rest = after;
        }
        let Some((&mark, after)) = rest.split_first() else { return tokens };
        tokens.push(if mark == b'+' { Token::Plus } else { Token::Comma });
        rest = after;
    }
}

/// Whether `next` is more of the qualifier that ends `word`, as in `/OBJECT = Q`. A source is never
/// taken for a value: `/LIST=$UNSET A.MAR B.MAR` would write over it.
pub(super) fn continues(word: &[u8], next: &[u8]) -> bool {
    if !word.ends_with(b"=") && !next.starts_with(b"=") {
        return false;
    }
    let Some(&Token::Qualifier(text)) = tokens(word).last() else { return false };
    let name = next[..find_mark(next, MARKS)].to_path_lossy();
    let is_source = name.extension().is_some_and(|kind| IMPLIED_TYPES.iter().any(|implied| kind == *implied));
    match name_and_value(text).1 {
        None => !is_file(next),
        Some(value) => value.is_empty() && !(is_source && name.is_file()),
    }
}

/// The length of the file name with which `text` starts: zero if it starts with a qualifier.
fn file_length(text: &[u8]) -> usize {
    let ends = || (1..=text.len()).rev().filter(|&end| text.get(end).is_none_or(|byte| MARKS.contains(byte)));
    if let Some(end) = ends().find(|&end| is_file(&text[..end])) {
        return end;
    }
    if starts_with_qualifier(text) {
        return 0;
    }
    // A folder's name may hold any of the marks.
    let folder = ends().find(|&end| text.get(end) == Some(&b'/') && is_folder(&text[..end]));
    path_length(text, folder.unwrap_or(0))
}

fn qualifier_length(text: &[u8]) -> usize {
    let end = find_mark(text, MARKS);
    let (name, value) = name_and_value(&text[..end]);
    match (&candidates(name)[..], value) {
        ([(qualifier, _)], Some(value)) if matches!(qualifier.value, Value::File(..)) => {
            let start = end - value.len();
            start + path_length(&text[start..], 0)
        }
        _ => end,
    }
}

/// The length of a path that need not exist, of which `known` bytes are certain.
fn path_length(text: &[u8], known: usize) -> usize {
    let mut end = known + find_mark(&text[known..], MARKS);
    while let (path, [b'/', rest @ ..]) = text.split_at(end) {
        let next = &rest[..find_mark(rest, MARKS)];
        let is_complete = path.ends_with(b"\"") || Path::new(&path.to_os_str_lossy()).extension().is_some();
        let is_qualifier = names_qualifier(next) || is_complete && is_word(name_and_value(next).0);
        // `out//LIST` is a folder and then a qualifier.
        let is_open = path.is_empty() || !path.ends_with(b"/") && is_folder(path);
        if is_qualifier && !is_open {
            break;
        }
        end += 1 + next.len();
    }
    end
}

/// Tells `/LIST/BOGUS` from `/no/such/file`.
fn starts_with_qualifier(text: &[u8]) -> bool {
    let Some(text) = text[..find_mark(text, b"+,")].strip_prefix(b"/") else { return false };
    let (head, value) = name_and_value(text);
    let names: Vec<&[u8]> = head.split_str("/").collect();
    if names.iter().all(|name| names_qualifier(name)) {
        return true;
    }
    let is_at_root = is_folder(&[b"/", names[0]].concat());
    let is_telling = value.is_some() || names.len() == 1 || names.iter().any(|name| names_qualifier(name));
    !is_at_root && is_telling && names.iter().all(|name| is_word(name))
}

fn names_qualifier(text: &[u8]) -> bool {
    !candidates(name_and_value(text).0).is_empty()
}

fn is_word(text: &[u8]) -> bool {
    !text.is_empty() && text.iter().all(|&byte| byte.is_ascii_alphabetic() || byte == b'_')
}

fn is_file(name: &[u8]) -> bool {
    let path = name.to_path_lossy();
    let exists = |path: &Path| path.metadata().is_ok_and(|found| !found.is_dir());
    exists(&path)
        || path.extension().is_none() && IMPLIED_TYPES.iter().any(|kind| exists(&path.with_extension(kind)))
}

fn is_folder(name: &[u8]) -> bool {
    name.to_path_lossy().is_dir()
}
