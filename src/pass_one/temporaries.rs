//! Temporary labels: the name that `10$` stands for at each place.
//!
//! Each block has its own `10$`. A bare `.RESTORE_PSECT` or a descriptor directive does not end a
//! block, but divides it into parts. A part may define a number again, and a number that it does not
//! define is that of another part.

use foldhash::HashMap;

use crate::journal::Journal;
use crate::names::{Name, Names};
use crate::symbols::{Flags, Kind, SymbolTable};

/// The stretch of source within which a temporary label is visible.
#[derive(Clone, Copy, Default)]
pub(super) struct LabelBlock {
    first_part: u32,
    part: u32,
    /// `.ENABLE LOCAL_BLOCK` holds it open through labels and `.PSECT`s.
    is_held: bool,
}

/// A part of a block, and a label's number.
type Key = (u32, u16);

#[derive(Default)]
pub(super) struct Temporaries {
    block: LabelBlock,
    parts_begun: u32,
    /// How many times `LOCAL_BLOCK` has been enabled or disabled.
    hold_changes: u32,
    names: HashMap<Key, Name>,
    /// The latest definition of each number in the later parts of a block, under its first part.
    latest: HashMap<Key, Name>,
    /// The labels mentioned in the later parts of a block, in order, under its first part.
    in_later_parts: HashMap<Key, Vec<Name>>,
    /// The first part of the routine that is open.
    routine: Option<u32>,
    /// The labels mentioned inside routines, under the routine's first part.
    in_routines: Vec<(Key, Name)>,
}

impl Temporaries {
    pub(super) fn block(&self) -> LabelBlock {
        self.block
    }

    pub(super) fn resume_block(&mut self, block: LabelBlock) {
        self.block = block;
    }

    #[inline]
    pub(super) fn end_block(&mut self) {
        if !self.block.is_held {
            self.divide_block();
            self.block.first_part = self.block.part;
        }
    }

    #[inline]
    pub(super) fn divide_block(&mut self) {
        if !self.block.is_held {
            self.parts_begun += 1;
            self.block.part = self.parts_begun;
        }
    }

    /// `.ENABLE LOCAL_BLOCK` starts a block and holds it; `.DISABLE` only lets go.
    pub(super) fn hold_block(&mut self, holds: bool) {
        self.hold_changes += 1;
        self.block.is_held = false;
        if holds {
            self.end_block();
            self.block.is_held = true;
        }
    }

    /// The number of the current part.
    pub(super) fn block_number(&self) -> u32 {
        self.block.part
    }

    /// How many parts have been begun, in all blocks.
    pub(super) fn blocks_begun(&self) -> u32 {
        self.parts_begun
    }

    /// Whether the block is held, and how many directives have had a say in that.
    pub(super) fn holds(&self) -> (bool, u32) {
        (self.block.is_held, self.hold_changes)
    }

    /// Every label that has been mentioned, with its part and its number.
    pub(super) fn iter(&self) -> impl Iterator<Item = (Key, Name)> {
        self.names.iter().map(|(&key, &name)| (key, name))
    }

    pub(super) fn set_routine(&mut self, is_open: bool) {
        self.routine = is_open.then_some(self.block.part);
    }

    /// The name that `number$` has in the current part, whether or not that defines it.
    pub(super) fn name(&mut self, number: u16, names: &Names, symbols: &mut SymbolTable) -> Name {
        let LabelBlock { first_part, part, .. } = self.block;
        *self.names.entry((part, number)).or_insert_with(|| {
            let name = names.temporary(number);
            symbols.entry(name).flags = Flags::TEMPORARY;
            self.in_routines.extend(self.routine.map(|routine| ((routine, number), name)));
            if part != first_part {
                self.in_later_parts.entry((first_part, number)).or_default().push(name);
            }
            name
        })
    }

    /// The same, for a label that is about to be defined.
    pub(super) fn name_to_define(&mut self, number: u16, names: &Names, symbols: &mut SymbolTable) -> Name {
        let name = self.name(number, names, symbols);
        if self.block.part != self.block.first_part {
            self.latest.insert((self.block.first_part, number), name);
        }
        name
    }

    /// The `number$` that the block has defined so far.
    pub(super) fn defined(&self, number: u16, symbols: &SymbolTable) -> Option<Name> {
        let (here, first) = ((self.block.part, number), (self.block.first_part, number));
        let candidates = [self.names.get(&here), self.latest.get(&first), self.names.get(&first)];
        candidates.into_iter().flatten().copied().find(|&name| is_defined(symbols, name))
    }

    /// Gives each label that its own part lacks the meaning that it has nearby.
    pub(super) fn finish(&mut self, symbols: &mut SymbolTable, journal: &Journal) {
        self.share_within_routines(symbols, journal);
        self.share_within_blocks(symbols, journal);
    }

    /// A number that a routine defines once is known all through it. Real code needs this: DEC's
    /// `$ROUTINE` seems to make the whole routine one block.
    fn share_within_routines(&mut self, symbols: &mut SymbolTable, journal: &Journal) {
        self.in_routines.sort_unstable();
        for alike in self.in_routines.chunk_by(|a, b| a.0 == b.0) {
            let mut defined = alike.iter().map(|&(_, name)| name).filter(|&name| is_defined(symbols, name));
            if let (Some(only), None) = (defined.next(), defined.next()) {
                alike.iter().for_each(|&(_, name)| share(only, name, symbols, journal));
            }
        }
    }

    /// A part takes the nearest definition ahead of it, or else the first one after it.
    fn share_within_blocks(&self, symbols: &mut SymbolTable, journal: &Journal) {
        for (first_part, later) in &self.in_later_parts {
            let alike = self.names.get(first_part).into_iter().chain(later).copied();
            let Some(mut nearest) = alike.clone().find(|&name| is_defined(symbols, name)) else { continue };
            for name in alike {
                if is_defined(symbols, name) {
                    nearest = name;
                } else {
                    share(nearest, name, symbols, journal);
                }
            }
        }
    }
}

fn is_defined(symbols: &SymbolTable, name: Name) -> bool {
    symbols.get(name).kind != Kind::Undefined
}

/// Makes `name` stand for the label `defined`.
fn share(defined: Name, name: Name, symbols: &mut SymbolTable, journal: &Journal) {
    *symbols.entry(name) = *symbols.get(defined);
    journal.alias(name, defined);
}
