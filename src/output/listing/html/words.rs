//! Finds the words of a line that could be names, without parsing it: it may never have been parsed.

use std::ops::Range;

use crate::names::{Name, Names, word_length};
use crate::output::listing::rows::Row;
use crate::source::text::{delimited_end, literal_end, skip_blanks};
use crate::source::{code_end, takes_delimited_text};

/// The formal arguments on the line that opens a macro or a repeat block, sorted.
pub(super) fn formals(names: &Names, opener: &[Row]) -> Vec<Name> {
    let is = |word: &[u8], directives: &[&str]| {
        directives.iter().any(|it| word.eq_ignore_ascii_case(it.as_bytes()))
    };
    let mut words = words_in(opener).skip_while(|word| !is(word, &[".MACRO", ".IRP", ".IRPC"]));
    let is_macro = words.next().is_some_and(|directive| is(directive, &[".MACRO"]));
    let (skipped, taken) = if is_macro { (1, usize::MAX) } else { (0, 1) };
    let mut formals: Vec<Name> =
        words.skip(skipped).take(taken).filter_map(|word| names.find(word)).collect();
    formals.sort();
    formals
}

pub(super) fn words_in<'r>(rows: &'r [Row]) -> impl Iterator<Item = &'r [u8]> {
    rows.iter().flat_map(|row| words(&row.text[..code_end(&row.text)]).map(|word| &row.text[word]))
}

/// The words of `code` outside its literals. The letter after a `^` is an operator, and no part of one.
pub(super) fn words(code: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        while at < code.len() {
            let (start, length) = (at, word_length(&code[at..]));
            at = match code[at..] {
                _ if takes_delimited_text(&code[at..at + length]) => text_end(code, at + length),
                _ if length > 0 => at + length,
                [b'^', b'X' | b'x', ..] => at + 1 + word_length(&code[at + 1..]),
                [b'^', letter, ..] if letter.is_ascii_alphabetic() => literal_end(code, at).unwrap_or(at + 2),
                _ => literal_end(code, at).unwrap_or(at + 1),
            };
            if length > 0 {
                return Some(start..start + length);
            }
        }
        None
    })
}

/// The end of the text between delimiters that a string directive may have at `at`.
fn text_end(code: &[u8], at: usize) -> usize {
    let open = skip_blanks(code, at);
    if matches!(code.get(open), Some(b'"' | b'<' | b'%')) {
        at
    } else {
        delimited_end(code, open).unwrap_or(at)
    }
}
