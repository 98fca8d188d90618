//! Instructions: matching the operands written to those that the table asks for.

use super::expressions::{Waiting, not_an_expression};
use super::sections::Need;
use super::{Pass, Statement};
use crate::diagnostics::{Code, Message, Outcome, messages};
use crate::fixups::{Field, HintUse};
use crate::isa::{self, Access, Bank, Fields, Instruction, QualifierError, Register, Shape};
use crate::journal::{Datum, Role};
use crate::layout::{Attributes, Value};
use crate::module::LineRecord;
use crate::names::Name;
use crate::source::text::is_blank;
use crate::source::{Line, Span};
use crate::symbols::{Kind, Term};
use crate::syntax::{Form, Keyword, Operand};

const ZERO_REGISTER: u8 = 31;
const RETURN_ADDRESS: u8 = 26;

/// An instruction being put together. Its one expression, if it has one, may have to wait.
struct Encoding {
    word: u32,
    here: Value,
    waiting: Option<Waiting>,
}

impl Pass<'_> {
    /// A wrong instruction still takes its room, so that the branches around it draw no errors.
    #[inline(always)]
    pub(super) fn instruction(
        &mut self,
        line: &Line,
        operator: Span,
        keyword: Name,
        instruction: &Instruction,
        parsed: Outcome<Statement>,
    ) -> Outcome<()> {
        let here = self.begin_instruction(line, operator, keyword)?;
        let mut encoding = Encoding { word: instruction.word, here, waiting: None };
        let encoded = match parsed {
            Ok(statement) => self.encode(&statement, instruction, &mut encoding),
            Err(message) => Err(message),
        };
        self.store_instruction(line, operator, encoding.word, &encoding.waiting).and(encoded)
    }

    #[inline(always)]
    pub(super) fn begin_instruction(&mut self, line: &Line, operator: Span, keyword: Name) -> Outcome<Value> {
        let here = self.begin_data(line, operator, Need::Code(Code::INSNOTINPSC), 4);
        self.labels.settle();
        self.measure_labels(keyword, 4);
        if let Ok(here) = here
            && here.offset % 4 != 0
        {
            self.session.report(line, messages::misaligned_instruction(operator, here.offset));
        }
        here
    }

    #[inline(always)]
    pub(super) fn store_instruction(
        &mut self,
        line: &Line,
        operator: Span,
        word: u32,
        waiting: &Option<Waiting>,
    ) -> Outcome<()> {
        if self.session.options.debug_folder.is_some()
            && let Some(open) =
                self.psects.current().filter(|open| !open.psect.attributes.contains(Attributes::MIX))
        {
            self.draft.module.lines.push(LineRecord {
                psect: open.id,
                offset: open.location() as u32,
                position: line.user_position(),
            });
        }
        let word = word ^ std::mem::take(&mut self.recoding);
        self.store(line, operator, &word.to_le_bytes(), Datum::Instruction, waiting.as_slice())
    }

    #[inline(always)]
    fn encode(
        &mut self,
        statement: &Statement,
        instruction: &Instruction,
        encoding: &mut Encoding,
    ) -> Outcome<()> {
        if let Some(span) = statement.tree.qualifiers() {
            encoding.word = qualify(statement.line, span, instruction)?;
        }
        let (wanted, written) = (instruction.operands, statement.tree.operands());
        match (instruction.shape, written.len()) {
            (Shape::Jump { .. } | Shape::Return, _) => self.jump(statement, instruction, encoding),
            (_, count) if count == wanted.len() => {
                self.operands(statement, wanted.iter().zip(written), encoding)
            }
            (Shape::OptionalFirst, 1) => {
                encoding.word |= Fields::A.holding(ZERO_REGISTER);
                self.operands(statement, wanted[1..].iter().zip(written), encoding)
            }
            (Shape::OptionalLast, 1) => {
                encoding.word |= Fields::B.holding(ZERO_REGISTER);
                self.operands(statement, wanted.iter().zip(written), encoding)
            }
            (Shape::OneForAll, 1) => {
                self.operands(statement, wanted.iter().zip(written.iter().cycle()), encoding)
            }
            _ => Err(wrong_count(statement, instruction)),
        }
    }

    #[inline(always)]
    fn operands<'o>(
        &mut self,
        statement: &Statement,
        pairs: impl Iterator<Item = (&'o isa::Operand, &'o Operand)>,
        encoding: &mut Encoding,
    ) -> Outcome<()> {
        for (&wanted, operand) in pairs {
            self.operand(statement, wanted, operand, encoding)?;
        }
        Ok(())
    }

    /// Merges one operand into the word.
    #[inline(always)]
    fn operand(
        &mut self,
        statement: &Statement,
        wanted: isa::Operand,
        operand: &Operand,
        encoding: &mut Encoding,
    ) -> Outcome<()> {
        let (bank, fields, access) = match wanted {
            isa::Operand::Register { bank, fields, access } => (bank, fields, access),
            isa::Operand::RegisterOrLiteral | isa::Operand::MoveSource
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
        wanted: isa::Operand,
        operand: &Operand,
        encoding: &mut Encoding,
    ) -> Outcome<u32> {
        match wanted {
            isa::Operand::Register { .. } => unreachable!("a register is no value"),
            isa::Operand::RegisterOrLiteral => self.number(statement, operand, Field::Literal, encoding),
            isa::Operand::MoveSource => {
                let target = statement.tree.operands().last().and_then(|target| self.register_at(target));
                self.number(
                    statement,
                    operand,
                    Field::MoveSource { target: target.map_or(0, |(_, register)| register.number) },
                    encoding,
                )
            }
            isa::Operand::Address { access, high } => {
                let role = if access == Access::Write { Role::StoredTo } else { Role::Used };
                let is_signed = self.session.options.warnings.requests(Code::DISPWRAP)
                    && isa::reaches_memory(encoding.word);
                self.address(statement, operand, (Field::Displacement { high, is_signed }, role), encoding)
            }
            isa::Operand::Base if matches!(operand.form, Form::Based(..)) => {
                self.address(statement, operand, (Field::Zero, Role::Used), encoding)
            }
            isa::Operand::Base => {
                Err(messages::base_expected(operand.span, statement.line.quote(operand.span)))
            }
            isa::Operand::Target { .. }
                if operand.form != Form::Expression || self.register_at(operand).is_some() =>
            {
                Err(messages::label_expected(operand.span, statement.line.quote(operand.span)))
            }
            isa::Operand::Target { far } => {
                self.expression(statement, operand, (Field::Branch { far }, Role::BranchedTo), encoding)
            }
            isa::Operand::Hint => self.hint(statement, operand, encoding),
            isa::Operand::Function => self.function(statement, operand, encoding),
        }
    }

    #[inline(always)]
    fn register(&self, statement: &Statement, operand: &Operand, bank: Bank, access: Access) -> Outcome<u8> {
        self.named_register(statement.line, operand.name, operand.span, bank, access)
    }

    #[inline(always)]
    fn named_register(
        &self,
        line: &Line,
        name: Option<Name>,
        span: Span,
        bank: Bank,
        access: Access,
    ) -> Outcome<u8> {
        let symbols = &self.draft.symbols;
        if let Some(name) = name
            && let Some(number) = symbols.get(name).register_in(bank)
        {
            if self.session.journal.is_on() {
                self.note_register(line, name, Register { bank, number }, access);
            }
            return Ok(number);
        }
        Err(wrong_register(line, span, bank, name.and_then(|name| symbols.get(name).register())))
    }

    #[cold]
    fn note_register(&self, line: &Line, name: Name, register: Register, access: Access) {
        if access != Access::Write {
            self.session.journal.reference(line, name, Role::RegisterRead(register.index()));
        }
        if access != Access::Read {
            self.session.journal.reference(line, name, Role::RegisterWritten(register.index()));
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
        Ok(self.fill(statement, operand, field, encoding.here, &mut encoding.waiting)? as u32)
    }

    /// An expression, with or without `#`.
    #[inline(always)]
    fn number(
        &mut self,
        statement: &Statement,
        operand: &Operand,
        field: Field,
        encoding: &mut Encoding,
    ) -> Outcome<u32> {
        match operand.form {
            Form::Expression | Form::Literal => {
                self.expression(statement, operand, (field, Role::Used), encoding)
            }
            _ => Err(not_an_expression(statement, operand)),
        }
    }

    #[inline(always)]
    fn address(
        &mut self,
        statement: &Statement,
        operand: &Operand,
        (field, role): (Field, Role),
        encoding: &mut Encoding,
    ) -> Outcome<u32> {
        match operand.form {
            Form::Based(name, span) => {
                let base = Fields::B.holding(self.named_register(
                    statement.line,
                    Some(name),
                    span,
                    Bank::Integer,
                    Access::Read,
                )?);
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
            Form::Expression | Form::Literal => {
                let field = Field::BareAddress(self.draft.bases.keep_current());
                self.expression(statement, operand, (field, role), encoding)
            }
            _ => Err(not_an_expression(statement, operand)),
        }
    }

    /// `Ra, (Rb), hint`, of which most may be left out.
    fn jump(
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
            None => Fields::B.holding(RETURN_ADDRESS),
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

    fn hint(&mut self, statement: &Statement, operand: &Operand, encoding: &mut Encoding) -> Outcome<u32> {
        let (usage, role) = match (isa::jump_kind(encoding.word), Fields::A.held_in(encoding.word)) {
            (isa::JumpKind::Jump | isa::JumpKind::Call, _) => (HintUse::Target, Role::BranchedTo),
            (isa::JumpKind::Return, ..ZERO_REGISTER) => (HintUse::LinkingReturn, Role::Used),
            _ => (HintUse::Plain, Role::Used),
        };
        match operand.form {
            Form::Expression | Form::Literal => {
                self.expression(statement, operand, (Field::Hint(usage), role), encoding)
            }
            _ => Err(not_an_expression(statement, operand)),
        }
    }

    /// The operand of `CALL_PAL`, which may be the name of a PALcode call, or of a reserved opcode.
    fn function(
        &mut self,
        statement: &Statement,
        operand: &Operand,
        encoding: &mut Encoding,
    ) -> Outcome<u32> {
        if let Some(name) = operand
            .name
            .filter(|&name| encoding.word == 0 && self.draft.symbols.get(name).kind == Kind::Undefined)
            && let Some((_, Keyword::Instruction(call))) = self.vocabulary.get(&self.session.names, name)
            && let Some(function) = call.pal_function()
        {
            // A symbol of that name would win, and one may still come.
            encoding.waiting = Some(self.name_or_default(statement, operand, name, function));
            return Ok(0);
        }
        self.number(statement, operand, Field::Function, encoding)
    }

    fn name_or_default(
        &mut self,
        statement: &Statement,
        operand: &Operand,
        name: Name,
        default: u32,
    ) -> Waiting {
        self.session.journal.reference(statement.line, name, Role::Used);
        let terms = &mut self.draft.fixups.terms;
        terms.push(Term::SymbolOr(name, default));
        Waiting {
            field: Field::Function,
            within: 0,
            terms: terms.len() as u32 - 1..terms.len() as u32,
            span: operand.span,
        }
    }

    /// `.BASE`.
    pub(super) fn base(&mut self, statement: &Statement) -> Outcome<()> {
        let operands = statement.operands(1, 2)?;
        let register = match self.register_at(&operands[0]) {
            Some((_, Register { bank: Bank::Integer, number })) if number != ZERO_REGISTER => number,
            _ => {
                return Err(messages::bad_base_register(
                    operands[0].span,
                    statement.line.quote(operands[0].span),
                ));
            }
        };
        let value = operands
            .get(1)
            .map(|operand| self.known(statement, operand, "`.BASE`", Code::INVBASEEXP))
            .transpose();
        self.draft.bases.set(register, value.as_ref().ok().copied().flatten(), value.is_err());
        value.map(|_| ())
    }
}

/// The instruction's word with the qualifiers at `span` applied.
fn qualify(line: &Line, span: Span, instruction: &Instruction) -> Outcome<u32> {
    let letters: Vec<u8> = line
        .slice(span)
        .iter()
        .filter(|&&byte| byte != b'/' && !is_blank(byte))
        .map(u8::to_ascii_uppercase)
        .collect();
    instruction.qualifiers.apply(instruction.word, &letters).map_err(|error| {
        let valid = instruction
            .qualifiers
            .spellings()
            .iter()
            .map(|spelling| format!("/{spelling}"))
            .collect::<Vec<_>>()
            .join(" ");
        match error {
            QualifierError::None => messages::no_qualifiers(span, instruction.name),
            QualifierError::Foreign(letter) => {
                messages::foreign_qualifier(span, instruction.name, letter, valid)
            }
            QualifierError::Combination => {
                messages::bad_qualifier_set(span, instruction.name, line.quote(span), valid)
            }
        }
    })
}

#[cold]
fn wrong_count(statement: &Statement, instruction: &Instruction) -> Message {
    let (written, wanted) = (statement.tree.operands(), instruction.operands.len());
    let last = written.last().map_or(statement.operator, |operand| operand.span);
    match written.get(wanted) {
        Some(surplus) => messages::too_many_operands(
            surplus.span.to(last),
            instruction.name,
            wanted,
            written.len(),
            instruction.synopsis(),
        ),
        None => messages::too_few_operands(
            statement.operator.to(last),
            instruction.name,
            wanted,
            written.len(),
            instruction.synopsis(),
        ),
    }
}

#[cold]
fn wrong_register(line: &Line, span: Span, bank: Bank, found: Option<Register>) -> Message {
    let (code, wanted, letter) = match bank {
        Bank::Integer => (Code::EXPGENREG, "an integer register", 'R'),
        Bank::Floating => (Code::EXPFPREG, "a floating register", 'F'),
    };
    let written = line.quote(span);
    match (found, messages::advice_on_register(&written)) {
        (Some(_), _) => messages::register_of_wrong_bank(span, wanted, written, letter),
        (None, Some(advice)) => messages::foreign_register(span, wanted, written, advice),
        (None, None) => messages::register_expected(span, wanted, written, letter),
    }
    .coded(code)
}
