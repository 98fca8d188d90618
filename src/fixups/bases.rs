//! Base registers: what `.BASE` says that each holds, now and at earlier instructions.

use std::ops::Range;

use crate::budget::Budget;
use crate::isa::ZERO_REGISTER;
use crate::layout::Value;

/// The bases that were in force at some instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BasesId(u32);

/// A register and its value.
type Base = (u8, Value);

#[derive(Default)]
pub(crate) struct Bases {
    /// In order of register.
    current: Vec<Base>,
    /// A table is copied here only when an instruction needs it, and then once.
    kept: Vec<Base>,
    /// With each, whether a register was faulty then.
    tables: Vec<(Range<usize>, bool)>,
    /// A bit for each register whose last `.BASE` had an error.
    faulty: u32,
    is_current_kept: bool,
}

impl Bases {
    pub(crate) fn set(&mut self, register: u8, value: Option<Value>, is_faulty: bool) {
        self.faulty = self.faulty & !(1 << register) | u32::from(is_faulty) << register;
        self.current.retain(|&(other, _)| other != register);
        let index = self.current.partition_point(|&(other, _)| other < register);
        self.current.splice(index..index, value.map(|value| (register, value)));
        self.is_current_kept = false;
    }

    /// A `.BASE` had an error, and did not say which register it was about.
    pub(crate) fn note_unknown_fault(&mut self) {
        self.set(ZERO_REGISTER, None, true);
    }

    /// What `register` is declared to hold now.
    pub(crate) fn value(&self, register: u8) -> Option<Value> {
        self.current.iter().find(|&&(other, _)| other == register).map(|&(_, value)| value)
    }

    pub(crate) fn keep_current(&mut self, budget: &Budget) -> BasesId {
        if !std::mem::replace(&mut self.is_current_kept, true) {
            self.tables.push((self.kept.len()..self.kept.len() + self.current.len(), self.faulty != 0));
            budget.hold(size_of_val(&self.current[..]));
            self.kept.extend_from_slice(&self.current);
        }
        BasesId(self.tables.len() as u32 - 1)
    }

    /// Whether a `.BASE` with an error was in force, which would explain an address out of reach.
    pub(crate) fn had_fault(&self, id: BasesId) -> bool {
        self.tables[id.0 as usize].1
    }

    /// A bit for each register that is a base now, R31 aside.
    pub(crate) fn mask(&self) -> u32 {
        self.current.iter().fold(0, |mask, (register, _)| mask | 1 << register)
    }

    /// The distance to `address` from each base that has one, in the order in which they are tried.
    pub(crate) fn distances(&self, id: BasesId, address: Value) -> impl Iterator<Item = (u8, i64)> {
        let table = self.kept[self.tables[id.0 as usize].0.clone()]
            .iter()
            .copied()
            .chain([(ZERO_REGISTER, Value::absolute(0))]);
        table.filter_map(move |(register, base)| Some((register, address.distance_from(base)?)))
    }

    /// The first base that reaches `address`, and the displacement from it.
    pub(crate) fn reach(&self, id: BasesId, address: Value) -> Option<(u8, i16)> {
        self.distances(id, address)
            .find_map(|(register, distance)| Some((register, distance.try_into().ok()?)))
    }
}
