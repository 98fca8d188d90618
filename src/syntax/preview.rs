//! Lines tokenized ahead of their turn.
//!
//! A line's head and tokens follow from its text alone, so they can be found at any time, and on
//! any thread. They are of use only if the line is then assembled as it was written.

use super::head::Head;
use super::token::Shape;
use super::tokens::{Lexeme, Tokens, tokenize};
use crate::source::Span;

/// Longer lines are rare, and could hold any number of tokens.
const LONGEST: usize = 1024;

/// What is known of one line.
pub(crate) struct Preview<'a> {
    /// What follows its labels, which end at `labels_end`.
    pub(crate) head: Head,
    pub(crate) labels_end: usize,
    /// The operands or the assigned value after that, read as a list.
    pub(crate) tokens: Tokens<'a>,
}

/// The previews of a run of lines, each with a note of the caller's.
pub(crate) struct Previews<Note> {
    lines: Vec<Record<Note>>,
    lexemes: Vec<Lexeme>,
}

struct Record<Note> {
    note: Note,
    head: Head,
    labels_end: u16,
    lexemes: u16,
    signature: u64,
}

impl<Note: Copy> Previews<Note> {
    pub(crate) fn with_capacity(lines: usize) -> Self {
        Previews { lines: Vec::with_capacity(lines), lexemes: Vec::with_capacity(8 * lines) }
    }

    pub(crate) fn push(&mut self, text: &[u8], note: Note) {
        let (mut labels_end, first) = (0, self.lexemes.len());
        let mut head = if text.len() <= LONGEST { Head::at(text, 0) } else { Head::End };
        while let Head::Label { next, .. } = head {
            labels_end = next as usize;
            head = Head::at(text, labels_end);
        }
        let signature = match head {
            Head::Operator(Span { end: start, .. }) | Head::Assignment { next: start, .. } => {
                tokenize(text, Span::new(start as usize, text.len()), Shape::List, &mut self.lexemes)
            }
            _ => 0,
        };
        let lexemes = (self.lexemes.len() - first) as u16;
        self.lines.push(Record { note, head, labels_end: labels_end as u16, lexemes, signature });
    }

    /// Each line's note, and its preview unless it has no operand field.
    #[inline]
    pub(crate) fn iter(&self) -> impl Iterator<Item = (Note, Option<Preview<'_>>)> {
        let mut rest = &self.lexemes[..];
        self.lines.iter().map(move |&Record { note, head, labels_end, lexemes, signature }| {
            let lexemes = rest.split_off(..usize::from(lexemes)).filter(|lexemes| !lexemes.is_empty());
            let tokens = lexemes.map(|lexemes| Tokens { lexemes, signature });
            (note, tokens.map(|tokens| Preview { head, labels_end: labels_end.into(), tokens }))
        })
    }
}
