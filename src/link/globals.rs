//! The names that modules share: which definition of each counts, and then its value.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::layout::Layout;
use super::reporter::Reporter;
use super::unit::{Export, Unit};
use crate::diagnostics::messages;
use crate::names::Spelling;
use crate::source::{Site, Span};

pub(super) struct Global {
    pub(super) name: Spelling,
    pub(super) is_weak: bool,
    /// The module that defines it, and the key to the definition there.
    pub(super) unit: usize,
    pub(super) index: usize,
    pub(super) value: i64,
    /// The part of that module in which it lies.
    pub(super) part: Option<u32>,
    /// A procedure's first instruction, and the part that holds it.
    pub(super) code: Option<(i64, u32)>,
}

#[derive(Default)]
pub(super) struct Globals {
    /// In order of first definition.
    pub(super) list: Vec<Global>,
    by_name: HashTable<u32>,
    hasher: RandomState,
}

impl Globals {
    /// A strong definition beats a weak one, and of weak ones the first counts.
    pub(super) fn of(units: &[Unit], reporter: &mut Reporter) -> Globals {
        let count = units.iter().map(|unit| unit.exports().count()).sum();
        let mut globals = Globals {
            list: Vec::with_capacity(count),
            by_name: HashTable::with_capacity(count),
            ..Globals::default()
        };
        for (number, unit) in units.iter().enumerate() {
            for export in unit.exports() {
                let Some(earlier) = globals.position(&export.name) else {
                    globals.add(number, export);
                    continue;
                };
                let earlier = &mut globals.list[earlier];
                match (earlier.is_weak, export.is_weak) {
                    (_, true) => {}
                    (true, false) => {
                        (earlier.unit, earlier.index, earlier.is_weak) = (number, export.index, false)
                    }
                    (false, false) => {
                        let first = &units[earlier.unit];
                        let message = messages::defined_twice(Span::STATEMENT, &export.name, &first.file)
                            .about(&export.name);
                        let note =
                            messages::first_definition(Span::STATEMENT, &export.name).about(&export.name);
                        reporter.report_with_note(
                            (unit, unit.definition_site(export.index), message),
                            Some((first, first.definition_site(earlier.index), note)),
                        );
                    }
                }
            }
        }
        globals
    }

    /// Adds a name that has no definition yet.
    pub(super) fn add(&mut self, unit: usize, Export { name, is_weak, index }: Export) {
        let Globals { list, by_name, hasher } = self;
        let rehash = |&position: &u32| hasher.hash_one(&*list[position as usize].name);
        by_name.insert_unique(hasher.hash_one(&*name), list.len() as u32, rehash);
        list.push(Global { name, is_weak, unit, index, value: 0, part: None, code: None });
    }

    pub(super) fn get(&self, name: &[u8]) -> Option<&Global> {
        self.position(name).map(|position| &self.list[position])
    }

    fn position(&self, name: &[u8]) -> Option<usize> {
        let is_it = |&position: &u32| *self.list[position as usize].name == *name;
        self.by_name.find(self.hasher.hash_one(name), is_it).map(|&position| position as usize)
    }

    /// Gives each name its value, now that every part has an address. The result is the undefined names
    /// that some were to be counted from, each with its module and its place.
    pub(super) fn evaluate(
        &mut self,
        units: &[Unit],
        layout: &Layout,
        reporter: &mut Reporter,
    ) -> Vec<(Vec<u8>, usize, Option<Site>)> {
        let (mut bases, mut undefined) = (foldhash::HashMap::default(), Vec::new());
        for (position, global) in self.list.iter_mut().enumerate() {
            let definition = units[global.unit].definition(global.index);
            global.value = layout.address(global.unit, definition.value);
            global.part = definition.value.part.map(|part| part as u32);
            global.code =
                definition.code.and_then(|code| Some((layout.address(global.unit, code), code.part? as u32)));
            bases.extend(definition.base.map(|base| (position, base)));
        }
        let mut dependent: Vec<usize> = bases.keys().copied().collect();
        dependent.sort_unstable();
        for first in dependent {
            // Follow `A == B+4` until a name has its value, then add the offsets in reverse.
            let (mut chain, mut next) = (Vec::new(), Some(first));
            while let Some((position, base)) = next.and_then(|position| bases.remove_entry(&position)) {
                next = self.position(&base);
                chain.push((position, base));
            }
            if let Some((last, base)) = chain.last() {
                let Global { unit, index, .. } = self.list[*last];
                let site = units[unit].definition_site(index);
                if next.is_none() {
                    undefined.push((base.to_vec(), unit, site));
                } else if chain.iter().any(|&(position, _)| Some(position) == next) {
                    reporter.report((&units[unit], site, messages::defined_by_itself(Span::STATEMENT, base)));
                }
            }
            let mut value = next.map_or(0, |position| self.list[position].value);
            for &(position, _) in chain.iter().rev() {
                value = value.wrapping_add(self.list[position].value);
                self.list[position].value = value;
            }
        }
        undefined
    }
}
