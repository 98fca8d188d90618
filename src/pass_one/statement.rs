//! A parsed statement, and the checks of its operands that many directives share.

use super::habits;
use crate::diagnostics::{Message, Outcome, messages};
use crate::names::Name;
use crate::session::Session;
use crate::source::{Line, Span};
use crate::syntax::{Form, Node, Operand, OperandSyntax, Parser, Tree};

/// A statement whose operands have been parsed.
#[derive(Clone, Copy)]
pub(super) struct Statement<'s> {
    pub(super) line: &'s Line<'s>,
    pub(super) operator: Span,
    pub(super) tree: &'s Tree,
}

impl<'s> Statement<'s> {
    #[inline]
    pub(super) fn parse(
        parser: &'s mut Parser,
        session: &Session,
        line: &'s Line<'s>,
        operator: Span,
        field: Span,
        syntax: OperandSyntax,
    ) -> Outcome<Statement<'s>> {
        Ok(Statement::new(session, line, operator, parser.parse(session, line, field, syntax)?))
    }

    /// The same, but a malformed operand is reported here, and stays in the tree as [`Form::Error`].
    #[inline]
    pub(super) fn parse_recovering(
        parser: &'s mut Parser,
        session: &Session,
        line: &'s Line<'s>,
        operator: Span,
        field: Span,
        syntax: OperandSyntax,
    ) -> Outcome<Statement<'s>> {
        Ok(Statement::new(session, line, operator, parser.parse_recovering(session, line, field, syntax)?))
    }

    #[inline]
    pub(super) fn new(
        session: &Session,
        line: &'s Line<'s>,
        operator: Span,
        tree: &'s Tree,
    ) -> Statement<'s> {
        if session.options.warnings.requests_any() {
            habits::check(session, line, operator, tree);
        }
        Statement { line, operator, tree }
    }

    /// The operands of a directive or an assignment, of which there must be from `least` to `most`.
    #[inline]
    pub(super) fn operands(&self, least: usize, most: usize) -> Outcome<&'s [Operand]> {
        if let Some(qualifiers) = self.tree.qualifiers() {
            return Err(messages::expected(
                Span { start: qualifiers.start - 1, ..qualifiers },
                "an expression",
                "`/`",
            ));
        }
        let operands = self.tree.operands();
        match operands.get(most) {
            Some(_) if self.has_malformed_operand() => Ok(&operands[..most]),
            Some(surplus) => {
                Err(messages::text_after_statement(surplus.span.to(operands[operands.len() - 1].span)))
            }
            None if operands.len() < least && self.has_malformed_operand() => Err(Message::FOLLOW_ON),
            None if operands.len() < least => {
                Err(messages::operand_missing(self.operator, self.line.quote(self.operator)))
            }
            None => Ok(operands),
        }
    }

    /// Whether the parser has reported one of the operands, which casts doubt on their number too.
    #[cold]
    fn has_malformed_operand(&self) -> bool {
        self.tree.operands().iter().any(|operand| operand.form == Form::Error)
    }

    /// The name that `operand` must be.
    pub(super) fn name(&self, operand: &Operand) -> Outcome<Name> {
        operand.name.ok_or_else(|| match self.tree.nodes(operand) {
            _ if operand.form == Form::Error => Message::FOLLOW_ON,
            [(Node::Temporary(_), _)] if operand.form == Form::Expression => {
                messages::temporary_label_misplaced(operand.span)
            }
            _ => messages::expected(operand.span, "a name", format!("`{}`", self.line.quote(operand.span))),
        })
    }

    /// What `operand` means as a word from `table`, in any letter case.
    pub(super) fn keyword<T: Copy>(&self, operand: &Operand, table: &[(&str, T)]) -> Option<T> {
        self.keyword_at(operand.span, table)
    }

    pub(super) fn keyword_at<T: Copy>(&self, span: Span, table: &[(&str, T)]) -> Option<T> {
        let written = self.line.slice(span);
        table
            .iter()
            .find(|(word, _)| written.eq_ignore_ascii_case(word.as_bytes()))
            .map(|&(_, meaning)| meaning)
    }
}

/// `message`, unless the parser has already reported `operand`.
pub(super) fn unless_reported(operand: &Operand, message: Message) -> Message {
    if operand.form == Form::Error { Message::FOLLOW_ON } else { message }
}
