//! Labels: their blocks, their attributes, and their habit of moving with an aligned datum.

use foldhash::HashMap;

use super::Pass;
use super::sections::Need;
use crate::diagnostics::{Outcome, messages};
use crate::journal::Role;
use crate::layout::Value;
use crate::names::Name;
use crate::source::{Line, Span};
use crate::symbols::{Flags, Kind, SymbolTable};
use crate::syntax::{Label, temporary_number};

/// The stretch of source within which a temporary label is visible.
#[derive(Clone, Copy, Default)]
pub(super) struct LabelBlock {
    number: u32,
    /// `.ENABLE LOCAL_BLOCK` holds it open through labels and `.PSECT`s.
    is_held: bool,
}

#[derive(Default)]
pub(super) struct Labels {
    block: LabelBlock,
    blocks_begun: u32,
    temporaries: HashMap<(u32, u16), Name>,
    /// The first block of the routine that is open.
    routine: Option<u32>,
    /// The temporary labels that were mentioned inside routines, each with its routine and number.
    in_routines: Vec<((u32, u16), Name)>,
    /// Labels that nothing has followed yet. Automatic alignment takes them along.
    pending: Vec<Name>,
}

impl Labels {
    pub(super) fn block(&self) -> LabelBlock {
        self.block
    }

    pub(super) fn resume_block(&mut self, block: LabelBlock) {
        self.block = block;
    }

    #[inline]
    pub(super) fn end_block(&mut self) {
        if !self.block.is_held {
            self.blocks_begun += 1;
            self.block.number = self.blocks_begun;
        }
    }

    /// `.ENABLE LOCAL_BLOCK` starts a block and holds it; `.DISABLE` only lets go.
    pub(super) fn hold_block(&mut self, holds: bool) {
        self.block.is_held = false;
        if holds {
            self.end_block();
            self.block.is_held = true;
        }
    }

    pub(super) fn set_routine(&mut self, is_open: bool) {
        self.routine = is_open.then_some(self.block.number);
    }

    /// Lets a temporary label that its block lacks stand for the only one of that number in its routine.
    /// Real code needs this: DEC's `$ROUTINE` seems to make the whole routine one block.
    pub(super) fn share_within_routines(&mut self, symbols: &mut SymbolTable) {
        self.in_routines.sort_unstable();
        for alike in self.in_routines.chunk_by(|a, b| a.0 == b.0) {
            let mut defined = alike
                .iter()
                .map(|&(_, name)| *symbols.get(name))
                .filter(|entry| entry.kind != Kind::Undefined);
            if let (Some(only), None) = (defined.next(), defined.next()) {
                alike.iter().for_each(|&(_, name)| *symbols.entry(name) = only);
            }
        }
    }

    /// Fixes the pending labels where they are.
    #[inline]
    pub(super) fn settle(&mut self) {
        self.pending.clear();
    }

    pub(super) fn footprint(&self) -> usize {
        36 * self.temporaries.len() + size_of_val(&self.pending[..])
    }
}

impl Pass<'_> {
    pub(super) fn define_label(&mut self, line: &Line, label: Label) -> Outcome<()> {
        let name = if label.is_temporary {
            self.temporary_label(temporary_number(line, label.name)?)
        } else {
            self.labels.end_block();
            self.session.name(line, label.name)?
        };
        self.place_name(line, label.name, name, Kind::Label, label.is_global && !label.is_temporary)?;
        if self.aligns_data {
            self.labels.pending.push(name);
        }
        if label.is_temporary && label.is_global {
            Err(messages::global_temporary_label(label.name))
        } else {
            Ok(())
        }
    }

    /// Defines `name`, as a label or a procedure, at the location counter.
    pub(super) fn place_name(
        &mut self,
        line: &Line,
        span: Span,
        name: Name,
        kind: Kind,
        is_global: bool,
    ) -> Outcome<()> {
        self.check_definable(line, span, name, kind)?;
        let here = self.psect_for(line, span, Need::Any).map(|open| {
            open.unmeasured.push(name);
            open.here()
        });
        let entry = self.partial.symbols.entry(name);
        let is_temporary = entry.flags.contains(Flags::TEMPORARY);
        (entry.kind, entry.site) = (Kind::Faulty, self.session.site(line));
        let here = here?;
        entry.kind = kind;
        entry.value = Value { symbol: here.psect.and(Some(name)).filter(|_| !is_temporary), ..here };
        entry.flags |= if is_global { Flags::UNMEASURED | Flags::GLOBAL } else { Flags::UNMEASURED };
        if self.session.journal.is_on() {
            if !is_temporary {
                self.session.journal.reference(line, span, name, Role::Defined);
            }
            self.note_location(line);
        }
        Ok(())
    }

    /// The name that `number$` has in the current block.
    pub(super) fn temporary_label(&mut self, number: u16) -> Name {
        *self.labels.temporaries.entry((self.labels.block.number, number)).or_insert_with(|| {
            let name = self.session.names.temporary(number);
            self.partial.symbols.entry(name).flags = Flags::TEMPORARY;
            self.labels.in_routines.extend(self.labels.routine.map(|routine| ((routine, number), name)));
            name
        })
    }

    /// Moves the pending labels past the padding that has just been added.
    pub(super) fn move_pending_labels(&mut self, location: i64) {
        for name in self.labels.pending.drain(..) {
            self.partial.symbols.entry(name).value.offset = location;
        }
    }

    /// Gives the labels ahead of a statement its type, and the length of one of its items.
    #[inline(always)]
    pub(super) fn measure_labels(&mut self, keyword: Name, length: usize) {
        let Some(open) = self.psects.current_mut() else { return };
        while let Some(name) = open.unmeasured.pop() {
            let entry = self.partial.symbols.entry(name);
            if entry.flags.contains(Flags::UNMEASURED) {
                entry.measure(keyword, length as u32);
            }
        }
    }
}
