//! The bits that each kind of operand gives an instruction.

use super::expressions::not_an_expression;
use super::fields::Waiting;
use super::instructions::Encoding;
use super::{Pass, Statement};
use crate::diagnostics::{Outcome, messages};
use crate::fixups::Field;
use crate::isa::{self, Access, Bank, Fields, Instruction, Register};
use crate::journal::Role;
use crate::layout::Operator;
use crate::names::Name;
use crate::source::{Line, Span};
use crate::symbols::{Kind, Term};
use crate::syntax::{Form, Keyword, Node, Operand};

impl Pass<'_> {
    /// Merges one operand into the word.
    #[inline(always)]
    pub(super) fn operand(
        &mut self,
        statement: &Statement,
        wanted: isa::OperandKind,
        operand: &Operand,
        encoding: &mut Encoding,
    ) -> Outcome<()> {
        let (bank, fields, access) = match wanted {
            isa::OperandKind::Register { bank, fields, access } => (bank, fields, access),
            isa::OperandKind::RegisterOrLiteral | isa::OperandKind::MoveSource
                if self.register_at(operand).is_some() =>
            {
                (Bank::Integer, Fields::B, Access::Read)
            }
            _ => return self.value(statement, wanted, operand, encoding).map(|bits| encoding.word ^= bits),
        };
        encoding.word ^= fields.holding(self.register(statement, operand, bank, access)?);
        Ok(())
    }

    /// The bits of an operand that is no register.
    #[inline(always)]
    fn value(
        &mut self,
        statement: &Statement,
        wanted: isa::OperandKind,
        operand: &Operand,
        encoding: &mut Encoding,
    ) -> Outcome<u32> {
        match wanted {
            isa::OperandKind::Register { .. } => unreachable!("a register is no value"),
            isa::OperandKind::RegisterOrLiteral => {
                self.number(statement, operand, (Field::Literal, Role::Used), encoding)
            }
            isa::OperandKind::MoveSource => {
                let target = statement.tree.operands().last().and_then(|target| self.register_at(target));
                let field = Field::MoveSource { target: target.map_or(0, |(_, register)| register.number) };
                self.number(statement, operand, (field, Role::Used), encoding)
            }
            isa::OperandKind::Address { access, high } => {
                let role = if access == Access::Write { Role::StoredTo } else { Role::Used };
                let is_signed = self.warns_of_wrap && isa::reaches_memory(encoding.word);
                let field = Field::Displacement { high, is_signed, truncates: isa::is_lda(encoding.word) };
                self.address(statement, operand, (field, role), encoding)
            }
            isa::OperandKind::Base if matches!(operand.form, Form::Based(..)) => {
                self.address(statement, operand, (Field::Zero, Role::Used), encoding)
            }
            isa::OperandKind::Base => {
                Err(messages::base_expected(operand.span, statement.line.quote(operand.span)))
            }
            isa::OperandKind::Target { .. }
                if operand.form != Form::Expression || self.register_at(operand).is_some() =>
            {
                Err(messages::label_expected(operand.span, statement.line.quote(operand.span)))
            }
            isa::OperandKind::Target { far } => {
                self.expression(statement, operand, (Field::Branch { far }, Role::BranchedTo), encoding)
            }
            isa::OperandKind::Hint => self.hint(statement, operand, encoding),
            isa::OperandKind::Function => self.function(statement, operand, encoding),
        }
    }

    #[inline]
    pub(super) fn register(
        &self,
        statement: &Statement,
        operand: &Operand,
        bank: Bank,
        access: Access,
    ) -> Outcome<u8> {
        self.named_register(statement.line, operand.name, operand.span, bank, access)
            .ok_or_else(|| self.not_a_register(statement, operand, bank))
    }

    #[inline]
    fn named_register(
        &self,
        line: &Line,
        name: Option<Name>,
        span: Span,
        bank: Bank,
        access: Access,
    ) -> Option<u8> {
        let name = name?;
        let number = self.partial.symbols.register_in(name, bank)?;
        if self.session.journal.is_on() {
            self.note_register(line, span, name, Register { bank, number }, access);
        }
        Some(number)
    }

    #[cold]
    fn note_register(&self, line: &Line, span: Span, name: Name, register: Register, access: Access) {
        if access != Access::Write {
            self.note_operand(line, span, name, Role::RegisterRead(register.index()));
        }
        if access != Access::Read {
            self.note_operand(line, span, name, Role::RegisterWritten(register.index()));
        }
    }

    #[inline(always)]
    fn expression(
        &mut self,
        statement: &Statement,
        operand: &Operand,
        field: (Field, Role),
        encoding: &mut Encoding,
    ) -> Outcome<u32> {
        Ok(self.fill(statement, operand, field, &mut encoding.waiting)? as u32)
    }

    /// An expression, with or without `#`.
    #[inline]
    pub(super) fn number(
        &mut self,
        statement: &Statement,
        operand: &Operand,
        field: (Field, Role),
        encoding: &mut Encoding,
    ) -> Outcome<u32> {
        match operand.form {
            Form::Expression | Form::Literal => self.expression(statement, operand, field, encoding),
            _ => Err(self.not_a_literal(statement, operand)),
        }
    }

    #[inline(always)]
    pub(super) fn address(
        &mut self,
        statement: &Statement,
        operand: &Operand,
        (field, role): (Field, Role),
        encoding: &mut Encoding,
    ) -> Outcome<u32> {
        match operand.form {
            Form::Based(name, span) => {
                let base = self.named_register(statement.line, Some(name), span, Bank::Integer, Access::Read);
                let base =
                    Fields::B.holding(base.ok_or_else(|| {
                        self.wrong_register(statement.line, Some(name), span, Bank::Integer)
                    })?);
                let has_displacement = !statement.tree.nodes(operand).is_empty();
                Ok(base
                    | if has_displacement {
                        self.expression(statement, operand, (field, role), encoding)?
                    } else {
                        0
                    })
            }
            Form::Expression if self.register_at(operand).is_some() => {
                Err(messages::register_for_address(operand.span, statement.line.quote(operand.span)))
            }
            Form::Expression | Form::Literal => self.bare_address(statement, operand, role, encoding),
            _ => Err(not_an_expression(statement, operand)),
        }
    }

    /// An address with no `(Rb)`, which a base register must reach.
    fn bare_address(
        &mut self,
        statement: &Statement,
        operand: &Operand,
        role: Role,
        encoding: &mut Encoding,
    ) -> Outcome<u32> {
        self.routines.note_bare_address();
        let field = Field::BareAddress(self.partial.bases.keep_current(&self.session.budget));
        let bits = self.expression(statement, operand, (field, role), encoding)?;
        if encoding.waiting.is_none() {
            let base = Fields::B.held_in(bits);
            self.session.journal.implied_read(&self.session.names, statement.line.statement, base);
        }
        self.check_access(statement, operand, encoding.word | bits, encoding.waiting.as_ref());
        Ok(bits)
    }

    /// The operand of `CALL_PAL`, which may be the name of a PALcode call, or of a reserved opcode.
    fn function(
        &mut self,
        statement: &Statement,
        operand: &Operand,
        encoding: &mut Encoding,
    ) -> Outcome<u32> {
        if encoding.word == 0
            && let Some(function) = self.qualified_pal_function(statement, operand)
        {
            return Ok(function);
        }
        if encoding.word == 0
            && let Some(name) = operand.name
            && let Some(function) = self.pal_call(name).and_then(Instruction::pal_function)
        {
            // A symbol of that name would win, and one may still come.
            encoding.waiting = Some(self.name_or_default(statement, operand, name, function));
            return Ok(0);
        }
        self.number(statement, operand, (Field::Function, Role::Used), encoding)
    }

    /// The instruction called `name`, unless a symbol is.
    fn pal_call(&self, name: Name) -> Option<&'static Instruction> {
        match (self.partial.symbols.get(name).kind, self.vocabulary.get(&self.session.names, name)?) {
            (Kind::Undefined, (_, Keyword::Instruction(call))) => Some(call),
            _ => None,
        }
    }

    /// The function of a name such as `REMQUEQ/D`, which the grammar takes for a division.
    fn qualified_pal_function(&self, statement: &Statement, operand: &Operand) -> Option<u32> {
        let [(Node::Name(name), _), (Node::Name(_), qualifier), (Node::Binary(Operator::Divide), _)] =
            *statement.tree.nodes(operand)
        else {
            return None;
        };
        let call = self.pal_call(name)?;
        call.qualifiers
            .apply(call.pal_function()?, &statement.line.slice(qualifier).to_ascii_uppercase())
            .ok()
    }

    fn name_or_default(
        &mut self,
        statement: &Statement,
        operand: &Operand,
        name: Name,
        default: u32,
    ) -> Waiting {
        self.note_operand(statement.line, operand.span, name, Role::Used);
        let terms = &mut self.partial.fixups.terms;
        terms.push(Term::SymbolOr(name, default));
        Waiting {
            field: Field::Function,
            within: 0,
            terms: terms.len() as u32 - 1..terms.len() as u32,
            span: operand.span,
        }
    }
}
