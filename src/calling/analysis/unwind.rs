//! From the state at each instruction to the steps by which a debugger finds the caller's registers.

use super::state::{State, owed};
use crate::calling::registers::{FP, RA, RegisterSet, SP};
use crate::isa::Register;
use crate::module::FrameStep;

pub(super) struct Steps {
    base: FrameStep,
    /// The step that is in force for each register that is [`owed`], once there has been an instruction.
    places: Vec<FrameStep>,
    steps: Vec<(u32, FrameStep)>,
}

impl Default for Steps {
    fn default() -> Steps {
        Steps {
            base: FrameStep::Base { register: SP.number, offset: 0 },
            places: Vec::new(),
            steps: Vec::new(),
        }
    }
}

impl Steps {
    pub(super) fn visit(&mut self, offset: u32, state: &State) {
        if self.places.is_empty() {
            self.places.extend(owed().iter().map(FrameStep::Restored));
        }
        let base = base(state);
        let mut change = |current: &mut FrameStep, new| {
            if std::mem::replace(current, new) != new {
                self.steps.push((offset, new));
            }
        };
        base.into_iter().for_each(|base| change(&mut self.base, base));
        for (register, current) in owed().iter().zip(&mut self.places) {
            // With the frame lost, a backtrace had better end than go wrong.
            change(
                current,
                if base.is_none() && register == RA { FrameStep::Lost(RA) } else { place(state, register) },
            );
        }
    }

    pub(super) fn finish(self) -> Vec<(u32, FrameStep)> {
        self.steps
    }
}

/// FP comes first, since it stays put whatever the body does to SP.
fn base(state: &State) -> Option<FrameStep> {
    [FP, SP].into_iter().chain(RegisterSet::PRESERVED.iter()).find_map(|register| {
        Some(FrameStep::Base { register: register.number, offset: -i64::from(state.stack_offset(register)?) })
    })
}

fn place(state: &State, register: Register) -> FrameStep {
    match state.slot_of(register) {
        Some(offset) => FrameStep::Saved { register, offset: offset.into() },
        None if state.is_intact(register) => FrameStep::Restored(register),
        None => {
            state.copy_of(register).map_or(FrameStep::Lost(register), |to| FrameStep::Copied { register, to })
        }
    }
}
