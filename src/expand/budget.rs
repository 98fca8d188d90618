//! The bounds on work and memory that make a runaway macro an error instead of a hang.

use super::{Assembler, Expander, Flow, Stop};
use crate::limits::Limit;
use crate::source::{Line, Span};

/// What reading any line costs, on top of its characters.
pub(super) const LINE_COST: usize = 16;
/// How much is done between looks at the totals.
const INTERVAL: usize = 1 << 16;

#[derive(Default)]
pub(super) struct Budget {
    /// Work on text that the main sources did not spell out.
    expansion: u64,
    since_audit: usize,
    /// Bytes held by expansions under way.
    held: usize,
}

impl Budget {
    #[inline]
    pub(super) fn charge(&mut self, work: usize) {
        self.expansion += work as u64;
        self.since_audit += work;
    }

    pub(super) fn hold(&mut self, bytes: usize) {
        self.held += bytes;
    }

    pub(super) fn release(&mut self, bytes: usize) {
        self.held -= bytes;
    }
}

impl<A: Assembler> Expander<'_, A> {
    /// Pays for `line`. A line of a main source is read just once, so it costs no expansion.
    #[inline]
    pub(super) fn pay_for(&mut self, line: &Line) -> Flow {
        let work = LINE_COST + line.text.len();
        if line.frame.is_some() {
            self.budget.expansion += work as u64;
        }
        self.budget.since_audit += work;
        self.audit_if_due(line)
    }

    #[inline]
    pub(super) fn spend(&mut self, line: &Line, work: usize) -> Flow {
        self.budget.charge(work);
        self.audit_if_due(line)
    }

    #[inline]
    fn audit_if_due(&mut self, line: &Line) -> Flow {
        let is_due = self.budget.since_audit > INTERVAL
            || self.session.exceeds(Limit::EXPANSION, self.budget.expansion as usize);
        if is_due { self.audit(line) } else { Ok(()) }
    }

    #[cold]
    pub(super) fn audit(&mut self, line: &Line) -> Flow {
        self.budget.since_audit = 0;
        let session = self.session;
        let work = self.budget.expansion + session.extra_work();
        let own = self.budget.held
            + self.macros.footprint()
            + self.strings.footprint()
            + self.equates.footprint()
            + self.echo.footprint();
        let memory = (own + session.footprint() + self.assembler.footprint())
            .saturating_sub(4 * session.sources.size() as usize);
        if session.exceeds(Limit::EXPANSION, work as usize) || self.statements > u32::MAX / 2 {
            return Err(self.give_up(line, Limit::EXPANSION));
        }
        if session.exceeds(Limit::MEMORY, memory) {
            return Err(self.give_up(line, Limit::MEMORY));
        }
        Ok(())
    }

    /// Ends the assembly. Whatever has grown past `limit` would only go on doing so.
    #[cold]
    pub(super) fn give_up(&self, line: &Line, limit: Limit) -> Stop {
        self.session.report(line, self.session.limit_error(limit, Span::STATEMENT));
        Stop::GiveUp
    }

    /// Gives up if `amount` is past `limit`.
    #[inline]
    pub(super) fn bound(&self, line: &Line, limit: Limit, amount: usize) -> Flow {
        if self.session.exceeds(limit, amount) { Err(self.give_up(line, limit)) } else { Ok(()) }
    }
}

/// Runs `work`, on a fresh piece of stack if `depth` levels of recursion may have used up this one.
#[inline]
pub(super) fn with_stack<T>(depth: u32, work: impl FnOnce() -> T) -> T {
    const LEVELS_BETWEEN_CHECKS: u32 = 16;
    const NEEDED: usize = 1 << 20;
    if depth % LEVELS_BETWEEN_CHECKS == LEVELS_BETWEEN_CHECKS - 1 {
        stacker::maybe_grow(NEEDED, 8 * NEEDED, work)
    } else {
        work()
    }
}
