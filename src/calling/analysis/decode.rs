//! As much of an instruction's meaning as following a frame takes.

use crate::calling::registers::{ZERO, floating, integer};
use crate::isa::{self, Fields, JumpKind, Register};

#[derive(Clone, Copy)]
pub(super) enum Effect {
    None,
    /// It gives the register a value that is not followed.
    Write(Register),
    /// `target = source + addend`.
    Add {
        source: Register,
        addend: i64,
        target: Register,
    },
    /// All 64 bits, from or to `displacement(base)`.
    Load {
        target: Register,
        base: Register,
        displacement: i64,
    },
    Store {
        source: Register,
        base: Register,
        displacement: i64,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Successor {
    Next,
    /// To this offset, or else to the next instruction.
    Branch(i64),
    Jump(i64),
    Return,
    /// To somewhere unknown, or nowhere.
    Leave,
}

impl Effect {
    pub(super) fn target(self) -> Option<Register> {
        match self {
            Effect::Write(target) | Effect::Add { target, .. } | Effect::Load { target, .. } => Some(target),
            Effect::None | Effect::Store { .. } => None,
        }
    }
}

pub(super) fn is_pal_call(word: u32) -> bool {
    word >> 26 == 0
}

pub(super) fn decode(word: u32, offset: u32) -> (Effect, Successor) {
    let effect =
        Some(effect(word)).filter(|effect| effect.target().is_none_or(|it| it.number != ZERO.number));
    (effect.unwrap_or(Effect::None), flow(word, offset))
}

fn effect(word: u32) -> Effect {
    const MT_FPCR: u32 = 0x024;
    let [a, b, c] = [Fields::A, Fields::B, Fields::C].map(|field| field.held_in(word));
    let (base, displacement) = (integer(b), i64::from(word as i16));
    match word >> 26 {
        0x08 => Effect::Add { source: base, addend: displacement, target: integer(a) },
        0x09 => Effect::Add { source: base, addend: displacement << 16, target: integer(a) },
        0x29 => Effect::Load { target: integer(a), base, displacement },
        0x23 => Effect::Load { target: floating(a), base, displacement },
        0x2D => Effect::Store { source: integer(a), base, displacement },
        0x27 => Effect::Store { source: floating(a), base, displacement },
        // The other loads, the conditional stores, and what links.
        0x0A..=0x0C | 0x28 | 0x2A | 0x2B | 0x2E | 0x2F | 0x1A | 0x30 | 0x34 => Effect::Write(integer(a)),
        0x20..=0x22 => Effect::Write(floating(a)),
        0x10..=0x13 | 0x1C => operate(word, [a, b, c].map(integer)),
        0x17 if word >> 5 & 0x7FF == MT_FPCR => Effect::None,
        0x17 if word >> 5 & 0x7FF == 0x020 && a == b => {
            Effect::Add { source: floating(a), addend: 0, target: floating(c) }
        }
        0x14..=0x17 => Effect::Write(floating(c)),
        // RPCC, RC and RS.
        0x18 if matches!(word as u16, 0xC000 | 0xE000 | 0xF000) => Effect::Write(integer(a)),
        _ => Effect::None,
    }
}

fn operate(word: u32, [a, b, target]: [Register; 3]) -> Effect {
    const ADDQ: (u32, u32) = (0x10, 0x20);
    const SUBQ: (u32, u32) = (0x10, 0x29);
    const BIS: (u32, u32) = (0x11, 0x20);
    let literal = (word & 1 << 12 != 0).then_some(i64::from(word >> 13 & 0xFF));
    let (source, addend) = match ((word >> 26, word >> 5 & 0x7F), literal) {
        (ADDQ, Some(literal)) => (a, literal),
        (SUBQ, Some(literal)) => (a, -literal),
        (BIS, Some(0)) => (a, 0),
        (BIS | ADDQ, None) if a == ZERO => (b, 0),
        (BIS | ADDQ, None) if b == ZERO => (a, 0),
        (BIS, None) if a == b => (a, 0),
        _ => return Effect::Write(target),
    };
    Effect::Add { source, addend, target }
}

fn flow(word: u32, offset: u32) -> Successor {
    let longwords = i64::from((word << 11) as i32 >> 11);
    let (target, links) = (i64::from(offset) + 4 + 4 * longwords, Fields::A.held_in(word) != ZERO.number);
    match word >> 26 {
        0x1A if links => Successor::Next,
        0x1A if isa::jump_kind(word) == JumpKind::Return => Successor::Return,
        0x1A => Successor::Leave,
        0x34 if links => Successor::Next,
        // The linker is still to fill in the displacement.
        0x30 | 0x34 if !links && longwords == 0 => Successor::Leave,
        0x30 | 0x34 => Successor::Jump(target),
        0x31..=0x3F => Successor::Branch(target),
        _ => Successor::Next,
    }
}
