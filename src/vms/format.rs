//! The numbers of the object language, for the reader and the writer alike. The names are DEC's.
//!
//! A file is a series of records, and each has a type and a size ahead of it. So has each entry in a
//! record of symbols, and each command in a record of contents. All numbers are little-endian.

use crate::layout::{Attributes, Operator};

/// The bytes of a type and a size. The size counts them.
pub(crate) const HEADER_SIZE: usize = 4;
pub(crate) const STRUCTURE_LEVEL: u8 = 2;
pub(crate) const LARGEST_ALIGNMENT: u8 = 16;

/// The psect of the descriptor that mar64 adds when `.END` names a plain label.
pub(crate) const TRANSFER_PSECT: &[u8] = b"MAR64$TRANSFER";
/// The first quadword of that descriptor: a null frame, with the flags NATIVE and NO_JACKET.
pub(crate) const NULL_FRAME: [u8; 8] = 0x3008u64.to_le_bytes();

pub(crate) mod record {
    /// A module header.
    pub(crate) const EMH: u16 = 8;
    /// The end of a module.
    pub(crate) const EEOM: u16 = 9;
    /// Psects and global symbols.
    pub(crate) const EGSD: u16 = 10;
    /// Commands that store the contents.
    pub(crate) const ETIR: u16 = 11;
    /// Commands that store the debugger's tables.
    pub(crate) const EDBG: u16 = 12;
    /// Commands that store the traceback table.
    pub(crate) const ETBT: u16 = 13;
}

/// The kinds of EMH record.
pub(crate) mod header {
    pub(crate) const MAIN: u16 = 0;
    pub(crate) const LANGUAGE: u16 = 1;
}

/// The kinds of entry in an EGSD record.
pub(crate) mod entry {
    pub(crate) const PSECT: u16 = 0;
    pub(crate) const SYMBOL: u16 = 1;
    /// A request that the linker compare a version among modules.
    pub(crate) const IDENT_CHECK: u16 = 2;
}

pub(crate) mod psect_flag {
    pub(crate) const REL: u16 = 0x8;
    pub(crate) const SHR: u16 = 0x20;
    /// Nothing is stored in the psect.
    pub(crate) const NOMOD: u16 = 0x400;
}

/// The attributes that have a flag of the same sense. `ABS` is the lack of [`psect_flag::REL`].
const ATTRIBUTE_FLAGS: [(Attributes, u16); 7] = [
    (Attributes::PIC, 0x1),
    (Attributes::OVR, 0x4),
    (Attributes::GBL, 0x10),
    (Attributes::SHR, psect_flag::SHR),
    (Attributes::EXE, 0x40),
    (Attributes::RD, 0x80),
    (Attributes::WRT, 0x100),
];

/// The flags of a relocatable psect.
pub(crate) fn flags_of(attributes: Attributes) -> u16 {
    let present = ATTRIBUTE_FLAGS.iter().filter(|(attribute, _)| attributes.contains(*attribute));
    present.fold(psect_flag::REL, |flags, (_, flag)| flags | flag)
}

pub(crate) fn attributes_of(flags: u16) -> Attributes {
    ATTRIBUTE_FLAGS.iter().filter(|(_, flag)| flags & flag != 0).map(|&(attribute, _)| attribute).collect()
}

pub(crate) mod symbol_flag {
    pub(crate) const WEAK: u16 = 0x1;
    /// A definition, and not a reference.
    pub(crate) const DEF: u16 = 0x2;
    /// An address, and not a number.
    pub(crate) const REL: u16 = 0x8;
    /// A tentative definition, as C makes for a variable with no initial value.
    pub(crate) const COMM: u16 = 0x10;
    /// A procedure.
    pub(crate) const NORM: u16 = 0x40;
    /// The value needs more than 32 bits.
    pub(crate) const QUAD_VAL: u16 = 0x80;
}

/// The commands of the linker's stack machine: STA pushes, STO and STC store, OPR computes.
pub(crate) mod command {
    pub(crate) const STA_GBL: u16 = 0;
    pub(crate) const STA_LW: u16 = 1;
    pub(crate) const STA_QW: u16 = 2;
    /// Pushes a psect's address plus an offset.
    pub(crate) const STA_PQ: u16 = 3;

    pub(crate) const STO_B: u16 = 50;
    pub(crate) const STO_W: u16 = 51;
    pub(crate) const STO_LW: u16 = 52;
    pub(crate) const STO_QW: u16 = 53;
    /// Stores its bytes as many times as the stack says.
    pub(crate) const STO_IMMR: u16 = 54;
    pub(crate) const STO_GBL: u16 = 55;
    /// Stores a procedure's code address.
    pub(crate) const STO_CA: u16 = 56;
    /// Stores what STA_PQ pushed, in a quadword.
    pub(crate) const STO_OFF: u16 = 59;
    pub(crate) const STO_IMM: u16 = 61;
    pub(crate) const STO_GBL_LW: u16 = 62;

    pub(crate) const OPR_NOP: u16 = 100;
    pub(crate) const OPR_ADD: u16 = 101;
    pub(crate) const OPR_SUB: u16 = 102;
    pub(crate) const OPR_MUL: u16 = 103;
    pub(crate) const OPR_DIV: u16 = 104;
    pub(crate) const OPR_AND: u16 = 105;
    pub(crate) const OPR_IOR: u16 = 106;
    pub(crate) const OPR_EOR: u16 = 107;
    pub(crate) const OPR_NEG: u16 = 108;
    pub(crate) const OPR_COM: u16 = 109;
    /// Alone among the operators, it has its left operand on top.
    pub(crate) const OPR_ASH: u16 = 111;

    /// Pops the location of the next store.
    pub(crate) const CTL_SETRB: u16 = 150;
    /// Adds to that location.
    pub(crate) const CTL_AUGRB: u16 = 151;
    /// Gives a number to the location in the traceback table.
    pub(crate) const CTL_DFLOC: u16 = 152;

    /// Stores a linkage pair.
    pub(crate) const STC_LP_PSB: u16 = 201;
    /// Stores a psect's address plus an offset, in a quadword of the linkage section.
    pub(crate) const STC_PS: u16 = 204;
    /// The first and last of the commands that allow the linker to shorten a call, which works as it is.
    pub(crate) const STC_NOP_GBL: u16 = 205;
    pub(crate) const STC_NBH_PS: u16 = 214;
}

pub(crate) fn command_for(operator: Operator) -> u16 {
    match operator {
        Operator::Add => command::OPR_ADD,
        Operator::Subtract => command::OPR_SUB,
        Operator::Multiply => command::OPR_MUL,
        Operator::Divide => command::OPR_DIV,
        Operator::And => command::OPR_AND,
        Operator::Or => command::OPR_IOR,
        Operator::Xor => command::OPR_EOR,
        Operator::Shift => command::OPR_ASH,
    }
}

pub(crate) fn operator_of(command: u16) -> Option<Operator> {
    use Operator::{Add, And, Divide, Multiply, Or, Shift, Subtract, Xor};
    let operators = [Add, Subtract, Multiply, Divide, And, Or, Xor, Shift];
    operators.into_iter().find(|&operator| command_for(operator) == command)
}

/// What an EEOM record says of the compilation.
pub(crate) mod status {
    pub(crate) const SUCCESS: u16 = 0;
    pub(crate) const WARNINGS: u16 = 1;
}
