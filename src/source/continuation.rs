//! Where a line's code ends, and whether the next line continues it.
//!
//! Both hang on which `;` opens the comment: not one inside a quoted literal, an `^A` constant or
//! the delimited text of a string directive.

use super::text::{delimited_end, is_blank, literal_end, skip_blanks, trim_end};
use crate::names::word_length;

/// The offset of the comment, or the length of `text` if it has none.
pub(crate) fn code_end(text: &[u8]) -> usize {
    let mut at = 0;
    while let Some(&byte) = text.get(at) {
        let word = &text[at..at + word_length(&text[at..])];
        at = match byte {
            b';' => return at,
            b':' if text.get(at + 1) == Some(&b'=') => return unquoted_text_end(text, at),
            b'"' => literal_end(text, at).unwrap_or(text.len()),
            b'^' => literal_end(text, at).unwrap_or(at + 1),
            _ if takes_delimited_text(word) && !is_label_or_symbol(text, at + word.len()) => {
                return pieces_end(text, at + word.len());
            }
            _ => at + word.len().max(1),
        };
    }
    text.len()
}

/// The offset of the `-` that continues `text` on the next line, if there is one.
pub(crate) fn continued_at(text: &[u8]) -> Option<usize> {
    // Most hyphens are minus signs with an operand after them, which settles it without a full scan.
    let could_end_code = |hyphen: usize| matches!(text.get(skip_blanks(text, hyphen + 1)), None | Some(b';'));
    memchr::memchr_iter(b'-', text).find(|&hyphen| could_end_code(hyphen))?;
    let code = trim_end(&text[..code_end(text)]);
    code.ends_with(b"-").then(|| code.len() - 1)
}

/// Whether `word` is one of the string directives.
pub(crate) fn takes_delimited_text(word: &[u8]) -> bool {
    [".ASCII", ".ASCIZ", ".ASCIC", ".ASCID"].iter().any(|name| word.eq_ignore_ascii_case(name.as_bytes()))
}

fn is_label_or_symbol(text: &[u8], after: usize) -> bool {
    matches!(text.get(after), Some(b':' | b'=' | b',' | b'>'))
}

/// The end of the code, for the text after `:=`, in whose quotes a backslash escapes nothing.
fn unquoted_text_end(text: &[u8], at: usize) -> usize {
    let mut is_quoted = false;
    let ends_code = |&byte: &u8| {
        is_quoted ^= byte == b'"';
        byte == b';' && !is_quoted
    };
    text[at..].iter().position(ends_code).map_or(text.len(), |length| at + length)
}

/// The end of the code, for the operand of a string directive.
fn pieces_end(text: &[u8], mut at: usize) -> usize {
    let mut brackets = 0usize;
    while let Some(&byte) = text.get(at) {
        at = match byte {
            b';' => return at,
            b'<' | b'>' if byte == b'<' || brackets > 0 => {
                brackets = if byte == b'<' { brackets + 1 } else { brackets - 1 };
                at + 1
            }
            b'"' => literal_end(text, at).unwrap_or(text.len()),
            _ if brackets > 0 => literal_end(text, at).unwrap_or(at + 1),
            b'-' if matches!(text.get(skip_blanks(text, at + 1)), None | Some(b';')) => at + 1,
            _ if is_blank(byte) => at + 1,
            // A lexical operator is not text yet, so its `%` delimits nothing.
            b'%' => delimited_end(text, at)
                .filter(|end| !text[at..*end].contains(&b'('))
                .unwrap_or_else(|| memchr::memchr(b')', &text[at..]).map_or(at + 1, |close| at + close + 1)),
            _ => delimited_end(text, at).unwrap_or(text.len()),
        };
    }
    text.len()
}
