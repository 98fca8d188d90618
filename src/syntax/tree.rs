//! The parsed operands of one statement.

use std::ops::Range;

use crate::layout::Operator;
use crate::names::Name;
use crate::source::Span;

#[derive(Clone, Default)]
pub(crate) struct Tree {
    pub(super) operands: Vec<Operand>,
    /// Every operand's expression, each in postfix order. Only a leaf has a span.
    pub(super) nodes: Vec<(Node, Span)>,
    /// Every operand's string, with its escapes resolved.
    pub(super) text: Vec<u8>,
    /// From the first qualifier's letters to the last's.
    pub(super) qualifiers: Option<Span>,
}

#[derive(Clone)]
pub(crate) struct Operand {
    pub(crate) form: Form,
    pub(crate) span: Span,
    /// The name, if that is all there is to it. Then it has no nodes.
    pub(crate) name: Option<Name>,
    /// Its part of the nodes or, for [`Form::Text`], of the text.
    pub(super) contents: Range<u32>,
    /// It is a name, without even brackets.
    pub(super) is_word: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// A register is one too, of one name.
    Expression,
    /// `#expression`.
    Literal,
    /// `expression(name)`, or `(name)` alone.
    Based(Name, Span),
    Text,
    /// A floating constant, still as written.
    Float,
    /// One that could not be parsed. That has been reported.
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u64)] // Two aligned words are copied much faster than fields of odd sizes.
pub(crate) enum Node {
    Number(i64),
    Name(Name),
    Temporary(u16),
    /// The location counter.
    Here,
    /// `^L`.
    Length(Name),
    Negate,
    Complement,
    Binary(Operator),
}

impl Tree {
    #[inline]
    pub(crate) fn operands(&self) -> &[Operand] {
        &self.operands
    }

    pub(crate) fn qualifiers(&self) -> Option<Span> {
        self.qualifiers
    }

    /// The expression of `operand`, which is empty if it has none or is only a name.
    #[inline]
    pub(crate) fn nodes(&self, operand: &Operand) -> &[(Node, Span)] {
        if operand.form == Form::Text { &[] } else { &self.nodes[operand.range()] }
    }

    pub(crate) fn text(&self, operand: &Operand) -> Option<&[u8]> {
        (operand.form == Form::Text).then(|| &self.text[operand.range()])
    }
}

impl Operand {
    pub(super) fn mark_wrong(&mut self) {
        (self.form, self.name, self.contents) = (Form::Error, None, 0..0);
    }

    #[inline]
    fn range(&self) -> Range<usize> {
        self.contents.start as usize..self.contents.end as usize
    }
}
