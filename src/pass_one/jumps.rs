//! `JMP`, `JSR`, `RET` and `JSR_COROUTINE`, most of whose operands may be left out.

use std::ops::Range;

use super::fields::Waiting;
use super::instructions::{Encoding, wrong_count};
use super::{Pass, Statement};
use crate::diagnostics::{Outcome, messages};
use crate::fixups::{Field, HintUse};
use crate::isa::{self, Access, Bank, Fields, Instruction, Shape, ZERO_REGISTER};
use crate::journal::Role;
use crate::source::{Site, Span};
use crate::symbols::{Evaluated, Kind, Term};
use crate::syntax::{Form, Operand};

const RETURN_ADDRESS: u8 = 26;

/// A jump's displacement that refers forward, and must turn out to be zero.
pub(super) struct LateZero {
    terms: Range<u32>,
    site: Site,
    span: Span,
}

impl Pass<'_> {
    /// `Ra, (Rb), hint`, of which most may be left out.
    pub(super) fn jump(
        &mut self,
        statement: &Statement,
        instruction: &Instruction,
        encoding: &mut Encoding,
    ) -> Outcome<()> {
        let is_base = |operand: &Operand| {
            matches!(operand.form, Form::Based(..)) || self.register_at(operand).is_some()
        };
        let (is_return, needs_link) =
            (instruction.shape == Shape::Return, instruction.shape == Shape::Jump { links: true });
        let (link, base, hint) = match statement.tree.operands() {
            [link, base, hint] => (Some(link), Some(base), Some(hint)),
            [link, base] if needs_link || is_base(base) => (Some(link), Some(base), None),
            [base, hint] => (None, Some(base), Some(hint)),
            [base] if !needs_link => (None, Some(base), None),
            [] if is_return => (None, None, None),
            _ => return Err(wrong_count(statement, instruction)),
        };
        let link = link
            .map_or(Ok(ZERO_REGISTER), |link| self.register(statement, link, Bank::Integer, Access::Write))?;
        encoding.word |= Fields::A.holding(link);
        encoding.word |= match base {
            Some(base) if matches!(base.form, Form::Based(..)) => {
                self.address(statement, base, (Field::Zero, Role::Used), encoding)?
            }
            Some(base) if self.register_at(base).is_some() => {
                Fields::B.holding(self.register(statement, base, Bank::Integer, Access::Read)?)
            }
            Some(base) => {
                return Err(messages::jump_needs_register(base.span, statement.line.quote(base.span)));
            }
            None => {
                self.session.journal.implied_read(
                    &self.session.names,
                    statement.line.statement,
                    RETURN_ADDRESS,
                );
                Fields::B.holding(RETURN_ADDRESS)
            }
        };
        match hint {
            Some(hint) => {
                // An instruction has one fixup at most, and the hint may need it.
                if let Some(Waiting { terms, span, .. }) = encoding.waiting.take() {
                    self.late_zeros.push(LateZero { terms, span, site: self.session.site(statement.line) });
                }
                encoding.word |= self.hint(statement, hint, encoding)?;
            }
            None => encoding.word |= u32::from(is_return && link == ZERO_REGISTER),
        }
        Ok(())
    }

    pub(super) fn check_late_zeros(&mut self) {
        let symbols = &self.partial.symbols;
        let is_undefined =
            |term: &Term| matches!(*term, Term::Symbol(name) if symbols.get(name).kind == Kind::Undefined);
        for &LateZero { ref terms, site, span } in &self.late_zeros {
            let terms = self.partial.fixups.expression(terms);
            match self.evaluator.evaluate(terms, symbols, span) {
                Ok(Evaluated::Simple(value)) if value.number() == Some(0) => {}
                Err(message) if !terms.iter().any(is_undefined) => self.session.report_at(site, message),
                _ => self.session.report_at(site, messages::displacement_not_zero(span)),
            }
        }
    }

    pub(super) fn hint(
        &mut self,
        statement: &Statement,
        operand: &Operand,
        encoding: &mut Encoding,
    ) -> Outcome<u32> {
        let (usage, role) = match (isa::jump_kind(encoding.word), Fields::A.held_in(encoding.word)) {
            (isa::JumpKind::Jump | isa::JumpKind::Call, _) => (HintUse::Target, Role::BranchedTo),
            (isa::JumpKind::Return, ..ZERO_REGISTER) => (HintUse::LinkingReturn, Role::Used),
            _ => (HintUse::Plain, Role::Used),
        };
        self.number(statement, operand, (Field::Hint(usage), role), encoding)
    }
}
