//! What every stage of one assembly shares: the options, the names, and the places to report to.
//!
//! The stages hold it by plain reference. Each part guards its own state, and none of them says
//! anything about the program: symbols, macros and psects belong to the stage that makes them.

use crate::budget::Budget;
use crate::clock::Clock;
use crate::diagnostics::{Diagnostic, Log, Message, Outcome, messages};
use crate::journal::{Entries, Journal};
use crate::limits::Limit;
use crate::names::{INNER_PREFIX, LONGEST_NAME, Name, Names, Spelling};
use crate::options::Options;
use crate::source::{Line, Site, SiteTable, Sources, Span};

const LONGEST_NAME_ON_VMS: usize = 31;
const MESSAGE_COST: u64 = 200;

pub(crate) struct Session<'a> {
    pub(crate) options: &'a Options,
    pub(crate) names: Names,
    pub(crate) sources: Sources,
    pub(crate) journal: Journal,
    pub(crate) clock: Clock,
    pub(crate) budget: Budget,
    sites: SiteTable,
    log: Log<'a>,
}

/// What outlives a [`Session`].
pub(crate) struct Records {
    pub(crate) names: Names,
    pub(crate) sources: Sources,
    pub(crate) journal: Entries,
    pub(crate) clock: Clock,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl<'a> Session<'a> {
    pub(crate) fn new(options: &'a Options) -> Session<'a> {
        Session {
            options,
            names: Names::new(options.names),
            sources: Sources::new(options.limits.get(Limit::FILE_SIZE)),
            journal: Journal::new(options),
            clock: Clock::new(options.clock),
            sites: SiteTable::default(),
            budget: Budget::default(),
            log: Log::new(&options.warnings, options.limits.get(Limit::MESSAGES)),
        }
    }

    /// Whether `amount` is more than `limit` allows.
    #[inline]
    pub(crate) fn exceeds(&self, limit: Limit, amount: usize) -> bool {
        amount as u64 > self.options.limits.get(limit)
    }

    pub(crate) fn limit_error(&self, limit: Limit, at: Span) -> Message {
        messages::past_limit(at, limit, self.options.limits.get(limit))
    }

    #[inline]
    pub(crate) fn within(&self, limit: Limit, amount: usize, at: Span) -> Outcome<()> {
        if self.exceeds(limit, amount) { Err(self.limit_error(limit, at)) } else { Ok(()) }
    }

    /// The name that stands at `span`.
    #[inline(always)]
    pub(crate) fn name(&self, line: &Line, span: Span) -> Outcome<Name> {
        let word = line.part(span);
        match word.window::<8>() {
            Some(window) => Ok(self.names.intern_within(window, word.len())),
            None => self.longer_name(line, span),
        }
    }

    #[inline(never)]
    fn longer_name(&self, line: &Line, span: Span) -> Outcome<Name> {
        let word = line.part(span);
        if let Some(window) = word.window::<16>() {
            return Ok(self.names.intern_within(window, word.len()));
        }
        let text = line.slice(span);
        if text.len() > LONGEST_NAME_ON_VMS {
            self.check_long_name(line, span)?;
        }
        Ok(self.names.intern(text))
    }

    #[cold]
    fn check_long_name(&self, line: &Line, span: Span) -> Outcome<()> {
        let length = line.slice(span).len();
        // Stored `-E` output has inner names that were made from the program's, which may be of full length.
        if length > LONGEST_NAME && !line.slice(span).starts_with(INNER_PREFIX) {
            return Err(messages::name_too_long(span, length, LONGEST_NAME));
        }
        self.note_extension(line, span, "a name of more than 31 characters");
        Ok(())
    }

    pub(crate) fn spelling(&self, name: Name) -> Spelling {
        self.names.spelling(name)
    }

    #[inline]
    pub(crate) fn site(&self, line: &Line) -> Site {
        self.sites.site(line, &self.budget)
    }

    #[cold]
    pub(crate) fn report(&self, line: &Line, message: Message) {
        if self.log.admits(&message, (!line.is_supplied()).then_some(line.position), line.user_position()) {
            self.budget.hold(message.size());
            self.log.add(Some(self.site(line)), message);
        }
    }

    #[cold]
    pub(crate) fn report_at(&self, site: Site, message: Message) {
        let step = self.sites.step(site);
        if self.log.admits(&message, (!step.supplied).then_some(step.position), step.user_position) {
            self.log.add(Some(site), message);
        }
    }

    /// `message` as it would be shown, if it would, without keeping it.
    pub(crate) fn diagnose(&self, site: Site, message: Message) -> Option<Diagnostic> {
        let log = Log::new(&self.options.warnings, u64::MAX);
        log.add(Some(site), message);
        log.finish(&self.sources, &self.sites, &self.names).pop()
    }

    /// Reports something that belongs to no line.
    pub(crate) fn report_unplaced(&self, message: Message) {
        self.log.add(None, message);
    }

    /// Under `--strict`, warns that the user has written `what`, which DEC's assembler lacks.
    pub(crate) fn note_extension(&self, line: &Line, span: Span, what: &str) {
        if self.options.strict && !line.is_supplied() {
            self.report(line, messages::extension(span, what));
        }
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.log.has_errors()
    }

    /// Notes that `line` has cost `work` units of expansion beyond what its length pays for.
    pub(crate) fn charge(&self, line: &Line, work: usize) {
        if line.frame.is_some() {
            self.budget.charge(work);
        }
    }

    /// The work of expansion so far, with that of raising messages, shown or not.
    pub(crate) fn work(&self) -> u64 {
        self.budget.work() + MESSAGE_COST * self.log.raised()
    }

    pub(crate) fn finish(self) -> Records {
        let diagnostics = self.log.finish(&self.sources, &self.sites, &self.names);
        Records {
            names: self.names,
            sources: self.sources,
            journal: self.journal.finish(),
            clock: self.clock,
            diagnostics,
        }
    }
}
