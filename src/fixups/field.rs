//! The kinds of field that an expression can fill, and the bits that a value gives in each.

use std::ops::RangeInclusive;

use super::{Bases, BasesId};
use crate::diagnostics::{Code, Message, messages};
use crate::isa::{self, Fields};
use crate::layout::Value;
use crate::source::Span;
use crate::syntax::Integer;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    Data(Integer),
    /// The whole word of `.INSTRUCTION`.
    Instruction,
    Literal,
    /// The source of a `MOV` to this register.
    MoveSource {
        target: u8,
    },
    /// `high` is for `LDAH`. If `is_signed`, a number that would wrap is left for pass two to warn of.
    Displacement {
        high: bool,
        is_signed: bool,
        /// `LDA` keeps the low 16 bits of any number, as real code needs.
        truncates: bool,
    },
    /// The displacement of an instruction that has none.
    Zero,
    /// An address with no base register, which `.BASE` must supply.
    BareAddress(BasesId),
    /// `far` if the linker may supply the target.
    Branch {
        far: bool,
    },
    Hint(HintUse),
    /// The 26 bits of `CALL_PAL` or a reserved opcode.
    Function,
    /// `local` if the procedure must be one of this module.
    CodeAddress {
        local: bool,
    },
    LinkagePair {
        local: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum HintUse {
    /// `JMP` and `JSR`, whose hint may be the likely target.
    Target,
    /// `RET` with an Ra other than R31, which is no return from a procedure and must not say so.
    LinkingReturn,
    Plain,
}

impl Field {
    /// How many bytes the field's datum, or instruction, has.
    #[inline]
    pub(crate) fn width(self) -> usize {
        match self {
            Field::Data(Integer::Byte | Integer::SignedByte) => 1,
            Field::Data(Integer::Word | Integer::SignedWord) => 2,
            Field::Data(Integer::Quad) | Field::CodeAddress { .. } => 8,
            Field::Data(Integer::Octa) | Field::LinkagePair { .. } => 16,
            _ => 4,
        }
    }

    /// The numbers that the field takes.
    #[inline]
    pub(crate) fn range(self) -> RangeInclusive<i64> {
        match self {
            Field::Data(Integer::Byte) => -0x80..=0xFF,
            Field::Data(Integer::SignedByte) => -0x80..=0x7F,
            Field::Data(Integer::Word) => -0x1_0000..=0xFFFF,
            Field::Data(Integer::SignedWord) | Field::MoveSource { .. } => -0x8000..=0x7FFF,
            Field::Data(Integer::Long) | Field::Instruction => -0x8000_0000..=0xFFFF_FFFF,
            Field::Literal => 0..=0xFF,
            Field::Displacement { is_signed: true, .. } => -0x8000..=0x7FFF,
            // Real code splits a 32-bit constant in two, and the rounded high half can reach 65536.
            Field::Displacement { high, .. } => -0x8000..=0xFFFF + i64::from(high),
            Field::Zero => 0..=0,
            Field::Hint(_) => 0..=0x3FFF,
            Field::Function => 0..=0x3FF_FFFF,
            Field::Branch { .. } => -0x10_0000..=0xF_FFFF,
            _ => i64::MIN..=i64::MAX,
        }
    }

    /// The bits to merge into a field at `here`, if `value` fits it and needs no linker.
    #[inline(always)]
    pub(crate) fn bits(self, value: Value, here: Value, bases: &Bases) -> Option<i64> {
        let fitting = |number: i64| self.range().contains(&number).then_some(number);
        match (self, value.number()) {
            (Field::BareAddress(id), _) => {
                let (register, displacement) = bases.reach(id, value)?;
                Some(i64::from(Fields::B.holding(register)) | i64::from(displacement as u16))
            }
            (Field::Branch { .. }, _) => Some(fitting(Field::longwords_to(value, here)?)? & 0x1F_FFFF),
            (Field::Hint(HintUse::Target), None) => Some(Field::longwords_to(value, here)? & 0x3FFF),
            (Field::CodeAddress { .. } | Field::LinkagePair { .. }, _)
            | (Field::Hint(HintUse::LinkingReturn), Some(1))
            | (_, None) => None,
            (Field::Literal | Field::MoveSource { .. }, Some(literal @ 0..=0xFF)) => {
                Some(isa::literal_bits(literal as u8).into())
            }
            (Field::MoveSource { target }, Some(number)) => {
                Some(isa::move_as_lda(target, fitting(number)? as i16).into())
            }
            (Field::Displacement { .. }, Some(number)) => Some(fitting(number)? & 0xFFFF),
            (_, Some(number)) => fitting(number),
        }
    }

    /// What to store for a `number` that is too wide, with the warning for it, if the field allows that.
    #[cold]
    pub(crate) fn truncate(self, number: i64, span: Span) -> Option<(i64, Message)> {
        match (self, number) {
            (Field::Displacement { is_signed: true, .. }, 0x8000..=0xFFFF) => {
                Some((number, messages::displacement_wraps(span, number, number as i16)))
            }
            (Field::Displacement { truncates: true, .. }, _) => {
                Some((number & 0xFFFF, messages::displacement_truncated(span, number, number as i16)))
            }
            (Field::Data(size), _) => {
                let range = self.range();
                let message =
                    messages::data_truncated(span, number, 8 * self.width(), range.start(), range.end());
                Some((
                    number,
                    if size == Integer::Long { message.coded(Code::EXP32BITTRUNC) } else { message },
                ))
            }
            _ => None,
        }
    }

    /// The displacement of a branch at `here` to `target`, if that is a whole number known now.
    #[inline]
    pub(crate) fn longwords_to(target: Value, here: Value) -> Option<i64> {
        target.distance_from(here.plus(4)).filter(|bytes| bytes % 4 == 0).map(|bytes| bytes / 4)
    }
}
