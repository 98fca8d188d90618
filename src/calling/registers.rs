//! The roles of the registers, and sets of them.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use crate::isa::{Bank, Register};

pub(super) const fn integer(number: u8) -> Register {
    Register { bank: Bank::Integer, number }
}

pub(super) const fn floating(number: u8) -> Register {
    Register { bank: Bank::Floating, number }
}

/// The argument information.
pub(super) const AI: Register = integer(25);
/// The return address.
pub(super) const RA: Register = integer(26);
/// The procedure value: the address of the callee's descriptor.
pub(super) const PV: Register = integer(27);
/// Any call may destroy it, even on the way in.
pub(super) const VOLATILE: Register = integer(28);
pub(super) const FP: Register = integer(29);
pub(super) const SP: Register = integer(30);
pub(super) const ZERO: Register = integer(31);

pub(super) const FIRST_ARGUMENT: u8 = 16;
pub(super) const REGISTER_ARGUMENTS: usize = 6;
pub(super) const MOST_ARGUMENTS: usize = 255;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct RegisterSet(u64);

impl RegisterSet {
    pub(super) const EMPTY: RegisterSet = RegisterSet(0);
    pub(super) const INTEGERS: RegisterSet = RegisterSet(0xFFFF_FFFF);
    /// R2 to R15, FP, and F2 to F9.
    pub(super) const PRESERVED: RegisterSet = RegisterSet(0x3FC_2000_FFFC);
    /// The integer registers that a callee need not preserve.
    pub(super) const SCRATCH: RegisterSet = RegisterSet(0x1FFF_0003);
    /// R0 and R1.
    pub(super) const RESULTS: RegisterSet = RegisterSet(3);

    pub(super) fn of(registers: impl IntoIterator<Item = Register>) -> RegisterSet {
        registers.into_iter().fold(RegisterSet::EMPTY, BitOr::bitor)
    }

    pub(super) fn contains(self, register: Register) -> bool {
        self.0 >> register.index() & 1 != 0
    }

    pub(super) fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub(super) fn len(self) -> i64 {
        self.0.count_ones().into()
    }

    pub(super) fn in_bank(self, bank: Bank) -> RegisterSet {
        if bank == Bank::Integer { self & RegisterSet::INTEGERS } else { self - RegisterSet::INTEGERS }
    }

    /// A bit for each member in `bank`, by its number.
    pub(super) fn mask(self, bank: Bank) -> u32 {
        (self.0 >> Register { bank, number: 0 }.index()) as u32
    }

    pub(super) fn lowest(self) -> Option<Register> {
        (!self.is_empty()).then(|| Register::from_index(self.0.trailing_zeros() as u8))
    }

    /// The integer registers by rising number, and then the floating ones.
    pub(super) fn iter(mut self) -> impl Iterator<Item = Register> {
        std::iter::from_fn(move || self.lowest().inspect(|&lowest| self = self - lowest))
    }
}

impl From<Register> for RegisterSet {
    fn from(register: Register) -> RegisterSet {
        RegisterSet(1 << register.index())
    }
}

impl<T: Into<RegisterSet>> BitOr<T> for RegisterSet {
    type Output = RegisterSet;

    fn bitor(self, other: T) -> RegisterSet {
        RegisterSet(self.0 | other.into().0)
    }
}

impl<T: Into<RegisterSet>> BitOrAssign<T> for RegisterSet {
    fn bitor_assign(&mut self, other: T) {
        *self = *self | other;
    }
}

impl BitAnd for RegisterSet {
    type Output = RegisterSet;

    fn bitand(self, other: RegisterSet) -> RegisterSet {
        RegisterSet(self.0 & other.0)
    }
}

impl<T: Into<RegisterSet>> Sub<T> for RegisterSet {
    type Output = RegisterSet;

    fn sub(self, other: T) -> RegisterSet {
        RegisterSet(self.0 & !other.into().0)
    }
}

pub(super) fn standard_names() -> impl Iterator<Item = (String, Register)> {
    let arguments = |prefix: &'static str, bank| {
        (0..REGISTER_ARGUMENTS as u8)
            .map(move |n| (format!("{prefix}{n}"), Register { bank, number: FIRST_ARGUMENT + n }))
    };
    let others = [("$AI", AI), ("$RA", RA), ("$PV", PV), ("$FP", FP), ("$SP", SP)];
    let others = others.map(|(name, register)| (name.to_owned(), register));
    arguments("$IA", Bank::Integer).chain(arguments("$FA", Bank::Floating)).chain(others)
}
