//! Fixups: fields whose values were unknown when their bytes were laid down.
//!
//! In `BEQ R1, DONE` the label may come later. Pass one leaves the displacement zero and records a
//! [`Fixup`]; pass two patches it, makes it a relocation, or reports it. Pass one also hands over any
//! value that it knows but cannot simply store, so that each rule about fields is applied in one
//! place. A fixup never changes a size, so pass one's offsets are final.

mod bases;
mod field;

use std::ops::Range;

use foldhash::HashMap;

pub(crate) use bases::{Bases, BasesId};
pub(crate) use field::{Field, HintUse};

use crate::budget::Budget;
use crate::layout::{PsectId, Slot};
use crate::source::{Site, Span};
use crate::symbols::Term;

pub(crate) struct Fixup {
    pub(crate) field: Field,
    pub(crate) psect: PsectId,
    /// Of the field, in its psect.
    pub(crate) offset: u32,
    /// The datum that holds the field, and how far into that the field lies.
    pub(crate) slot: Slot,
    pub(crate) within: u32,
    pub(crate) terms: Range<u32>,
    pub(crate) site: Site,
    pub(crate) span: Span,
}

#[derive(Default)]
pub(crate) struct Fixups {
    list: Vec<Fixup>,
    /// The expressions of all the fixups, end to end. Pass one also uses the far end as scratch.
    pub(crate) terms: Vec<Term>,
    /// For each datum that has been replaced, how many fixups there were at the time.
    replaced: HashMap<(PsectId, Slot), usize>,
}

impl Fixups {
    #[inline]
    pub(crate) fn push(&mut self, fixup: Fixup) {
        self.list.push(fixup);
    }

    /// A new datum has taken the place of an old one, whose fixups go with it.
    pub(crate) fn cancel(&mut self, psect: PsectId, slot: Slot, budget: &Budget) {
        if self.replaced.insert((psect, slot), self.list.len()).is_none() {
            budget.hold(2 * size_of::<((PsectId, Slot), usize)>());
        }
    }

    #[inline]
    pub(crate) fn expression(&self, terms: &Range<u32>) -> &[Term] {
        &self.terms[terms.start as usize..terms.end as usize]
    }

    /// Each fixup with its expression, and whether its datum still stands.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&Fixup, &[Term], bool)> {
        self.list.iter().enumerate().map(|(index, fixup)| {
            let stands = self.replaced.is_empty()
                || self
                    .replaced
                    .get(&(fixup.psect, fixup.slot))
                    .is_none_or(|&first_live| index >= first_live);
            (fixup, self.expression(&fixup.terms), stands)
        })
    }
}
