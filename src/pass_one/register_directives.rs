//! The directives that name a register, or say what it holds.

use super::statement::unless_reported;
use super::{Pass, Statement};
use crate::diagnostics::{Code, Outcome, messages};
use crate::isa::{Bank, Register, ZERO_REGISTER};
use crate::journal::{Effect, Role};
use crate::names::Name;
use crate::source::Site;
use crate::symbols::{Entry, Flags, Kind};
use crate::syntax::Operand;

impl Pass<'_> {
    /// `.DEFINE_IREG` and `.DEFINE_FREG`.
    pub(super) fn define_register(&mut self, statement: &Statement, bank: Bank) -> Outcome<()> {
        let (line, operands) = (statement.line, statement.operands(2, 2)?);
        let (name, span, source) = (statement.name(&operands[0])?, operands[0].span, &operands[1]);
        let register = match self.register_at(source) {
            Some((old, register)) if register.bank == bank => {
                self.note_mention(statement, source, old);
                register
            }
            Some((_, register)) => {
                let code = if bank == Bank::Integer { Code::IREGDEF } else { Code::FREGDEF };
                return Err(messages::register_of_other_bank(
                    source.span,
                    line.quote(statement.operator),
                    register,
                )
                .coded(code));
            }
            None => self.numbered_register(statement, source, bank).inspect_err(|_| {
                let entry = self.partial.symbols.entry(name);
                if entry.kind == Kind::Undefined {
                    (entry.kind, entry.site) = (Kind::Faulty, Site::of_user(line));
                }
            })?,
        };
        let entry = self.partial.symbols.get(name);
        match entry.register() {
            Some(earlier) if earlier == register => {}
            Some(earlier) => {
                return Err(messages::register_changed(span, line.quote(span), earlier, register));
            }
            None if entry.kind == Kind::Undefined && entry.flags.intersects(Flags::AWAITED | Flags::WEAK) => {
                return Err(messages::register_name_used(span, line.quote(span))
                    .related(entry.site, "first used here"));
            }
            None => {
                self.check_definable(line, span, name, Kind::Register)?;
                let entry = self.partial.symbols.entry(name);
                entry.make_register(register);
                entry.site = Site::of_user(line);
            }
        }
        self.session.journal.reference(line, span, name, Role::RegisterDefined(register.index()));
        Ok(())
    }

    fn numbered_register(
        &mut self,
        statement: &Statement,
        operand: &Operand,
        bank: Bank,
    ) -> Outcome<Register> {
        match self.known_number(statement, operand, "a register's number")? {
            number @ 0..32 => Ok(Register { bank, number: number as u8 }),
            number => Err(messages::register_number(operand.span, number)),
        }
    }

    pub(super) fn undefine_register(&mut self, statement: &Statement, operand: &Operand) -> Outcome<()> {
        let name = statement.name(operand)?;
        self.note_mention(statement, operand, name);
        let entry = self.partial.symbols.entry(name);
        if entry.kind == Kind::Register {
            *entry = Entry::UNDEFINED;
        }
        Ok(())
    }

    /// A name that is neither read nor written here. An editor must know of it; the cross-reference leaves it out.
    fn note_mention(&self, statement: &Statement, operand: &Operand, name: Name) {
        if self.session.options.index {
            self.note_operand(statement.line, operand.span, name, Role::Used);
        }
    }

    /// The register that `operand` is, if it is one, and the name that it goes by.
    #[inline]
    pub(super) fn register_at(&self, operand: &Operand) -> Option<(Name, Register)> {
        let name = operand.name?;
        Some((name, self.partial.symbols.get(name).register()?))
    }

    /// `.BASE`.
    pub(super) fn base(&mut self, statement: &Statement) -> Outcome<()> {
        let operands = statement.operands(1, 2)?;
        let register = match self.register_at(&operands[0]) {
            Some((_, Register { bank: Bank::Integer, number })) if number != ZERO_REGISTER => number,
            _ => {
                let span = operands[0].span;
                if self.register_at(&operands[0]).is_none() {
                    self.partial.bases.note_unknown_fault();
                }
                return Err(unless_reported(
                    &operands[0],
                    messages::bad_base_register(span, statement.line.quote(span)),
                ));
            }
        };
        let value = operands
            .get(1)
            .map(|operand| self.known(statement, operand, "`.BASE`", Code::INVBASEEXP))
            .transpose();
        let held = value.as_ref().ok().copied().flatten();
        self.partial.bases.set(register, held, value.is_err());
        self.routines.note_base(register);
        if let Some(held) = held {
            self.session.journal.effect(statement.line, Effect::Evaluated(held));
        }
        value.map(|_| ())
    }
}
