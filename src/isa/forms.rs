//! The instruction formats, as constructors for the rows of the table.

use super::Access::{Modify, Read, Write};
use super::Bank::{Floating, Integer};
use super::{Access, Bank, Extension, Fields, Instruction, OperandKind, Qualifiers, Shape};

const fn register(bank: Bank, fields: Fields, access: Access) -> OperandKind {
    OperandKind::Register { bank, fields, access }
}

pub(super) const RA: OperandKind = register(Integer, Fields::A, Read);
pub(super) const RB: OperandKind = register(Integer, Fields::B, Read);
pub(super) const FA: OperandKind = register(Floating, Fields::A, Read);
pub(super) const FB: OperandKind = register(Floating, Fields::B, Read);
pub(super) const FA_AND_FB: OperandKind = register(Floating, Fields::A_AND_B, Read);
pub(super) const TO_RA: OperandKind = register(Integer, Fields::A, Write);
pub(super) const TO_RC: OperandKind = register(Integer, Fields::C, Write);
pub(super) const TO_FA: OperandKind = register(Floating, Fields::A, Write);
pub(super) const TO_FB: OperandKind = register(Floating, Fields::B, Write);
pub(super) const TO_FC: OperandKind = register(Floating, Fields::C, Write);
pub(super) const FC: OperandKind = register(Floating, Fields::C, Read);
pub(super) const RB_OR_LITERAL: OperandKind = OperandKind::RegisterOrLiteral;
const SOURCE: OperandKind = OperandKind::Address { access: Read, high: false };
const DESTINATION: OperandKind = OperandKind::Address { access: Write, high: false };

pub(super) const LOAD: &[OperandKind] = &[TO_RA, SOURCE];
pub(super) const LOAD_HIGH: &[OperandKind] = &[TO_RA, OperandKind::Address { access: Read, high: true }];
pub(super) const STORE: &[OperandKind] = &[RA, DESTINATION];
pub(super) const STORE_CONDITIONAL: &[OperandKind] = &[register(Integer, Fields::A, Modify), DESTINATION];
pub(super) const LOAD_FLOATING: &[OperandKind] = &[TO_FA, SOURCE];
pub(super) const STORE_FLOATING: &[OperandKind] = &[FA, DESTINATION];
pub(super) const LINK: &[OperandKind] = &[TO_RA, OperandKind::Target { far: true }];
pub(super) const TEST: &[OperandKind] = &[RA, OperandKind::Target { far: false }];
pub(super) const TEST_FLOATING: &[OperandKind] = &[FA, OperandKind::Target { far: false }];
pub(super) const MOVE_IF: &[OperandKind] = &[RA, RB_OR_LITERAL, register(Integer, Fields::C, Modify)];
pub(super) const MOVE_IF_FLOATING: &[OperandKind] = &[FA, FB, register(Floating, Fields::C, Modify)];

const ALL_FIELDS: u32 = Fields::A.holding(31) | Fields::B.holding(31) | Fields::C.holding(31);

const fn instruction(
    name: &'static str,
    opcode: u32,
    rest: u32,
    operands: &'static [OperandKind],
) -> Instruction {
    let word = opcode << 26 | rest;
    Instruction {
        name,
        word,
        operands: &[],
        qualifiers: Qualifiers::NONE,
        shape: Shape::Fixed,
        extension: None,
    }
    .taking(operands)
}

/// The memory and branch formats.
pub(super) const fn plain(name: &'static str, opcode: u32, operands: &'static [OperandKind]) -> Instruction {
    instruction(name, opcode, 0, operands)
}

pub(super) const fn jump(name: &'static str, kind: u32, shape: Shape) -> Instruction {
    instruction(name, 0x1A, kind << 14, &[TO_RA, OperandKind::Base, OperandKind::Hint]).shaped(shape)
}

pub(super) const fn miscellaneous(
    name: &'static str,
    function: u32,
    operands: &'static [OperandKind],
) -> Instruction {
    instruction(name, 0x18, Fields::A_AND_B.holding(31) | function, operands)
}

pub(super) const fn operate(name: &'static str, opcode: u32, function: u32) -> Instruction {
    operate_on(name, opcode, function, &[RA, RB_OR_LITERAL, TO_RC])
}

pub(super) const fn floating(name: &'static str, opcode: u32, function: u32) -> Instruction {
    operate_on(name, opcode, function, &[FA, FB, TO_FC])
}

pub(super) const fn convert(name: &'static str, opcode: u32, function: u32) -> Instruction {
    operate_on(name, opcode, function, &[FB, TO_FC])
}

/// The integer and floating operate formats, with operands other than the usual three.
pub(super) const fn operate_on(
    name: &'static str,
    opcode: u32,
    function: u32,
    operands: &'static [OperandKind],
) -> Instruction {
    instruction(name, opcode, ALL_FIELDS | function << 5, operands)
}

pub(super) const fn pal(name: &'static str, function: u32) -> Instruction {
    instruction(name, 0, function, &[])
}

pub(super) const fn reserved(name: &'static str, opcode: u32) -> Instruction {
    instruction(name, opcode, 0, &[OperandKind::Function])
}

impl Instruction {
    /// Clears the fields that `operands` fill.
    const fn taking(mut self, operands: &'static [OperandKind]) -> Instruction {
        let mut index = 0;
        while index < operands.len() {
            self.word &= !match operands[index] {
                OperandKind::Register { fields, .. } => fields.holding(31),
                OperandKind::RegisterOrLiteral | OperandKind::MoveSource | OperandKind::Base => {
                    Fields::B.holding(31)
                }
                _ => 0,
            };
            index += 1;
        }
        self.operands = operands;
        self
    }

    pub(super) const fn qualified(mut self, qualifiers: Qualifiers) -> Instruction {
        self.qualifiers = qualifiers;
        self
    }

    pub(super) const fn needs(mut self, extension: Extension) -> Instruction {
        self.extension = Some(extension);
        self
    }

    pub(super) const fn shaped(mut self, shape: Shape) -> Instruction {
        self.shape = shape;
        self
    }

    /// Fixes the bits under `mask`, for an instruction with an implied operand.
    pub(super) const fn with_bits(mut self, mask: u32, bits: u32) -> Instruction {
        self.word = self.word & !mask | bits;
        self
    }
}
