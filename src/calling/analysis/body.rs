//! The record that pass one keeps of a routine's instructions.

use super::decode::{Effect, Successor, decode};
use crate::calling::frame::Saves;
use crate::layout::PsectId;
use crate::names::Name;
use crate::source::Site;

bitflags::bitflags! {
    /// What is known of an instruction that its word does not say.
    #[derive(Clone, Copy, Default, PartialEq, Eq)]
    pub(crate) struct InstructionMarks: u8 {
        /// It relies on what `.BASE` or `RLS` says that its base register holds.
        const THROUGH_BASE = 1 << 0;
        /// `.BASE` has named R0 or R1 since the last call, whose result that may be.
        const RESULT_IS_BASE = 1 << 1;
        /// The jump of a `$CALL`.
        const CALL = 1 << 2;
        /// Likewise, where the callee may preserve more than the standard asks.
        const NONSTANDARD_CALL = 1 << 3;
        const NEVER_RETURNS = 1 << 4;
        /// The callee uses FP for its own ends.
        const CALLS_C = 1 << 5;
        /// It is part of what the program says is an epilogue.
        const EPILOGUE = 1 << 6;
    }
}

/// Instructions in a row that one line made, with the same marks.
struct Run {
    offset: u32,
    count: u16,
    marks: InstructionMarks,
    site: Site,
}

/// The code of a routine or a bridge.
pub(crate) struct RoutineCode {
    pub(super) psect: PsectId,
    pub(super) start: u32,
    /// Where the prologue ends.
    pub(super) body_start: u32,
    pub(super) end: u32,
    pub(super) saves: Option<Saves>,
    pub(super) function: Option<Name>,
    pub(in crate::calling) closed_at: Site,
    /// The marks that hold until further notice.
    standing: InstructionMarks,
    runs: Vec<Run>,
}

pub(super) struct Instruction {
    pub(super) offset: u32,
    pub(super) word: u32,
    pub(super) effect: Effect,
    pub(super) flow: Successor,
    pub(super) marks: InstructionMarks,
    pub(super) site: Site,
}

impl RoutineCode {
    pub(in crate::calling) fn new(
        psect: PsectId,
        start: i64,
        saves: Option<Saves>,
        function: Option<Name>,
    ) -> RoutineCode {
        let (start, closed_at, standing) = (start as u32, Site::NONE, InstructionMarks::empty());
        RoutineCode {
            psect,
            start,
            body_start: start,
            end: start,
            saves,
            function,
            closed_at,
            standing,
            runs: Vec::new(),
        }
    }

    pub(in crate::calling) fn end_prologue(&mut self) {
        self.body_start = self.end;
    }

    pub(in crate::calling) fn set_in_epilogue(&mut self, is_in: bool) {
        self.standing.set(InstructionMarks::EPILOGUE, is_in);
    }

    /// Notes that `.BASE` has named an integer register.
    pub(crate) fn note_base(&mut self, number: u8) {
        if number <= 1 {
            self.standing |= InstructionMarks::RESULT_IS_BASE;
        }
    }

    /// Notes an instruction, unless it lies in some other psect.
    pub(crate) fn add(&mut self, psect: PsectId, offset: i64, marks: InstructionMarks, site: Site) {
        let Some(offset) = u32::try_from(offset).ok().filter(|&it| psect == self.psect && it >= self.start)
        else {
            return;
        };
        let marks = marks | self.standing;
        if marks.intersects(InstructionMarks::CALL | InstructionMarks::NONSTANDARD_CALL) {
            self.standing -= InstructionMarks::RESULT_IS_BASE;
        }
        match self.runs.last_mut() {
            Some(run)
                if run.end() == offset && (run.site, run.marks) == (site, marks) && run.count < u16::MAX =>
            {
                run.count += 1;
            }
            _ => self.runs.push(Run { offset, count: 1, marks, site }),
        }
        self.end = self.end.max(offset.saturating_add(4));
    }

    pub(crate) fn close(&mut self) {
        self.runs.shrink_to_fit();
    }

    /// Its instructions by rising offset, from the stretches of bytes that its psect has `stored`.
    pub(super) fn instructions(&self, stored: &[(u64, &[u8])]) -> Vec<Instruction> {
        let word_at = |offset: u32| {
            let (start, bytes) =
                stored[..stored.partition_point(|&(start, _)| start <= offset.into())].last()?;
            Some(u32::from_le_bytes(*bytes.get((u64::from(offset) - start) as usize..)?.first_chunk()?))
        };
        let mut code = Vec::new();
        for run @ &Run { marks, site, .. } in &self.runs {
            for (offset, word) in (run.offset..run.end()).step_by(4).filter_map(|at| Some((at, word_at(at)?)))
            {
                let (effect, flow) = decode(word, offset);
                let flow =
                    if marks.contains(InstructionMarks::NEVER_RETURNS) { Successor::Leave } else { flow };
                code.push(Instruction { offset, word, effect, flow, marks, site });
            }
        }
        // The location counter can move back in a psect that takes data too.
        code.sort_by_key(|instruction| instruction.offset);
        code.dedup_by_key(|instruction| instruction.offset);
        code
    }
}

impl Run {
    fn end(&self) -> u32 {
        self.offset.saturating_add(4 * u32::from(self.count))
    }
}
