//! The Alpha instruction set, through EV6, as tables. Nothing here knows about source text.
//!
//! An [`Instruction`] is a word with its operand fields clear, and a list of the [`OperandKind`]s that
//! fill them. Encoding, operand checks, the cross-reference and spelling hints all read that list.

mod behaviour;
mod disassemble;
mod forms;
mod qualifiers;
mod table;

use std::fmt;

pub(crate) use behaviour::*;
pub(crate) use disassemble::disassemble;
pub(crate) use qualifiers::{QualifierError, Qualifiers};
pub(crate) use table::INSTRUCTIONS;

pub(crate) const ZERO_REGISTER: u8 = 31;

/// `BIS R31, R31, R31`.
pub(crate) const NOP: u32 = 0x47FF_041F;

#[derive(Clone, Copy)]
pub(crate) struct Instruction {
    pub(crate) name: &'static str,
    /// Everything but the operands. Register fields that no operand fills hold 31.
    pub(crate) word: u32,
    pub(crate) operands: &'static [OperandKind],
    pub(crate) qualifiers: Qualifiers,
    pub(crate) shape: Shape,
    /// What a processor must have for it, beyond the base architecture.
    pub(crate) extension: Option<Extension>,
}

/// The extensions of the architecture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extension {
    /// Bytes and words.
    Bwx,
    /// Motion video.
    Mvi,
    /// Square roots, and moves between the two banks of registers.
    Fix,
    /// Counts of bits.
    Cix,
}

impl Extension {
    pub(crate) fn name(self) -> String {
        format!("{self:?}").to_ascii_uppercase()
    }
}

/// Which operands may be left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// None.
    Fixed,
    /// The first, a register, which is then R31.
    OptionalFirst,
    /// The last, a register, which is then R31.
    OptionalLast,
    /// All but the first, a register, which then stands for them too.
    OneForAll,
    /// `Ra, (Rb), hint`: the hint, and Ra unless the jump exists to link.
    Jump { links: bool },
    /// As for a jump, and Rb too.
    Return,
}

/// What one operand is, and where it goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OperandKind {
    Register {
        bank: Bank,
        fields: Fields,
        access: Access,
    },
    /// An integer register in Rb, or 0 to 255 in its place.
    RegisterOrLiteral,
    /// The source of `MOV`: that, or a signed 16-bit number, which makes the instruction an `LDA`.
    MoveSource,
    /// `displacement(Rb)`. `high` is for `LDAH`.
    Address {
        access: Access,
        high: bool,
    },
    /// `(Rb)`, with no displacement.
    Base,
    /// The target of a branch. `far` if the linker may supply it.
    Target {
        far: bool,
    },
    /// The 14-bit hint of a jump.
    Hint,
    /// 26 bits: a PALcode function, or the body of a reserved opcode.
    Function,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Read,
    Write,
    /// Conditional moves and conditional stores do both.
    Modify,
}

/// A set of the register fields Ra, Rb and Rc: a 1 at the lowest bit of each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fields(u32);

impl Fields {
    pub(crate) const A: Fields = Fields(1 << 21);
    pub(crate) const B: Fields = Fields(1 << 16);
    pub(crate) const C: Fields = Fields(1);
    const A_AND_B: Fields = Fields(Fields::A.0 | Fields::B.0);

    /// The bits that put register `number` in these fields.
    #[inline]
    pub(crate) const fn holding(self, number: u8) -> u32 {
        self.0 * number as u32
    }

    /// The register that `word` has in the first of these fields.
    pub(crate) const fn held_in(self, word: u32) -> u8 {
        (word >> self.0.ilog2() & 31) as u8
    }
}

/// The bits that put `literal` in the place of Rb.
pub(crate) const fn literal_bits(literal: u8) -> u32 {
    (literal as u32) << 13 | 1 << 12
}

/// The bits that change `BIS R31, _, target` into `LDA target, number(R31)`.
pub(crate) fn move_as_lda(target: u8, number: i16) -> u32 {
    const LDA: u32 = 0x08 << 26;
    let bis = NOP ^ Fields::B.holding(31) ^ Fields::C.holding(31) | Fields::C.holding(target);
    bis ^ (LDA | Fields::A.holding(target) | Fields::B.holding(31) | u32::from(number as u16))
}

/// Its value is the [index](Register::index) of its first register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bank {
    Integer = 0,
    Floating = 32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Register {
    pub(crate) bank: Bank,
    pub(crate) number: u8,
}

impl Register {
    /// The register that `name` stands for until a program says otherwise, in either letter case.
    pub(crate) fn predefined(name: &[u8]) -> Option<Register> {
        let digit = |byte: u8| byte - b'0';
        let (bank, number) = match name.to_ascii_uppercase()[..] {
            [b'F', b'P'] => (b'R', 29),
            [b'S', b'P'] => (b'R', 30),
            [bank, units @ b'0'..=b'9'] => (bank, digit(units)),
            [bank, tens @ b'1'..=b'3', units @ b'0'..=b'9'] => (bank, 10 * digit(tens) + digit(units)),
            _ => return None,
        };
        let bank = [(b'R', Bank::Integer), (b'F', Bank::Floating)].into_iter().find(|it| it.0 == bank)?.1;
        (number < 32).then_some(Register { bank, number })
    }

    /// 0 to 31 for the integer registers, 32 to 63 for the floating ones.
    pub(crate) fn index(self) -> u8 {
        self.number + self.bank as u8
    }

    #[inline]
    pub(crate) fn from_index(index: u8) -> Register {
        Register { bank: if index < 32 { Bank::Integer } else { Bank::Floating }, number: index % 32 }
    }
}

impl fmt::Display for Register {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", if self.bank == Bank::Integer { 'R' } else { 'F' }, self.number)
    }
}

impl Instruction {
    /// The function code, if this is a PALcode call by name.
    pub(crate) fn pal_function(&self) -> Option<u32> {
        (self.word >> 26 == 0 && self.operands.is_empty()).then_some(self.word)
    }

    /// The operands as the architecture handbook writes them, such as `Ra, Rb or #literal, Rc`.
    pub(crate) fn synopsis(&self) -> String {
        let describe = |operand: &OperandKind| match *operand {
            OperandKind::Register { bank, fields, .. } => {
                let field =
                    [(Fields::A, 'a'), (Fields::C, 'c')].into_iter().find(|&(known, _)| known == fields);
                format!(
                    "{}{}",
                    if bank == Bank::Integer { 'R' } else { 'F' },
                    field.map_or('b', |(_, letter)| letter)
                )
            }
            OperandKind::RegisterOrLiteral | OperandKind::MoveSource => "Rb or #literal".into(),
            OperandKind::Address { .. } => "displacement(Rb)".into(),
            OperandKind::Base => "(Rb)".into(),
            OperandKind::Target { .. } => "label".into(),
            OperandKind::Hint => "hint".into(),
            OperandKind::Function => "function".into(),
        };
        let operands: Vec<String> = self.operands.iter().map(describe).collect();
        format!("{} {}", self.name, operands.join(", ")).trim_end().to_owned()
    }
}
