//! Telling cheaply that a line has no equate in it.

use std::convert::Infallible;

use crate::source::text::{before_semicolon, words};
use crate::source::{Line, PerPattern, Span};

#[derive(Default)]
pub(super) struct Filter {
    names: Digests,
    candidates: PerPattern<Candidates>,
}

/// A bit for the [digest] of each equate's name. Few other words pass for one.
#[derive(Default)]
struct Digests {
    by_letters: Vec<u64>,
    lengths: u64,
}

/// Where the lines of one pattern could have an equate.
#[derive(Clone, Default)]
struct Candidates {
    /// The words that are as long as some equate.
    words: Vec<Span>,
    /// Where the pattern ends, if a semicolon there need not start a comment.
    hidden_from: Option<usize>,
}

impl Filter {
    pub(super) fn add(&mut self, word: &[u8]) {
        let (index, bit) = digest(word);
        self.names.by_letters.resize(32 * 32, 0);
        self.names.by_letters[index] |= bit;
        self.names.lengths |= bit;
    }

    pub(super) fn may_be_equate(&self, word: &[u8]) -> bool {
        self.names.has(word)
    }

    pub(super) fn may_be_in_text(&self, text: &[u8]) -> bool {
        self.names.has_one_in(text)
    }

    #[inline]
    pub(super) fn may_be_in_line(&mut self, line: &Line) -> bool {
        let Filter { names, candidates } = self;
        let Ok(Candidates { words, hidden_from }) = candidates.get(line.pattern, names.lengths, |found| {
            let code = before_semicolon(line.text);
            found.words.clear();
            found
                .words
                .extend(possible_names(code).filter(|&word| digest(line.slice(word)).1 & names.lengths != 0));
            // A directive may take its operands for text.
            found.hidden_from = code.iter().any(|byte| b".<^\"'%=".contains(byte)).then_some(code.len());
            Ok::<_, Infallible>(true)
        });
        words.iter().any(|&word| names.has(line.slice(word)))
            || hidden_from.is_some_and(|at| at < line.text.len() && names.has_one_in(&line.text[at..]))
    }
}

impl Digests {
    #[inline]
    fn has(&self, word: &[u8]) -> bool {
        let (index, bit) = digest(word);
        self.by_letters.get(index).is_some_and(|bits| bits & bit != 0)
    }

    fn has_one_in(&self, text: &[u8]) -> bool {
        possible_names(text).any(|word| self.has(&text[word.range()]))
    }
}

/// The first and last letters of `word`, in either case, as an index; and its length, as a bit.
#[inline]
fn digest(word: &[u8]) -> (usize, u64) {
    let letter = |byte: Option<&u8>| byte.map_or(0, |byte| usize::from(byte % 32));
    (32 * letter(word.first()) + letter(word.last()), 1 << (word.len() % 32))
}

fn possible_names(text: &[u8]) -> impl Iterator<Item = Span> {
    words(text).flat_map(|word| {
        // The first letter after `^` may be an operator.
        let rest = text[..word.start()].ends_with(b"^").then_some(Span { start: word.start + 1, ..word });
        [Some(word), rest].into_iter().flatten()
    })
}
