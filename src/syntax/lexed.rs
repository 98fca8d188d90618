//! Lines tokenized ahead of their turn.
//!
//! A line's head and tokens follow from its text alone, so they can be found at any time, and on
//! any thread. They are of use only if the line is then assembled as it was written.

use super::scanner::Head;
use super::token::{OperandSyntax, Token};
use super::tokens::{Lexeme, Tokens, names, tokenize};
use crate::source::Span;

/// Longer lines are rare, and could hold any number of tokens.
const LONGEST: usize = 1024;

/// What is known of one line.
#[derive(Clone, Copy)]
pub(crate) struct Lexed<'a> {
    line: &'a LexedLine,
    lines: &'a LexedLines,
}

/// The tokens of many lines.
#[derive(Default)]
pub(crate) struct LexedLines(Vec<Lexeme>);

/// One of those lines. These go from one core's cache to another's, so they are kept small.
#[derive(Clone, Copy, Default)]
pub(crate) struct LexedLine {
    signature: u64,
    first: u32,
    /// None if it has no operand field, or that may change.
    lexemes: u16,
    labels_end: u16,
    operator: [u16; 2],
}

impl LexedLines {
    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    #[inline]
    pub(crate) fn push(&mut self, text: &[u8]) -> LexedLine {
        let (first, mut labels_end) = (self.0.len(), 0);
        let (operator, field) = loop {
            match Head::at(text, labels_end) {
                _ if text.len() > LONGEST => return LexedLine::default(),
                Head::Label { next, .. } => labels_end = next as usize,
                Head::Operator(span) => break ([span.start as u16, span.end as u16], span.end()),
                Head::Assignment { next, .. } => break ([0; 2], next as usize),
                _ => return LexedLine::default(),
            }
        };
        let signature = tokenize(text, Span::new(field, text.len()), OperandSyntax::List, &mut self.0);
        let lexemes = (self.0.len() - first) as u16;
        LexedLine { signature, first: first as u32, lexemes, labels_end: labels_end as u16, operator }
    }

    /// The same for a line of which only the start, up to its operator, will stay as it is.
    pub(crate) fn push_start(&mut self, start: &[u8]) -> LexedLine {
        let first = self.0.len();
        let line = self.push(start);
        self.0.truncate(first);
        LexedLine { lexemes: 0, ..line }
    }

    #[inline]
    pub(crate) fn get<'a>(&'a self, line: &'a LexedLine) -> Lexed<'a> {
        Lexed { line, lines: self }
    }

    pub(crate) fn size(&self) -> usize {
        size_of_val(&self.0[..])
    }
}

impl<'a> Lexed<'a> {
    #[inline]
    pub(crate) fn labels_end(self) -> usize {
        self.line.labels_end.into()
    }

    /// What follows its labels, unless that is an assignment.
    #[inline]
    pub(crate) fn operator(self) -> Option<Span> {
        let [start, end] = self.line.operator;
        (end > 0).then(|| Span::new(start.into(), end.into()))
    }

    /// The operands or the assigned value after that, read as a list.
    #[inline]
    pub(super) fn tokens(self) -> Option<Tokens<'a>> {
        let &LexedLine { signature, first, lexemes, .. } = self.line;
        (lexemes > 0)
            .then(|| Tokens { lexemes: &self.lines.0[first as usize..][..lexemes.into()], signature })
    }

    /// Where the operands have names.
    #[inline]
    pub(crate) fn names(self) -> impl Iterator<Item = Span> {
        names(self.tokens().map_or(&[], |tokens| tokens.lexemes))
    }

    /// Whether [`Lexed::names`] has every name of the operands, even if they turn out to be a macro's arguments.
    #[inline]
    pub(crate) fn has_all_names(self) -> bool {
        self.tokens().is_some_and(|tokens| tokens.kinds().all(Token::is_plain))
    }
}
