//! Lines tokenized ahead of their turn.
//!
//! A line's head and tokens follow from its text alone, so they can be found at any time, and on
//! any thread. They are of use only if the line is then assembled as it was written.

use super::scanner::Head;
use super::token::OperandSyntax;
use super::tokens::{Lexeme, Tokens, names, tokenize};
use crate::names::NameHasher;
use crate::source::Span;

/// Longer lines are rare, and could hold any number of tokens.
const LONGEST: usize = 1024;
/// The symbols of this many lines can be in the cache at once.
const LINES_IN_RUN: usize = 128;

/// What is known of one line.
pub(crate) struct Preview<'a> {
    pub(crate) labels_end: usize,
    /// What follows its labels, unless that is an assignment.
    pub(crate) operator: Option<Span>,
    /// The operands or the assigned value after that, read as a list.
    pub(crate) tokens: Tokens<'a>,
}

/// The previews of consecutive lines, each with a note of the caller's.
pub(crate) struct Previews<Note> {
    lines: Vec<Record<Note>>,
    lexemes: Vec<Lexeme>,
    mentions: Vec<Vec<u64>>,
}

/// These go from one core's cache to another's, so they are kept small.
struct Record<Note> {
    note: Note,
    operator: [u16; 2],
    labels_end: u16,
    lexemes: u16,
    signature: u64,
}

impl<Note: Copy> Previews<Note> {
    pub(crate) fn with_capacity(lines: usize) -> Self {
        Previews {
            lines: Vec::with_capacity(lines),
            lexemes: Vec::with_capacity(8 * lines),
            mentions: Vec::new(),
        }
    }

    pub(crate) fn push(&mut self, text: &[u8], note: Note, hasher: &NameHasher) {
        let (text, first) = (if text.len() <= LONGEST { text } else { b"" }, self.lexemes.len());
        let mut labels_end = 0;
        let (operator, field) = loop {
            match Head::at(text, labels_end) {
                Head::Label { next, .. } => labels_end = next as usize,
                Head::Operator(span) => break ([span.start as u16, span.end as u16], Some(span.end())),
                Head::Assignment { next, .. } => break ([0; 2], Some(next as usize)),
                _ => break ([0; 2], None),
            }
        };
        let signature = field.map_or(0, |start| {
            tokenize(text, Span::new(start, text.len()), OperandSyntax::List, &mut self.lexemes)
        });
        if self.lines.len().is_multiple_of(LINES_IN_RUN) {
            self.mentions.push(Vec::new());
        }
        if let Some(mentions) = self.mentions.last_mut()
            && field.is_some()
            && (operator[1] == 0 || text[usize::from(operator[0])] == b'.')
        {
            mentions.extend(names(&self.lexemes[first..]).map(|name| hasher.hash(&text[name.range()])));
        }
        let lexemes = (self.lexemes.len() - first) as u16;
        self.lines.push(Record { note, operator, labels_end: labels_end as u16, lexemes, signature });
    }

    /// If line `index` starts a run, the hashes of the names in that run's assignments and directives.
    /// Those of instructions are left out, since registers and nearby labels are in the cache already.
    #[inline]
    pub(crate) fn mentions_from(&self, index: usize) -> Option<&[u64]> {
        index.is_multiple_of(LINES_IN_RUN).then(|| &self.mentions[index / LINES_IN_RUN][..])
    }

    /// Each line's note, and its preview unless it has no operand field.
    #[inline]
    pub(crate) fn iter(&self) -> impl Iterator<Item = (Note, Option<Preview<'_>>)> {
        let mut rest = &self.lexemes[..];
        self.lines.iter().map(
            move |&Record { note, operator: [start, end], labels_end, lexemes, signature }| {
                let lexemes = rest.split_off(..usize::from(lexemes)).filter(|lexemes| !lexemes.is_empty());
                let tokens = lexemes.map(|lexemes| Tokens { lexemes, signature });
                let operator = (end > 0).then(|| Span::new(start.into(), end.into()));
                (note, tokens.map(|tokens| Preview { operator, labels_end: labels_end.into(), tokens }))
            },
        )
    }
}
