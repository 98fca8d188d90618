//! How a statement ends early, and the limits that can end it.

use crate::diagnostics::{Code, Message};
use crate::limits::Limit;
use crate::session::Session;
use crate::source::{Line, Span};

/// Why a statement did not simply run to its end.
pub(super) enum Stop {
    /// It is wrong. That is reported, and the next line is read.
    Error(Message),
    /// `.MEXIT`: leave the innermost expansion.
    Exit,
    /// Expansions are too deep: leave them all, so that a macro that forks still ends at once.
    AbandonExpansions,
    /// Likewise for included files.
    AbandonIncludes,
    /// `.END`.
    End,
    /// Time or memory has run out, or a file that the rest depends on is missing.
    Fatal,
}

impl From<Message> for Stop {
    fn from(message: Message) -> Stop {
        Stop::Error(message)
    }
}

pub(super) type Flow<T = ()> = Result<T, Stop>;

impl Session<'_> {
    /// Reports the error in `flow`, if there is one, as belonging to `line`.
    #[inline]
    pub(super) fn reporting(&self, line: &Line, flow: Flow) -> Flow {
        match flow {
            Ok(()) => Ok(()),
            Err(Stop::Error(message)) => {
                self.report(line, message);
                Ok(())
            }
            Err(stop) => Err(stop),
        }
    }

    /// Ends the assembly. Whatever has grown past `limit` would only go on doing so.
    #[cold]
    pub(super) fn fatal(&self, line: &Line, limit: Limit) -> Stop {
        self.report(line, self.limit_error(limit, Span::STATEMENT));
        Stop::Fatal
    }

    /// Ends the assembly if `amount` is past `limit`.
    #[inline]
    pub(super) fn bound(&self, line: &Line, limit: Limit, amount: usize) -> Flow {
        if self.exceeds(limit, amount) { Err(self.fatal(line, limit)) } else { Ok(()) }
    }

    /// Ends the assembly if `bytes` is past the limit on memory, which does not count four times the files read.
    pub(super) fn bound_memory(&self, line: &Line, bytes: usize) -> Flow {
        self.bound(line, Limit::MEMORY, (bytes as u64).saturating_sub(4 * self.sources.size()) as usize)
    }

    /// Charges `work`, and ends the assembly if that is more than is left.
    #[inline]
    pub(super) fn spend(&self, line: &Line, work: usize) -> Flow {
        self.budget.charge(work);
        if self.budget.work() > self.options.limits.get(Limit::EXPANSION) {
            Err(self.fatal(line, Limit::EXPANSION))
        } else {
            Ok(())
        }
    }

    /// Reports that `line` nests deeper than `limit` allows.
    pub(super) fn too_deep(&self, line: &Line, limit: Limit, code: Code) -> Stop {
        self.report(line, self.limit_error(limit, Span::STATEMENT).coded(code));
        if line.expansion_depth() == 0 { Stop::Error(Message::FOLLOW_ON) } else { Stop::AbandonExpansions }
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
