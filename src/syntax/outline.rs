//! What the grammar makes of a sequence of token kinds: a tree with blanks where the values go.
//!
//! `ADDQ R1, #8, R2` and `SUBL T0, #1, T0` have one outline, and a whole program has only a few
//! hundred. So the grammar runs once for each, and a statement only has to fill in the blanks.

use std::convert::Infallible;

use lalrpop_util::ParseError;

use super::literals::{Leaf, Literals, Quoting};
use super::tokens::{Extent, Terminal, Tokens};
use super::tree::{Form, Node, Operand, Tree};
use crate::diagnostics::{Message, Outcome};
use crate::layout::Operator;
use crate::names::Name;
use crate::source::Span;

pub(super) type SyntaxError = ParseError<(), Terminal, Infallible>;

/// One thing to fill in, from the tokens of `extent`.
#[derive(Clone, Copy)]
struct Blank {
    kind: BlankKind,
    extent: Extent,
    /// The index of its node or its operand.
    index: u32,
}

#[derive(Clone, Copy)]
enum BlankKind {
    /// An operand such as `<R1>`, which is as good as the name alone.
    BracketedName,
    Base,
    Leaf(Leaf),
    Text(Quoting),
    Qualifiers,
    /// An operator, with its right operand, that C would apply before the one to its left.
    Precedence,
}

#[derive(Default)]
pub(crate) struct Outline {
    /// It holds the values of the last statement that had this outline.
    tree: Tree,
    blanks: Vec<Blank>,
    /// Where the nodes of the operand being parsed begin.
    first_node: u32,
    /// The binary operations parsed so far that are no part of a later one.
    operations: Vec<(Operator, Extent)>,
    pub(super) first_error: Option<SyntaxError>,
}

/// The grammar's actions.
impl Outline {
    pub(super) fn node(&mut self, node: Node, extent: Extent) -> Extent {
        self.tree.nodes.push((node, Span::default()));
        extent
    }

    pub(super) fn leaf(&mut self, leaf: Leaf, token: Extent) -> Extent {
        self.blank(BlankKind::Leaf(leaf), token, self.tree.nodes.len());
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
        let contents = self.first_node..self.tree.nodes.len() as u32;
        let (index, is_one_term) =
            (self.tree.operands.len(), form == Form::Expression && contents.len() == 1);
        let name = self.blanks.pop_if(|last| is_one_term && matches!(last.kind, BlankKind::Leaf(Leaf::Name)));
        if let Some(name) = name.filter(|name| name.extent != extent) {
            self.blank(BlankKind::BracketedName, name.extent, index);
        }
        self.tree.nodes.truncate(if name.is_some() { contents.start } else { contents.end } as usize);
        let contents = contents.start..self.tree.nodes.len() as u32;
        self.first_node = contents.end;
        let is_word = name.is_some_and(|name| name.extent == extent);
        self.tree.operands.push(Operand {
            form,
            span: Span::default(),
            name: None,
            contents,
            extent,
            is_word,
        });
    }

    pub(super) fn word(&mut self, token: Extent) {
        self.leaf(Leaf::Name, token);
        self.operand(Form::Expression, token);
    }

    pub(super) fn based(&mut self, base: Extent, extent: Extent) {
        self.blank(BlankKind::Base, base, self.tree.operands.len());
        self.operand(Form::Based(Name::from_index(0), Span::default()), extent);
    }

    pub(super) fn text(&mut self, text: Quoting, token: Extent) {
        self.blank(BlankKind::Text(text), token, self.tree.operands.len());
        self.operand(Form::Text, token);
    }

    /// Drops what there is of the operand being parsed, and puts a mistake in its place.
    pub(super) fn mistake(&mut self, error: SyntaxError) {
        let first = self.first_node;
        self.tree.nodes.truncate(first as usize);
        self.blanks.retain(|blank| !matches!(blank.kind, BlankKind::Leaf(_)) || blank.index < first);
        let place = self.tree.operands.last().map_or(Extent::default(), |last| last.extent);
        self.operand(Form::Error, Extent { start: place.end, ..place });
        self.first_error.get_or_insert(error);
    }

    pub(super) fn qualifier(&mut self, token: Extent) {
        // Qualifiers come first, so any blank so far is theirs.
        let extent = self.blanks.pop().map_or(token, |earlier| earlier.extent.to(token));
        self.blank(BlankKind::Qualifiers, extent, 0);
    }

    fn blank(&mut self, kind: BlankKind, extent: Extent, index: usize) {
        self.blanks.push(Blank { kind, extent, index: index as u32 });
    }
}

impl Outline {
    pub(super) fn tree(&self) -> &Tree {
        &self.tree
    }

    /// Fills the tree from `tokens`, which are of the kinds that this outline was made from. A value that
    /// is wrong goes to `wrong`, and if that lets it pass, its operand becomes a mistake for good.
    #[inline(always)]
    pub(super) fn fill(
        &mut self,
        tokens: Tokens,
        literals: Literals,
        wrong: impl Fn(Message) -> Outcome<()>,
    ) -> Outcome<()> {
        self.tree.text.clear();
        for operand in &mut self.tree.operands {
            operand.span = tokens.span(operand.extent);
            if operand.is_word {
                match literals.name(operand.span) {
                    Ok(name) => operand.name = Some(name),
                    Err(message) => wrong(message).map(|()| operand.mark_wrong())?,
                }
            }
        }
        for blank in &self.blanks {
            let span = tokens.span(blank.extent);
            if let Err(message) = blank.fill(&mut self.tree, span, literals) {
                wrong(message)?;
                let holder = self.tree.operands.partition_point(|operand| operand.span.start <= span.start);
                self.tree.operands[..holder].last_mut().into_iter().for_each(Operand::mark_wrong);
            }
        }
        Ok(())
    }
}

impl Blank {
    #[inline(always)]
    fn fill(
        &self,
        Tree { operands, nodes, text, qualifiers }: &mut Tree,
        span: Span,
        literals: Literals,
    ) -> Outcome<()> {
        let index = self.index as usize;
        match self.kind {
            BlankKind::BracketedName => operands[index].name = Some(literals.name(span)?),
            BlankKind::Base => operands[index].form = Form::Based(literals.name(span)?, span),
            BlankKind::Leaf(leaf) => nodes[index] = (literals.leaf(leaf, span)?, span),
            BlankKind::Text(kind) => {
                let start = text.len() as u32;
                literals.text(kind, span, text)?;
                operands[index].contents = start..text.len() as u32;
            }
            BlankKind::Qualifiers => *qualifiers = Some(span),
            BlankKind::Precedence => literals.note_precedence(span),
        }
        Ok(())
    }
}
