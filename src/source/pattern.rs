//! Lines that are read alike.
//!
//! `ADDQ R1, #16, R2` and `SUBL T0, #32, T1` differ only in their letters and digits, so their words, tokens
//! and arguments are of the same kinds and in the same places. Such lines have one [`Pattern`], which takes a
//! few vector instructions to find. Whoever takes a line apart keeps the result in a
//! [`PerPattern`](super::PerPattern), and does not do so again.
//!
//! A pattern ends at the first semicolon. So it says nothing of what could hide one: a string directive's
//! operand, or an argument in brackets.

use std::hash::BuildHasher;
use std::num::NonZeroU16;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::chunk::{Chunk, WIDTH};
use super::padded::Padded;
use super::text::{trim_end, words};

/// A line with more code than this has no pattern.
const LONGEST: usize = 4 * WIDTH;
/// A table of this many pieces takes no more, and a line with a new one has no pattern.
const MOST_PIECES: usize = 1 << 13;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pattern(NonZeroU16);

impl Pattern {
    /// Small, and never 0.
    #[inline]
    pub(super) fn number(self) -> usize {
        self.0.get().into()
    }
}

/// The patterns met so far.
pub(crate) struct Patterns {
    table: HashTable<Entry>,
    hasher: RandomState,
    last_number: u16,
}

struct Entry {
    piece: Piece,
    state: State,
}

#[derive(Clone, Copy)]
enum State {
    /// Many patterns are never met again, and it would not pay to keep anything for those.
    MetOnce,
    Numbered(Pattern),
    /// Its lines are not all read alike.
    Ambiguous,
    /// Another piece follows, which knows this one by the number.
    GoesOn(u16),
}

/// The pattern of [`WIDTH`] bytes of code.
#[derive(Clone, Copy, PartialEq)]
struct Piece {
    /// The text, with `A` for each letter and digit, and zeros from the comment on. `X` stays, for `^X`.
    text: Chunk,
    /// A bit for each digit that follows no letter, which is what tells a number from a name.
    numbers: u32,
    length: u16,
    /// The number of the piece ahead of it, or 0.
    after: u16,
}

impl Piece {
    /// The piece of `line` that starts at `at`.
    #[inline(always)]
    fn of(line: Padded, at: usize, after: u16) -> Piece {
        let chunk = Chunk::starting(&line.with_padding()[at..]);
        let length = (chunk.equal(b';').bits().trailing_zeros() as usize).min(line.len() - at);
        let (code, lower_case) = (Chunk::first(length), chunk | Chunk::splat(0x20));
        let digits = chunk.within(b'0'..=b'9') & code;
        let alphanumeric = lower_case.within(b'a'..=b'z') | digits;
        let merged = alphanumeric ^ lower_case.equal(b'x');
        let (digits, after_alphanumeric) = (digits.bits(), alphanumeric.bits() << 1);
        // Adding a run's first bit to it clears the whole run.
        let numbers = digits & !digits.wrapping_add(digits & !after_alphanumeric);
        Piece { text: merged.select(Chunk::splat(b'A'), chunk) & code, numbers, length: length as u16, after }
    }

    #[inline]
    fn hash(&self, hasher: &RandomState) -> u64 {
        let [first, second] = self.text.halves();
        let rest = u128::from(self.numbers) << 7 | u128::from(self.after) << 87;
        hasher.hash_one(first ^ second.wrapping_add(second) ^ rest)
    }
}

impl Patterns {
    /// A table for each of two threads. No pattern of one is a pattern of the other.
    pub(crate) fn pair() -> [Patterns; 2] {
        [0, 1].map(|last_number| Patterns {
            table: HashTable::new(),
            hasher: RandomState::default(),
            last_number,
        })
    }

    #[inline(always)]
    pub(crate) fn find(&mut self, line: Padded) -> Option<Pattern> {
        match self.entry(Piece::of(line, 0, 0)).map(|entry| entry.state) {
            Some(State::Numbered(pattern)) => Some(pattern),
            state => self.follow(line, state),
        }
    }

    /// Goes on from the `state` of the first piece of `line`.
    #[inline(never)]
    fn follow(&mut self, line: Padded, mut state: Option<State>) -> Option<Pattern> {
        let (mut at, mut after) = (0, 0);
        loop {
            match state {
                Some(State::GoesOn(number)) if at + WIDTH < LONGEST => (at, after) = (at + WIDTH, number),
                Some(State::Numbered(pattern)) => return Some(pattern),
                Some(State::MetOnce) => return self.number(line, at, after),
                Some(State::Ambiguous | State::GoesOn(_)) => return None,
                None => return self.add(line, at, after),
            }
            state = self.entry(Piece::of(line, at, after)).map(|entry| entry.state);
        }
    }

    #[inline]
    fn entry(&mut self, piece: Piece) -> Option<&mut Entry> {
        self.table.find_mut(piece.hash(&self.hasher), |entry| entry.piece == piece)
    }

    #[cold]
    fn add(&mut self, line: Padded, at: usize, after: u16) -> Option<Pattern> {
        let (Patterns { table, hasher, .. }, piece) = (self, Piece::of(line, at, after));
        if table.len() < MOST_PIECES {
            let is_last = usize::from(piece.length) < WIDTH;
            let state = if is_last { State::MetOnce } else { State::GoesOn(table.len() as u16 + 1) };
            table.insert_unique(piece.hash(hasher), Entry { piece, state }, |entry| entry.piece.hash(hasher));
        }
        None
    }

    /// Settles what the pattern of `line` is, given its last piece.
    #[cold]
    fn number(&mut self, line: Padded, at: usize, after: u16) -> Option<Pattern> {
        let piece = Piece::of(line, at, after);
        let code = trim_end(&line.text()[..at + usize::from(piece.length)]);
        let pattern = if is_ambiguous(code) {
            None
        } else if code.len() < at + usize::from(piece.length) {
            // The blanks ahead of a comment make no difference.
            Some(self.find(line.part(0..code.len()))?)
        } else {
            self.last_number += 2;
            NonZeroU16::new(self.last_number).map(Pattern)
        };
        self.entry(piece)?.state = pattern.map_or(State::Ambiguous, State::Numbered);
        pattern
    }
}

/// Which letter is written matters after `^` and in a floating constant, and quotes can hide a semicolon.
/// The blanks at the end count after a comma or `=`, where an empty argument follows them, and after `\` or `/`,
/// whose units take them in.
fn is_ambiguous(code: &[u8]) -> bool {
    let is_hexadecimal = |at: usize| matches!(code.get(at + 1), Some(b'X' | b'x'));
    let may_be_floating = |word: &[u8]| word[0].is_ascii_digit() && word.iter().any(u8::is_ascii_alphabetic);
    code.contains(&b'"')
        || code.last().is_some_and(|last| b",=\\/".contains(last))
        || !memchr::memchr_iter(b'^', code).all(is_hexadecimal)
        || words(code).any(|word| may_be_floating(&code[word.range()]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn other_words_and_another_comment_make_the_same_pattern() {
        let [mut patterns, _] = Patterns::pair();
        let mut find = |line: &str| (0..6).map(|_| patterns.find(line.as_bytes().into())).last().flatten();
        let long = "A_NAME_THAT_FILLS_THE_FIRST_PIECE = ";
        for (one, other, are_alike) in [
            ("ADDQ R1, #^X1F, R2; one", "SUBL AI, #^XA0, T1\t ; another", true),
            ("ADDQ R1, 16, R2", "ADDQ R1, R6, R2", false),
            (&format!("{long}A+1"), &format!("{long}B+2"), true),
            (&format!("{long}A+1"), &format!("{long}A-1"), false),
            (&format!("{long}A"), &format!("{}A", long.replace('=', ":")), false),
        ] {
            assert_eq!(find(one).unwrap() == find(other).unwrap(), are_alike, "{one}");
        }
        for line in [".LONG ^B1", ".FLOAT 1E5", ".FLOAT 1.E5", "S = \"a\"", "M A, "] {
            assert_eq!(find(line), None, "{line}");
        }
    }
}
