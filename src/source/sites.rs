//! Lines remembered after they are gone, so that a later message can still show them.

use std::cell::{Ref, RefCell};
use std::ops::Range;

use super::{FrameKind, Line, Position};
use crate::budget::Budget;

/// A remembered line. Labels and fixups each hold one, so it is small.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Site {
    pub(crate) statement: u32,
    /// For a plain line of a main source, its position; otherwise [`Site::RECORDED`] and an index.
    origin: u32,
}

impl Site {
    /// For what has no site yet.
    pub(crate) const NONE: Site = Site { statement: 0, origin: 0 };
    const RECORDED: u32 = 1 << 31;

    /// The user's own line, without the chain from there to `line`. Unlike [`SiteTable::site`], this stores nothing.
    #[inline]
    pub(crate) fn of_user(line: &Line) -> Site {
        Site { statement: line.statement, origin: line.user_position().0 }
    }

    /// Where `line` was written, likewise without its chain.
    pub(crate) fn of_line(line: &Line) -> Site {
        Site { statement: line.statement, origin: line.position.0 }
    }

    fn record_index(self) -> Option<usize> {
        (self.origin & Site::RECORDED != 0).then_some((self.origin & !Site::RECORDED) as usize)
    }
}

/// One line of the chain that leads to a [`Site`].
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub(crate) position: Position,
    pub(crate) user_position: Position,
    pub(crate) supplied: bool,
    /// The frame that holds this line, and the line that opened it.
    pub(crate) within: Option<(FrameKind, Site)>,
}

struct Record {
    step: Step,
    text: Option<Range<usize>>,
}

#[derive(Default)]
pub(crate) struct SiteTable {
    records: RefCell<Vec<Record>>,
    text: RefCell<Vec<u8>>,
}

impl SiteTable {
    /// Remembers `line`, and the lines that led to it. Each is stored once at most.
    #[inline]
    pub(crate) fn site(&self, line: &Line, budget: &Budget) -> Site {
        if line.frame.is_none() && !line.rewritten {
            return Site::of_line(line);
        }
        line.site.get().unwrap_or_else(|| self.record_chain(line, budget))
    }

    fn record_chain(&self, line: &Line, budget: &Budget) -> Site {
        let needs_record =
            |line: &&Line| line.site.get().is_none() && (line.frame.is_some() || line.rewritten);
        let openers = std::iter::successors(line.frame, |frame| frame.opener.frame).map(|frame| frame.opener);
        // Outermost first, so that no call here recurses.
        for opener in openers.take_while(needs_record).collect::<Vec<_>>().into_iter().rev() {
            self.record(opener, budget);
        }
        self.record(line, budget)
    }

    fn record(&self, line: &Line, budget: &Budget) -> Site {
        let within = line.frame.map(|frame| (frame.kind, self.site(frame.opener, budget)));
        let text = line.rewritten.then(|| {
            let mut text = self.text.borrow_mut();
            text.extend_from_slice(line.text);
            text.len() - line.text.len()..text.len()
        });
        budget.hold(size_of::<Record>() + text.as_ref().map_or(0, Range::len));
        let mut records = self.records.borrow_mut();
        let site = Site { statement: line.statement, origin: Site::RECORDED | records.len() as u32 };
        let step = Step {
            position: line.position,
            user_position: line.user_position(),
            supplied: line.is_supplied(),
            within,
        };
        records.push(Record { step, text });
        line.site.set(Some(site));
        site
    }

    pub(crate) fn step(&self, site: Site) -> Step {
        let position = Position(site.origin);
        let plain = Step { position, user_position: position, supplied: false, within: None };
        site.record_index().map_or(plain, |index| self.records.borrow()[index].step)
    }

    /// The line as the assembler saw it, if that may differ from the source.
    pub(crate) fn rewritten_text(&self, site: Site) -> Option<Ref<'_, [u8]>> {
        let range = self.records.borrow()[site.record_index()?].text.clone()?;
        Some(Ref::map(self.text.borrow(), |text| &text[range]))
    }
}
