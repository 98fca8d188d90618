//! Which statements are on the page.
//!
//! Most lines of most expansions do nothing but choose among the others: conditions, the parts that those
//! skip, comments. They are left out, unless `.SHOW` lists them.

use crate::journal::{Effect, Marks, Role};
use crate::output::listing::Listing;

pub(super) struct Anchors<'a> {
    listing: &'a Listing<'a>,
    /// For each statement, the index of the last one up to it that is on the page.
    nearest: Vec<usize>,
}

impl<'a> Anchors<'a> {
    pub(super) fn new(listing: &'a Listing<'a>) -> Anchors<'a> {
        let journal = listing.report.journal;
        let mut names_something = vec![false; journal.statements.len()];
        let telling = journal.references.iter().filter(|reference| reference.role != Role::Used);
        for index in telling.filter_map(|reference| journal.index_of(reference.statement)) {
            names_something[index] = true;
        }
        let matters = |index: usize| {
            !listing.statement(index).marks.contains(Marks::EXPANDED)
                || listing.showing[index].line
                || names_something[index]
                || listing
                    .events(index..index + 1)
                    .iter()
                    .any(|it| !matches!(it.effect, Effect::Evaluated(_)))
                || !listing.messages_of(index..index + 1).is_empty()
                || listing.opens(index)
        };
        let mut last = 0;
        let nearest = listing.indexes().map(|index| {
            last = if matters(index) { index } else { last };
            last
        });
        Anchors { listing, nearest: nearest.collect() }
    }

    pub(super) fn is_on_page(&self, index: usize) -> bool {
        self.nearest[index] == index
    }

    /// The number of the statement that stands for this one on the page.
    pub(super) fn of(&self, number: u32) -> Option<u32> {
        Some(self.listing.statement(self.nearest[self.listing.report.journal.index_of(number)?]).number)
    }
}
