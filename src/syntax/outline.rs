//! What the grammar makes of a sequence of token kinds: a tree with blanks where the values go.
//!
//! `ADDQ R1, #8, R2` and `SUBL T0, #1, T0` have one outline, and a whole program has only a few
//! hundred. So the grammar runs once for each.

use std::convert::Infallible;

use lalrpop_util::ParseError;

use super::literals::{Leaf, Quoting};
use super::template::{Blank, BlankKind, Template};
use super::tokens::{Extent, Terminal, Tokens};
use super::tree::{Form, Node, Operand};
use crate::layout::Operator;
use crate::names::Name;
use crate::source::Span;

pub(super) type SyntaxError = ParseError<(), Terminal, Infallible>;

#[derive(Default)]
pub(crate) struct Outline {
    operands: Vec<(Operand, Extent)>,
    nodes: Vec<Node>,
    qualifiers: Option<Extent>,
    blanks: Vec<Blank<Extent>>,
    /// Where the nodes of the operand being parsed begin.
    first_node: u32,
    /// The binary operations parsed so far that are no part of a later one.
    operations: Vec<(Operator, Extent)>,
    pub(super) first_error: Option<SyntaxError>,
}

/// The grammar's actions.
impl Outline {
    pub(super) fn node(&mut self, node: Node, extent: Extent) -> Extent {
        self.nodes.push(node);
        extent
    }

    pub(super) fn leaf(&mut self, leaf: Leaf, token: Extent) -> Extent {
        self.blank(BlankKind::Leaf(leaf), token, self.nodes.len());
        self.node(Node::Here, token)
    }

    pub(super) fn binary(&mut self, left: Extent, operator: Operator, right: Extent) -> Extent {
        while let Some((earlier, extent)) = self.operations.pop_if(|(_, extent)| extent.start >= left.start) {
            // If the left operand is in brackets, its extent takes them in and its operation's does not.
            if extent == left && earlier.precedence_in_c() < operator.precedence_in_c() {
                self.blank(BlankKind::Precedence, Extent { start: left.end, ..right }, 0);
            }
        }
        self.operations.push((operator, left.to(right)));
        self.node(Node::Binary(operator), left.to(right))
    }

    pub(super) fn operand(&mut self, form: Form, extent: Extent) {
        let contents = self.first_node..self.nodes.len() as u32;
        let (index, is_one_term) = (self.operands.len(), form == Form::Expression && contents.len() == 1);
        let name = self.blanks.pop_if(|last| is_one_term && matches!(last.kind, BlankKind::Leaf(Leaf::Name)));
        if let Some(name) = name.filter(|name| name.place != extent) {
            self.blank(BlankKind::BracketedName, name.place, index);
        }
        self.nodes.truncate(if name.is_some() { contents.start } else { contents.end } as usize);
        let contents = contents.start..self.nodes.len() as u32;
        self.first_node = contents.end;
        let is_word = name.is_some_and(|name| name.place == extent);
        self.operands.push((Operand { form, span: Span::default(), name: None, contents, is_word }, extent));
    }

    pub(super) fn word(&mut self, token: Extent) {
        self.leaf(Leaf::Name, token);
        self.operand(Form::Expression, token);
    }

    pub(super) fn based(&mut self, base: Extent, extent: Extent) {
        self.blank(BlankKind::Base, base, self.operands.len());
        self.operand(Form::Based(Name::from_index(0), Span::default()), extent);
    }

    pub(super) fn text(&mut self, text: Quoting, token: Extent) {
        self.blank(BlankKind::Text(text), token, self.operands.len());
        self.operand(Form::Text, token);
    }

    /// Drops what there is of the operand being parsed, and puts a mistake in its place.
    pub(super) fn mistake(&mut self, error: SyntaxError) {
        let first = self.first_node;
        self.nodes.truncate(first as usize);
        self.blanks.retain(|blank| !matches!(blank.kind, BlankKind::Leaf(_)) || blank.index < first);
        let place = self.operands.last().map_or(Extent::default(), |&(_, extent)| extent);
        self.operand(Form::Error, Extent { start: place.end, ..place });
        self.first_error.get_or_insert(error);
    }

    pub(super) fn qualifier(&mut self, token: Extent) {
        self.qualifiers = Some(self.qualifiers.map_or(token, |earlier| earlier.to(token)));
    }

    fn blank(&mut self, kind: BlankKind, extent: Extent, index: usize) {
        self.blanks.push(Blank { kind, place: extent, index: index as u32 });
    }
}

impl Outline {
    /// Makes `template` from this, for `tokens`, which are of the kinds that this was made from.
    pub(super) fn place(&self, tokens: &Tokens, template: &mut Template) {
        let Template { tree, blanks, .. } = template;
        let placed =
            |(operand, extent): &(Operand, Extent)| Operand { span: tokens.span(*extent), ..operand.clone() };
        tree.operands.clear();
        tree.operands.extend(self.operands.iter().map(placed));
        tree.nodes.clear();
        tree.nodes.extend(self.nodes.iter().map(|&node| (node, Span::default())));
        tree.qualifiers = self.qualifiers.map(|extent| tokens.span(extent));
        blanks.clear();
        blanks.extend(self.blanks.iter().map(|&Blank { kind, place, index }| Blank {
            kind,
            place: tokens.span(place),
            index,
        }));
        template.token_count = tokens.kinds.len();
    }
}
