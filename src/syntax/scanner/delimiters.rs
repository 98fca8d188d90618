//! Where a string, a bracket or any other delimited text ends.
//!
//! The hard input is a hyphen and a semicolon inside one. `M <a-;b>` is one argument, while
//! `M <a, - ; a -> b` goes on in the next line. So the pair continues the line unless the text
//! closes on this one, and an argument counts as closed only where an argument could end.

use super::lexical;
use crate::names::{is_name_byte, word_length};
use crate::source::text::{is_blank, skip_blanks, trim_end};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Delimiter {
    /// `"text"`, in which a backslash escapes.
    Quote,
    /// Text between two copies of a character.
    String(u8),
    /// `^/text/`.
    Argument(u8),
    /// `<text>`, which nests.
    Bracket,
}

/// How far the search for a closing delimiter has come.
#[derive(Clone, Copy)]
pub(super) struct Search {
    pub(super) at: usize,
    depth: u32,
}

pub(super) enum Closing {
    /// The offset after the closing delimiter.
    Found(usize),
    /// The text runs to this offset, which is that of the comment or the end. If the line is continued,
    /// the search can go on from where it was.
    Missing(usize, Search),
}

impl Search {
    /// A search of text whose inside starts at `at`.
    pub(super) fn inside(at: usize) -> Search {
        Search { at, depth: 1 }
    }

    /// While `has_lexicals`, what is inside a lexical operator closes nothing.
    pub(super) fn run(mut self, text: &[u8], delimiter: Delimiter, has_lexicals: &mut bool) -> Closing {
        let is_argument = matches!(delimiter, Delimiter::Argument(_) | Delimiter::Bracket);
        let (mut at_last_hyphen, mut continued, mut is_quoted) = (self, None, false);
        // The next line could complete an escape or a lexical item that starts here.
        let mut unfinished = None;
        while let Some(&byte) = text.get(self.at) {
            let mut next = self.at + 1;
            match (byte, delimiter) {
                (b'"', Delimiter::Quote) | (b'>', Delimiter::Bracket) => self.depth -= 1,
                (_, Delimiter::String(closer) | Delimiter::Argument(closer)) if byte == closer => {
                    self.depth = 0
                }
                (b'<', Delimiter::Bracket) => self.depth += 1,
                (b'"', _) => is_quoted = !is_quoted && text[next..].contains(&b'"'),
                (b'\\', Delimiter::Quote) if text.get(next) == Some(&b'-') => unfinished = Some(self),
                (b'\\', Delimiter::Quote) => next += 1,
                (b'%', _) if *has_lexicals => match lexical::item_end(text, self.at) {
                    Some(lexical::ItemEnd::Closed(end)) => next = end,
                    // Looking for the end of each one after it would take quadratic time.
                    Some(lexical::ItemEnd::Open(_)) => (*has_lexicals, unfinished) = (false, Some(self)),
                    None if text.get(next + word_length(&text[next..])) == Some(&b'-') => {
                        unfinished = Some(self)
                    }
                    None => {}
                },
                (b'-', _) => {
                    at_last_hyphen = unfinished.take().unwrap_or(self);
                    let after = skip_blanks(text, next);
                    if text.get(after) == Some(&b';') && !is_quoted {
                        continued.get_or_insert(Closing::Missing(after, at_last_hyphen));
                    }
                }
                _ => {}
            }
            if self.depth == 0 {
                return continued
                    .filter(|_| is_argument && !ends_argument(text, self.at))
                    .unwrap_or(Closing::Found(next));
            }
            self.at = next;
        }
        // In `"a-;b -` the last hyphen continues the string, and in `"a - ; ----` the first.
        let is_set_apart = |closing: &Closing| matches!(*closing, Closing::Missing(comment, _) if is_blank(text[comment - 1]));
        continued
            .filter(|closing| is_argument || is_set_apart(closing) || !trim_end(text).ends_with(b"-"))
            .unwrap_or(Closing::Missing(text.len(), at_last_hyphen))
    }
}

/// Whether the delimiter at `at` looks like the end of an argument, rather than part of a comment.
fn ends_argument(text: &[u8], at: usize) -> bool {
    let is_arrow = is_blank(text[at - 1]) || b"-=".contains(&text[at - 1]);
    !is_arrow && text.get(at + 1).is_none_or(|&next| is_blank(next) || b",;)".contains(&next))
}

/// The offset after the delimiter that closes the text whose inside starts at `at`.
#[inline]
pub(super) fn closed_at(text: &[u8], at: usize, delimiter: Delimiter) -> Option<usize> {
    match Search::inside(at).run(text, delimiter, &mut false) {
        Closing::Found(end) => Some(end),
        Closing::Missing(..) => None,
    }
}

/// The offset after the quoted literal that opens at `open`, if it is closed.
pub(in crate::syntax) fn quoted_end(text: &[u8], open: usize) -> Option<usize> {
    closed_at(text, open + 1, Delimiter::Quote)
}

/// The offset after the next copy of the delimiter that stands at `open`.
pub(in crate::syntax) fn delimited_end(text: &[u8], open: usize) -> Option<usize> {
    closed_at(text, open + 1, Delimiter::String(*text.get(open)?))
}

/// Whether `^` and this character open a delimited argument, rather than a number or a complement.
pub(super) fn opens_argument(character: u8) -> bool {
    !b"ABCDOX".contains(&character.to_ascii_uppercase()) && !is_blank(character)
}

/// The offset after the `^A/text/` at `at` of an argument. An argument is any text, and `^ALARM` is
/// likelier to be a word than a constant, so there a constant needs punctuation for its delimiter.
pub(super) fn constant_in_argument(text: &[u8], at: usize) -> Option<usize> {
    const LONGEST: usize = "^A/12345678/".len();
    match text[at..] {
        [b'^', b'A' | b'a', delimiter, ..] if delimiter.is_ascii_graphic() && !is_name_byte(delimiter) => {
            delimited_end(&text[..text.len().min(at + LONGEST)], at + 2)
        }
        _ => None,
    }
}
