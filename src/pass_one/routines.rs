//! Pass one, as the calling macros see it, and its record of the instructions in each routine.

use super::PassOne;
use super::psects::Open;
use crate::calling::{InstructionMarks, LabelBlocks, Program, RoutineCode, TemporaryLabel};
use crate::isa::{Bank, Register};
use crate::layout::{Psect, PsectId, Value};
use crate::names::Name;
use crate::source::{Line, Site};
use crate::symbols::{Entry, Kind};
use crate::syntax::Keyword;

#[derive(Default)]
pub(super) struct Routines {
    /// The last one takes the instructions.
    open: Vec<RoutineCode>,
    closed: Vec<RoutineCode>,
    /// For the next instruction.
    marks: InstructionMarks,
}

impl Routines {
    /// An instruction is about to be stored in `psect`.
    #[inline]
    pub(super) fn note_instruction(&mut self, line: &Line, psect: Option<&Open>) {
        let marks = std::mem::take(&mut self.marks);
        if let (Some(body), Some(psect)) = (self.open.last_mut(), psect) {
            body.add(psect.id, psect.location(), marks, Site::of_user(line));
        }
    }

    /// The instruction at hand leaves its base register to `.BASE`.
    #[inline]
    pub(super) fn note_bare_address(&mut self) {
        self.marks |= InstructionMarks::THROUGH_BASE;
    }

    pub(super) fn note_base(&mut self, register: u8) {
        if let Some(body) = self.open.last_mut() {
            body.note_base(register);
        }
    }

    fn close(&mut self) {
        if let Some(mut body) = self.open.pop() {
            body.close();
            self.closed.push(body);
        }
    }

    pub(super) fn finish(self) -> Vec<RoutineCode> {
        self.closed
    }
}

impl Program for PassOne<'_> {
    fn evaluate(&mut self, line: &Line) -> Option<Value> {
        let parsed = PassOne::expression(&mut self.parser, self.pass.session, line, line.rest(0));
        let (statement, operand) = parsed.ok()?;
        self.pass.value_if_known(&statement, operand)
    }

    fn entry_of(&self, name: Name) -> &Entry {
        self.pass.partial.symbols.get(name)
    }

    fn is_instruction(&self, name: Name) -> bool {
        matches!(self.pass.vocabulary.get(&self.pass.session.names, name), Some((_, Keyword::Instruction(_))))
    }

    fn place(&self) -> Option<(PsectId, i64)> {
        self.pass.psects.current().map(|open| (open.id, open.location()))
    }

    fn psect_of(&self, id: PsectId) -> &Psect {
        self.pass.psects.get(id)
    }

    fn declared_bases(&mut self) -> Vec<(Register, Option<PsectId>)> {
        let bases = &self.pass.partial.bases;
        let declared = |number| Some((Register { bank: Bank::Integer, number }, bases.value(number)?.psect));
        let mask = bases.mask();
        (0..31).filter(|number| mask >> number & 1 != 0).filter_map(declared).collect()
    }

    fn reach(&mut self, address: Value) -> Option<(Register, i16)> {
        let bases = &mut self.pass.partial.bases;
        let current = bases.keep_current(&self.pass.session.budget);
        bases
            .reach(current, address)
            .map(|(number, distance)| (Register { bank: Bank::Integer, number }, distance))
    }

    fn recode(&mut self, mask: u32) {
        self.pass.recoding = mask;
    }

    fn begin_body(&mut self, body: RoutineCode) {
        self.pass.routines.open.push(body);
    }

    fn open_body(&mut self) -> Option<&mut RoutineCode> {
        self.pass.routines.open.last_mut()
    }

    fn end_body(&mut self) {
        self.pass.routines.close();
    }

    fn mark(&mut self, marks: InstructionMarks) {
        self.pass.routines.marks |= marks;
    }

    fn label_blocks(&self) -> LabelBlocks {
        let temporaries = &self.pass.temporaries;
        let (is_held, switches) = temporaries.holds();
        LabelBlocks {
            current: temporaries.block_number(),
            newest: temporaries.blocks_begun(),
            is_held,
            switches,
        }
    }

    fn temporary_labels(&self) -> Vec<TemporaryLabel> {
        let label = |((block, number), name)| TemporaryLabel {
            block,
            number,
            name,
            is_defined: self.entry_of(name).kind != Kind::Undefined,
        };
        self.pass.temporaries.iter().map(label).collect()
    }

    fn share_label(&mut self, undefined: Name, definition: Name) {
        *self.pass.partial.symbols.entry(undefined) = *self.entry_of(definition);
        self.pass.session.journal.alias(undefined, definition);
    }
}
