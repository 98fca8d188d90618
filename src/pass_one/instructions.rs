//! Instructions: matching the operands written to those that the table asks for, and storing the word.

use super::fields::Waiting;
use super::placement::Need;
use super::{Pass, Statement};
use crate::diagnostics::{Code, Message, Outcome, advice, messages};
use crate::isa::{self, Extension, Fields, Instruction, QualifierError, Shape, ZERO_REGISTER};
use crate::journal::Datum;
use crate::module::LineRecord;
use crate::names::Name;
use crate::options::Cpu;
use crate::source::text::is_blank;
use crate::source::{Line, Span};
use crate::syntax::Operand;

/// An instruction being put together. Its one expression, if it has one, may have to wait.
pub(super) struct Encoding {
    pub(super) word: u32,
    pub(super) waiting: Option<Waiting>,
}

impl Pass<'_> {
    /// A wrong instruction still takes its room, so that the branches around it are not reported too.
    #[inline(always)]
    pub(super) fn instruction(
        &mut self,
        line: &Line,
        operator: Span,
        keyword: Name,
        instruction: &Instruction,
        parsed: Outcome<Statement>,
    ) -> Outcome<()> {
        self.begin_instruction(line, operator, keyword)?;
        if let Some(extension) = instruction.extension {
            self.check_extension(line, operator, instruction.name, extension);
        }
        let mut encoding = Encoding { word: instruction.word, waiting: None };
        let encoded = match parsed {
            Ok(statement) => self.encode(&statement, instruction, &mut encoding),
            Err(message) => Err(message),
        };
        self.store_instruction(line, operator, encoding.word, &encoding.waiting).and(encoded)
    }

    #[inline(never)]
    fn check_extension(&self, line: &Line, operator: Span, mnemonic: &str, extension: Extension) {
        let first = match extension {
            Extension::Bwx => Cpu::Ev56,
            Extension::Mvi => Cpu::Pca56,
            Extension::Fix => Cpu::Ev6,
            Extension::Cix => Cpu::Ev67,
        };
        if let Some(cpu) = self.session.options.cpu.filter(|&cpu| cpu < first) {
            let [cpu, first] = [cpu, first].map(|cpu| format!("{cpu:?}").to_ascii_lowercase());
            self.session
                .report(line, messages::missing_extension(operator, mnemonic, extension.name(), cpu, first));
        }
    }

    #[inline(always)]
    pub(super) fn begin_instruction(&mut self, line: &Line, operator: Span, keyword: Name) -> Outcome<()> {
        let here = self.begin_data(line, operator, Need::Code(Code::INSNOTINPSC), 4);
        self.labels.settle();
        self.measure_labels(keyword, 4);
        if let Ok(here) = here
            && here.offset % 4 != 0
        {
            self.session.report(line, messages::misaligned_instruction(operator, here.offset));
        }
        here.map(|_| ())
    }

    #[inline(always)]
    pub(super) fn store_instruction(
        &mut self,
        line: &Line,
        operator: Span,
        word: u32,
        waiting: &Option<Waiting>,
    ) -> Outcome<()> {
        if self.session.options.debug_folder.is_some() {
            self.record_line(line);
        }
        self.routines.note_instruction(line, self.psects.current());
        let word = word ^ std::mem::take(&mut self.recoding);
        self.store(line, operator, &word.to_le_bytes(), Datum::Instruction, waiting.as_slice())
    }

    /// Tells the debugger which line makes the longword that is about to be stored, if that can be code.
    pub(super) fn record_line(&mut self, line: &Line) {
        if let Some(open) = self.psects.current().filter(|open| open.psect.attributes.takes_code()) {
            let (psect, offset) = (open.id, open.location() as u32);
            self.session.budget.hold(size_of::<LineRecord>());
            self.partial.module.lines.push(LineRecord { psect, offset, position: line.user_position() });
        }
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
        pairs: impl Iterator<Item = (&'o isa::OperandKind, &'o Operand)>,
        encoding: &mut Encoding,
    ) -> Outcome<()> {
        for (&wanted, operand) in pairs {
            self.operand(statement, wanted, operand, encoding)?;
        }
        Ok(())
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
pub(super) fn wrong_count(statement: &Statement, instruction: &Instruction) -> Message {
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
    .advising(advice::on_branch(instruction))
}
