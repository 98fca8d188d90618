//! What is known of the registers and the frame ahead of one instruction.

use super::body::{Instruction, InstructionMarks};
use super::decode::Effect;
use crate::calling::registers::{FP, PV, RA, RegisterSet, SP};
use crate::isa::Register;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    Unknown,
    /// What this register held on entry.
    Original(Register),
    /// The caller's SP plus this.
    Stack(i32),
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct State {
    /// By the index of the register.
    contents: [Content; 64],
    /// The registers whose original values are in the frame, each with its offset from the caller's SP.
    slots: Vec<(Register, i32)>,
    /// The registers that a `$CALL` has destroyed on some path to here.
    pub(super) destroyed: RegisterSet,
    /// Those that one has destroyed on every path.
    pub(super) surely_destroyed: RegisterSet,
}

/// The registers whose original values a caller, or a debugger, wants back.
pub(super) fn owed() -> RegisterSet {
    RegisterSet::PRESERVED | RA
}

impl State {
    pub(super) fn on_entry() -> State {
        let mut contents = std::array::from_fn(|index| Content::Original(Register::from_index(index as u8)));
        contents[usize::from(SP.index())] = Content::Stack(0);
        State {
            contents,
            slots: Vec::new(),
            destroyed: RegisterSet::EMPTY,
            surely_destroyed: RegisterSet::EMPTY,
        }
    }

    pub(super) fn content(&self, register: Register) -> Content {
        self.contents[usize::from(register.index())]
    }

    pub(super) fn is_intact(&self, register: Register) -> bool {
        self.content(register) == Content::Original(register)
    }

    /// Where `register` points, counted from the caller's SP.
    pub(super) fn stack_offset(&self, register: Register) -> Option<i32> {
        if let Content::Stack(offset) = self.content(register) { Some(offset) } else { None }
    }

    /// Where in the frame the original value of `register` is.
    pub(super) fn slot_of(&self, register: Register) -> Option<i32> {
        self.slots.iter().find(|&&(saved, _)| saved == register).map(|&(_, offset)| offset)
    }

    /// Another register that holds the original value of `register`.
    pub(super) fn copy_of(&self, register: Register) -> Option<Register> {
        let all = (0..64).map(Register::from_index);
        all.filter(|&other| other != register)
            .find(|&other| self.content(other) == Content::Original(register))
    }

    fn address(&self, base: Register, displacement: i64) -> Option<i32> {
        (i64::from(self.stack_offset(base)?) + displacement).try_into().ok()
    }

    fn set(&mut self, register: Register, content: Content) {
        self.contents[usize::from(register.index())] = content;
        (self.destroyed, self.surely_destroyed) =
            (self.destroyed - register, self.surely_destroyed - register);
        if let (SP, Content::Stack(top)) = (register, content) {
            self.slots.retain(|&(_, offset)| offset >= top);
        }
    }

    /// A debugger sees a call in progress as its jump. By then a C function has changed FP.
    pub(super) fn approach(&mut self, instruction: &Instruction) {
        if instruction.marks.contains(InstructionMarks::CALLS_C) {
            self.set(FP, Content::Unknown);
        }
    }

    /// A callee is trusted with every register that the routine goes on to use, but for those of `.BASE`.
    pub(super) fn execute(&mut self, instruction: &Instruction) {
        match instruction.effect {
            Effect::None => {}
            Effect::Write(target) => self.set(target, Content::Unknown),
            Effect::Add { source, addend: 0, target } => self.set(target, self.content(source)),
            Effect::Add { source, addend, target } => {
                self.set(target, self.address(source, addend).map_or(Content::Unknown, Content::Stack))
            }
            Effect::Load { target, base, displacement } => {
                let address = self.address(base, displacement);
                let slot = self.slots.iter().find(|&&(_, offset)| Some(offset) == address);
                self.set(target, slot.map_or(Content::Unknown, |&(saved, _)| Content::Original(saved)));
            }
            Effect::Store { source, base, displacement } => {
                if let Some(address) = self.address(base, displacement) {
                    self.store(self.content(source), address);
                }
            }
        }
        let destroyed = match instruction.marks {
            marks if marks.contains(InstructionMarks::CALL) => RegisterSet::SCRATCH,
            marks if marks.contains(InstructionMarks::NONSTANDARD_CALL) => RegisterSet::of([RA, PV]),
            _ => RegisterSet::EMPTY,
        };
        self.destroyed |= destroyed;
        self.surely_destroyed |= destroyed;
    }

    fn store(&mut self, content: Content, address: i32) {
        self.slots.retain(|&(_, offset)| offset != address);
        if let Content::Original(register) = content
            && owed().contains(register)
            && self.slot_of(register).is_none()
        {
            self.slots.push((register, address));
        }
    }

    /// Keeps only what holds on the path of `other` too, and says whether that changed anything.
    pub(super) fn merge(&mut self, other: &State) -> bool {
        let before = self.clone();
        for (content, _) in
            self.contents.iter_mut().zip(other.contents).filter(|(own, other)| **own != *other)
        {
            *content = Content::Unknown;
        }
        self.slots.retain(|slot| other.slots.contains(slot));
        self.destroyed |= other.destroyed;
        self.surely_destroyed = self.surely_destroyed & other.surely_destroyed;
        *self != before
    }
}
