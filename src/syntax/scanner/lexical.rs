//! The extent of `%NAME%` and `%OPERATOR(arguments)`, which may stand anywhere but in a comment.

use super::delimiters::{Delimiter, closed_at, constant_in_argument, opens_argument};
use crate::names::{is_name_byte, word_length};
use crate::source::Span;
use crate::source::text::{skip_blanks, trim_end};
use crate::syntax::lexical_operators::LexicalOperator;

/// What a `%` opens.
#[derive(Clone, Copy)]
pub(crate) enum LexicalItem {
    /// `%%`.
    Escape,
    /// `%NAME%`, though only the text stage knows whether that is a string symbol.
    Symbol(Span),
    /// An operator and its `(`.
    Call(LexicalOperator),
    /// An operator that lacks its `(`.
    Incomplete(LexicalOperator),
    Plain,
}

impl LexicalItem {
    /// The item that the `%` at `percent` opens, and the offset after what has been read of it.
    pub(crate) fn at(text: &[u8], percent: usize) -> (LexicalItem, usize) {
        if text.get(percent + 1) == Some(&b'%') {
            return (LexicalItem::Escape, percent + 2);
        }
        let start = skip_blanks(text, percent + 1);
        let word = Span::new(start, start + word_length(&text[start..]));
        let next = skip_blanks(text, word.end());
        if text.get(next) == Some(&b'%') && !word.is_empty() {
            return (LexicalItem::Symbol(word), next + 1);
        }
        match LexicalOperator::named(&text[word.range()]) {
            Some(operator) if text.get(next) == Some(&b'(') => (LexicalItem::Call(operator), next + 1),
            // With a blank after the `%`, it is more likely prose: "50% time".
            Some(operator) if start == percent + 1 => (LexicalItem::Incomplete(operator), word.end()),
            _ => (LexicalItem::Plain, percent + 1),
        }
    }
}

/// One argument of a lexical operator, as written.
pub(crate) struct LexicalArgument {
    /// Without its delimiters, or the blanks around it.
    pub(crate) span: Span,
    pub(crate) is_delimited: bool,
    pub(crate) is_last: bool,
    /// The offset after the `,` or `)` that ends it.
    pub(crate) next: usize,
}

impl LexicalArgument {
    /// The argument at `at`, unless nothing ends it.
    pub(crate) fn at(text: &[u8], at: usize) -> Option<LexicalArgument> {
        let start = skip_blanks(text, at);
        let ended_at = |end: usize, span, is_delimited| {
            let is_last = *text.get(end).filter(|byte| b",)".contains(byte))? == b')';
            Some(LexicalArgument { span, is_delimited, is_last, next: end + 1 })
        };
        let delimited = |inside: usize, delimiter| {
            let end = closed_at(text, inside, delimiter)?;
            Some(ended_at(skip_blanks(text, end), Span::new(inside, end - 1), true))
        };
        let argument = match text[start..] {
            [b'<', ..] => delimited(start + 1, Delimiter::Bracket)?,
            [b'^', closer, ..] if opens_argument(closer) => {
                delimited(start + 2, Delimiter::Argument(closer)).flatten()
            }
            _ => None,
        };
        argument.or_else(|| {
            let end = bare_end(text, start)?;
            ended_at(end, Span::new(start, start + trim_end(&text[start..end]).len()), false)
        })
    }
}

/// The offset of the `,` or `)` that ends a bare argument.
fn bare_end(text: &[u8], mut at: usize) -> Option<usize> {
    // Once one search for a closing delimiter has failed, more would only make this quadratic.
    let (mut parentheses, mut seeks_delimiters) = (0usize, true);
    loop {
        let next = at + 1;
        let end = match *text.get(at)? {
            b',' | b')' if parentheses == 0 => return Some(at),
            byte @ (b'(' | b')') => {
                parentheses = if byte == b'(' { parentheses + 1 } else { parentheses - 1 };
                Some(next)
            }
            b'-' if text[skip_blanks(text, next)..].starts_with(b";") => return None,
            b'<' if seeks_delimiters => closed_at(text, next, Delimiter::Bracket),
            b'"' if seeks_delimiters => closed_at(text, next, Delimiter::Quote),
            b'^' if seeks_delimiters && !is_name_byte(text[at - 1]) => match *text.get(next)? {
                closer if parentheses > 0 && closer.is_ascii_punctuation() => {
                    closed_at(text, next + 1, Delimiter::Argument(closer))
                }
                _ => Some(constant_in_argument(text, at).unwrap_or(next)),
            },
            _ => Some(next),
        };
        seeks_delimiters &= end.is_some();
        at = end.unwrap_or(next);
    }
}

pub(super) enum ItemEnd {
    Closed(usize),
    /// An operator's arguments run to this offset, which is that of the comment or the end.
    Open(usize),
}

/// Where the escape or the operator at `percent` ends, if one starts there.
pub(super) fn item_end(text: &[u8], percent: usize) -> Option<ItemEnd> {
    let mut at = match LexicalItem::at(text, percent) {
        (LexicalItem::Escape, end) => return Some(ItemEnd::Closed(end)),
        (LexicalItem::Symbol(name), end) if name.start() == percent + 1 => return Some(ItemEnd::Closed(end)),
        (LexicalItem::Call(_), arguments) => arguments,
        _ => return None,
    };
    while let Some(argument) = LexicalArgument::at(text, at) {
        at = argument.next;
        if argument.is_last {
            return Some(ItemEnd::Closed(at));
        }
    }
    let mut after_hyphens =
        memchr::memchr_iter(b'-', &text[at..]).map(|hyphen| skip_blanks(text, at + hyphen + 1));
    Some(ItemEnd::Open(after_hyphens.find(|&next| text.get(next) == Some(&b';')).unwrap_or(text.len())))
}
