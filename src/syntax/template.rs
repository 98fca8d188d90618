//! The tree that all the lines of one pattern have, with blanks where their values go.

use super::literals::{Leaf, Literals, Quoting};
use super::tree::{Form, Node, Operand, Tree};
use crate::diagnostics::{Message, Outcome};
use crate::source::Span;

#[derive(Clone, Default)]
pub(super) struct Template {
    /// It holds the values of the last line.
    pub(super) tree: Tree,
    pub(super) blanks: Vec<Blank<Span>>,
    pub(super) token_count: usize,
}

/// One thing to fill in, from the text at `place`.
#[derive(Clone, Copy)]
pub(super) struct Blank<P> {
    pub(super) kind: BlankKind,
    pub(super) place: P,
    /// The index of its node or its operand.
    pub(super) index: u32,
}

#[derive(Clone, Copy)]
pub(super) enum BlankKind {
    /// An operand such as `<R1>`, which is as good as the name alone.
    BracketedName,
    Base,
    Leaf(Leaf),
    Text(Quoting),
    /// An operator, with its right operand, that C would apply before the one to its left.
    Precedence,
}

impl Template {
    /// A value that is wrong goes to `wrong`, and if that lets it pass, its operand becomes a mistake for good.
    #[inline(always)]
    pub(super) fn fill(
        &mut self,
        literals: Literals,
        wrong: impl Fn(Message) -> Outcome<()>,
    ) -> Outcome<&Tree> {
        self.tree.text.clear();
        for operand in self.tree.operands.iter_mut().filter(|operand| operand.is_word) {
            match literals.name(operand.span) {
                Ok(name) => operand.name = Some(name),
                Err(message) => wrong(message).map(|()| operand.mark_wrong())?,
            }
        }
        for blank in &self.blanks {
            if let Err(message) = blank.fill(&mut self.tree, literals) {
                wrong(message)?;
                let holder =
                    self.tree.operands.partition_point(|operand| operand.span.start <= blank.place.start);
                self.tree.operands[..holder].last_mut().into_iter().for_each(Operand::mark_wrong);
            }
        }
        Ok(&self.tree)
    }
}

impl Blank<Span> {
    #[inline(always)]
    fn fill(&self, Tree { operands, nodes, text, .. }: &mut Tree, literals: Literals) -> Outcome<()> {
        let (index, span) = (self.index as usize, self.place);
        match self.kind {
            BlankKind::BracketedName => operands[index].name = Some(literals.name(span)?),
            BlankKind::Base => operands[index].form = Form::Based(literals.name(span)?, span),
            BlankKind::Leaf(Leaf::Name) => nodes[index] = (Node::Name(literals.name(span)?), span),
            BlankKind::Leaf(leaf) => nodes[index] = (literals.leaf(leaf, span)?, span),
            BlankKind::Text(kind) => {
                let start = text.len() as u32;
                literals.text(kind, span, text)?;
                operands[index].contents = start..text.len() as u32;
            }
            BlankKind::Precedence => literals.note_precedence(span),
        }
        Ok(())
    }
}
