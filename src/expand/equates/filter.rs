//! Telling cheaply that a line has no equate in it.

use crate::source::Span;
use crate::source::text::{before_semicolon, words};

/// A bit for the [digest] of each equate's name. Few other words pass for one.
#[derive(Default)]
pub(super) struct Filter(Vec<u64>);

impl Filter {
    pub(super) fn add(&mut self, word: &[u8]) {
        let (index, bit) = digest(word);
        self.0.resize(32 * 32, 0);
        self.0[index] |= bit;
    }

    #[inline]
    pub(super) fn may_have(&self, word: &[u8]) -> bool {
        let (index, bit) = digest(word);
        self.0.get(index).is_some_and(|bits| bits & bit != 0)
    }

    pub(super) fn may_be_in(&self, text: &[u8]) -> bool {
        possible_names(text).any(|word| self.may_have(&text[word.range()]))
    }
}

/// The first and last letters of `word`, in either case, as an index; and its length, as a bit.
#[inline]
fn digest(word: &[u8]) -> (usize, u64) {
    let letter = |byte: Option<&u8>| byte.map_or(0, |byte| usize::from(byte % 32));
    (32 * letter(word.first()) + letter(word.last()), 1 << (word.len() % 64))
}

/// Where the lines of one pattern could have an equate.
#[derive(Default)]
pub(super) struct CodeWords {
    pub(super) words: Vec<Span>,
    /// Where the pattern ends, if a semicolon there need not start a comment.
    pub(super) hidden_from: Option<usize>,
}

impl CodeWords {
    pub(super) fn read(&mut self, text: &[u8]) {
        let code = before_semicolon(text);
        self.words.clear();
        self.words.extend(possible_names(code));
        // A directive may take its operands for text.
        self.hidden_from = code.iter().any(|byte| b".<^\"'%=".contains(byte)).then_some(code.len());
    }
}

fn possible_names(text: &[u8]) -> impl Iterator<Item = Span> {
    words(text).flat_map(|word| {
        // The first letter after `^` may be an operator.
        let rest = text[..word.start()].ends_with(b"^").then_some(Span { start: word.start + 1, ..word });
        [Some(word), rest].into_iter().flatten()
    })
}
