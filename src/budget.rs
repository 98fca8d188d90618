//! The work and the memory that expansion has used. Bounding both makes a runaway macro an error, not a hang.
//!
//! Memory is an estimate, which has only to be right within a factor of two. Most tables are not counted,
//! because each of their rows comes with something that is: a name, a remembered line or a stored byte. Nor is
//! what takes less than a byte for each unit of work. Anything else calls [`Budget::hold`] where it is made.

use std::cell::Cell;

/// How much is read or done between looks at the totals.
const INTERVAL: u64 = 1 << 16;

#[derive(Default)]
pub(crate) struct Budget {
    /// Work on text that the main sources did not spell out, in units of about one character.
    work: Cell<u64>,
    /// The same with the main sources' own text.
    progress: Cell<u64>,
    next_check: Cell<u64>,
    /// In bytes.
    held: Cell<usize>,
}

impl Budget {
    #[inline]
    pub(crate) fn charge(&self, work: usize) {
        self.work.set(self.work.get() + work as u64);
        self.advance(work);
    }

    /// Notes text that is read just once, and so is no work of expansion.
    #[inline]
    pub(crate) fn advance(&self, bytes: usize) {
        self.progress.set(self.progress.get() + bytes as u64);
    }

    pub(crate) fn work(&self) -> u64 {
        self.work.get()
    }

    #[inline]
    pub(crate) fn is_check_due(&self) -> bool {
        self.progress.get() >= self.next_check.get()
    }

    /// Asks for the next check after an interval, or sooner if only `work_left` more is allowed.
    pub(crate) fn schedule_check(&self, work_left: u64) {
        self.next_check.set(self.progress.get() + work_left.min(INTERVAL) + 1);
    }

    #[inline]
    pub(crate) fn hold(&self, bytes: usize) {
        self.held.set(self.held.get() + bytes);
    }

    #[inline]
    pub(crate) fn release(&self, bytes: usize) {
        self.held.set(self.held.get() - bytes);
    }

    /// Holds `bytes` until the result is dropped.
    #[inline]
    pub(crate) fn hold_for_now(&self, bytes: usize) -> Held<'_> {
        self.hold(bytes);
        Held { budget: self, bytes }
    }

    pub(crate) fn held(&self) -> usize {
        self.held.get()
    }
}

pub(crate) struct Held<'a> {
    budget: &'a Budget,
    bytes: usize,
}

impl Drop for Held<'_> {
    #[inline]
    fn drop(&mut self) {
        self.budget.release(self.bytes);
    }
}
