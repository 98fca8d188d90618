//! Mistakes in a routine that assemble, and then crash.

use super::body::{Instruction, InstructionMarks, RoutineCode};
use super::decode::{Effect, Successor, is_pal_call};
use super::flow::goes_on;
use super::state::{Content, State};
use crate::calling::frame::Saves;
use crate::calling::registers::{FP, PV, RegisterSet, SP, integer};
use crate::diagnostics::{Code, Message, messages};
use crate::isa::{Fields, Register};
use crate::session::Session;
use crate::source::{Site, Span};

pub(super) struct Checks<'a> {
    session: &'a Session<'a>,
    body: &'a RoutineCode,
    /// The offset of the last instruction that the entry leads to.
    last_reached: Option<u32>,
    /// Whether a conditional branch leads to the end of the routine.
    branches_to_end: bool,
    last_call: Option<Site>,
    /// The preserved registers that have been stored or copied somewhere, or reported.
    accounted_for: RegisterSet,
    /// Where each of the others is first written.
    overwritten: Vec<(Register, Site)>,
    changed_at_return: RegisterSet,
}

impl<'a> Checks<'a> {
    pub(super) fn new(session: &'a Session<'a>, body: &'a RoutineCode) -> Checks<'a> {
        let accounted_for = match body.saves {
            Some(Saves::Stack { registers, .. }) => registers,
            Some(Saves::Registers { .. }) => FP.into(),
            None => RegisterSet::EMPTY,
        };
        let (overwritten, changed_at_return) = Default::default();
        Checks {
            session,
            body,
            last_reached: None,
            branches_to_end: false,
            last_call: None,
            accounted_for,
            overwritten,
            changed_at_return,
        }
    }

    /// Takes the instructions that the entry leads to, in order.
    pub(super) fn visit(&mut self, instruction: &Instruction, state: &State) {
        self.last_reached = Some(instruction.offset);
        self.branches_to_end |= instruction.flow == Successor::Branch(self.body.end.into());
        if instruction.marks.contains(InstructionMarks::THROUGH_BASE) {
            self.check_base(instruction, state);
        }
        if instruction.marks.intersects(InstructionMarks::CALL | InstructionMarks::NONSTANDARD_CALL) {
            self.last_call = Some(instruction.site);
        }
        self.note_preserved(instruction);
        if instruction.flow == Successor::Return {
            self.check_return(instruction, state);
        }
    }

    fn check_base(&self, instruction: &Instruction, state: &State) {
        let base = integer(Fields::B.held_in(instruction.word));
        let is_result = RegisterSet::RESULTS.contains(base)
            && instruction.marks.contains(InstructionMarks::RESULT_IS_BASE);
        if is_result || !state.destroyed.contains(base) {
            return;
        }
        let message = || messages::base_destroyed(Span::STATEMENT, base);
        match self.last_call.filter(|_| state.surely_destroyed.contains(base)) {
            Some(call) => self.warn(Code::DEADBASE, instruction.site, || {
                message().related(call, "it is lost in this call")
            }),
            None => self.warn(Code::STALEBASE, instruction.site, || {
                messages::base_may_be_destroyed(Span::STATEMENT, base)
            }),
        }
    }

    fn note_preserved(&mut self, instruction: &Instruction) {
        if let Effect::Store { source, .. } | Effect::Add { source, addend: 0, .. } = instruction.effect {
            self.accounted_for |= source;
        }
        let unsaved = RegisterSet::PRESERVED - self.accounted_for;
        if let Some(target) = instruction.effect.target().filter(|&target| unsaved.contains(target)) {
            self.accounted_for |= target;
            self.overwritten.push((target, instruction.site));
        }
    }

    fn check_return(&mut self, instruction: &Instruction, state: &State) {
        let written = self.overwritten.iter().map(|&(register, _)| register);
        self.changed_at_return |= RegisterSet::of(written.filter(|&register| !state.is_intact(register)));
        let holds_frame = state.stack_offset(SP).is_some_and(|offset| offset < 0)
            || matches!(state.content(FP), Content::Stack(_) | Content::Original(PV));
        if holds_frame && self.body.saves.is_some() && !instruction.marks.contains(InstructionMarks::EPILOGUE)
        {
            self.warn(Code::RETINFRAME, instruction.site, || messages::return_keeps_frame(Span::STATEMENT));
        }
    }

    /// `last` is the routine's last instruction.
    pub(super) fn finish(self, last: Option<&Instruction>) {
        // A routine that never returns owes its caller nothing.
        for &(register, site) in
            self.overwritten.iter().filter(|(it, _)| self.changed_at_return.contains(*it))
        {
            let advice = match self.body.saves {
                Some(Saves::Stack { .. }) => format!("add {register} to SAVED_REGS"),
                _ => format!("give the routine `KIND=STACK, SAVED_REGS=<{register}>`"),
            };
            self.warn(Code::UNSAVEDREG, site, || {
                messages::register_not_saved(Span::STATEMENT, register, advice)
            });
        }
        // A call of PALcode may well be one that ends the program.
        let runs_on = |last: &Instruction| {
            self.last_reached == Some(last.offset) && goes_on(last) && !is_pal_call(last.word)
        };
        if self.branches_to_end || last.is_none_or(runs_on) {
            let exit = if self.body.saves.is_some() { "$RETURN" } else { "RET (R26)" };
            self.warn(Code::NORETURN, self.body.closed_at, || {
                messages::routine_runs_on(Span::STATEMENT, exit)
            });
        }
    }

    fn warn(&self, code: Code, site: Site, message: impl FnOnce() -> Message) {
        if !code.is_off_by_default() || self.session.options.warnings.requests(code) {
            self.session.report_at(site, message());
        }
    }
}
