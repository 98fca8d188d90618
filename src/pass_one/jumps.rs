//! `JMP`, `JSR`, `RET` and `JSR_COROUTINE`, most of whose operands may be left out.

use super::instructions::{Encoding, wrong_count};
use super::{Pass, Statement};
use crate::diagnostics::{Outcome, messages};
use crate::fixups::{Field, HintUse};
use crate::isa::{self, Access, Bank, Fields, Instruction, Shape, ZERO_REGISTER};
use crate::journal::Role;
use crate::syntax::{Form, Operand};

const RETURN_ADDRESS: u8 = 26;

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
            // A displacement that is not yet known to be zero is checked first, and alone.
            Some(_) if encoding.waiting.is_some() => {
                return Err(messages::displacement_not_zero(
                    base.map_or(statement.operator, |base| base.span),
                ));
            }
            Some(hint) => encoding.word |= self.hint(statement, hint, encoding)?,
            None => encoding.word |= u32::from(is_return && link == ZERO_REGISTER),
        }
        Ok(())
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
