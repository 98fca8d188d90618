//! Which messages are kept: each once, none that the user has turned off, and not too many.

use std::cell::RefCell;
use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use foldhash::{HashMap, HashSet};

use super::message::Details;
use super::trace::Tracer;
use super::{Code, Diagnostic, Message, Severity, messages};
use crate::names::Names;
use crate::source::{Foreign, Position, Site, SiteTable, Sources, Span};

/// How many different messages one spot may get from the iterations of a loop.
const MOST_FROM_ONE_SPOT: usize = 8;

/// A code, the line and column that raised it, and the user's line.
type Spot = (Code, Option<(Position, u32)>, Position);

/// Which warnings and informational messages are reported. Errors always are.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Warnings {
    /// Each warning that is reported becomes an error.
    pub as_errors: bool,
    /// Codes to report as errors, even those that are off by default or hidden.
    pub errors: Vec<Code>,
    /// Codes not to report.
    pub hidden: Vec<Code>,
    /// Codes to report that are [off by default](Code::is_off_by_default).
    pub requested: Vec<Code>,
    /// Report no warnings.
    pub hide_warnings: bool,
    /// Report no informational messages.
    pub hide_infos: bool,
}

impl Warnings {
    pub(crate) fn requests(&self, code: Code) -> bool {
        self.requested.contains(&code) || self.errors.contains(&code)
    }

    #[inline]
    pub(crate) fn requests_any(&self) -> bool {
        !(self.requested.is_empty() && self.errors.is_empty())
    }

    /// How a message with this code is shown, if at all.
    fn severity(&self, code: Code) -> Option<Severity> {
        match code.severity() {
            Severity::Error => Some(Severity::Error),
            _ if self.errors.contains(&code) => Some(Severity::Error),
            _ if self.hidden.contains(&code) => None,
            Severity::Warning if self.hide_warnings => None,
            Severity::Warning if self.as_errors => Some(Severity::Error),
            Severity::Info if self.hide_infos => None,
            severity => Some(severity),
        }
    }
}

pub(crate) struct Log<'a> {
    warnings: &'a Warnings,
    limit: u64,
    state: RefCell<State>,
}

#[derive(Default)]
struct State {
    kept: Vec<(Option<Site>, Severity, Box<Details>)>,
    /// For each spot, digests of what has been said about it.
    said: HashMap<Spot, Vec<u64>>,
    /// By severity.
    shown: [u64; 3],
    withheld: [u64; 3],
    raised: u64,
    has_follow_on: bool,
}

impl<'a> Log<'a> {
    pub(crate) fn new(warnings: &'a Warnings, limit: u64) -> Log<'a> {
        Log { warnings, limit, state: RefCell::default() }
    }

    /// Whether to keep `message`, which was raised at `position` on behalf of `user_position`. The lines
    /// of a supplied macro have no position: to the user they are all one.
    pub(crate) fn admits(
        &self,
        message: &Message,
        position: Option<Position>,
        user_position: Position,
    ) -> bool {
        let state = &mut *self.state.borrow_mut();
        state.raised += 1;
        let Some(details) = &message.0 else {
            state.has_follow_on = true;
            return false;
        };
        let Some(severity) = self.warnings.severity(details.code) else { return false };
        let (spot, digest) = (
            (details.code, position.map(|position| (position, details.span.start)), user_position),
            FixedState::default().hash_one(&details.text),
        );
        let is_users_own = [Code::GENPRINT, Code::GENWARN, Code::GENERROR].contains(&details.code);
        if !is_users_own
            && state
                .said
                .get(&spot)
                .is_some_and(|said| said.contains(&digest) || said.len() == MOST_FROM_ONE_SPOT)
        {
            return false;
        }
        // The error that ends an assembly early must be seen.
        if state.shown[severity as usize] >= self.limit
            && (details.code != Code::LIMIT || state.shown[severity as usize] > self.limit)
        {
            state.withheld[severity as usize] += 1;
            return false;
        }
        if !is_users_own {
            state.said.entry(spot).or_default().push(digest);
        }
        true
    }

    pub(crate) fn add(&self, site: Option<Site>, message: Message) {
        let Some(details) = message.0 else { return };
        let Some(severity) = self.warnings.severity(details.code) else { return };
        let mut state = self.state.borrow_mut();
        state.shown[severity as usize] += 1;
        state.kept.push((site, severity, details));
    }

    pub(crate) fn has_errors(&self) -> bool {
        let state = self.state.borrow();
        state.shown[Severity::Error as usize] + state.withheld[Severity::Error as usize] > 0
    }

    pub(crate) fn raised(&self) -> u64 {
        self.state.borrow().raised
    }

    /// The messages of both passes, in the order of the source.
    pub(crate) fn finish(self, sources: &Sources, sites: &SiteTable, names: &Names) -> Vec<Diagnostic> {
        debug_assert!(
            !self.state.borrow().has_follow_on || self.has_errors(),
            "a follow-on error follows none"
        );
        let mut state = self.state.into_inner();
        state.kept.sort_by_key(|(site, ..)| site.map_or(0, |site| site.statement));
        state.drop_superseded_guesses();
        state.name_foreign_files(sources, sites);
        for severity in [Severity::Info, Severity::Warning, Severity::Error] {
            let withheld = state.withheld[severity as usize];
            if withheld > 0 {
                let message = messages::too_many_messages(Span::STATEMENT, withheld, severity, self.limit);
                state.kept.extend(message.0.map(|details| (None, severity, details)));
            }
        }
        let tracer = Tracer { sources, sites, names };
        state
            .kept
            .into_iter()
            .map(|(site, severity, details)| tracer.diagnostic(site, severity, *details))
            .collect()
    }
}

impl State {
    /// A name that an error calls undefined needs no warning that it may be misspelt.
    fn drop_superseded_guesses(&mut self) {
        let errors = self.kept.iter().filter(|(_, _, details)| details.code == Code::LABELNOTDEF);
        let undefined: HashSet<Option<Vec<u8>>> =
            errors.map(|(_, _, details)| details.subject.clone()).collect();
        self.kept.retain(|(_, _, details)| {
            details.code != Code::MISSPELT || !undefined.contains(&details.subject)
        });
    }

    /// Puts one message in place of all those about a file that was written for another assembler.
    fn name_foreign_files(&mut self, sources: &Sources, sites: &SiteTable) {
        let file_of = |site: Option<Site>| site.map(|site| sources.file_at(sites.step(site).position));
        // For each file with an error, the lines that have one.
        let mut faulty: HashMap<Position, Vec<Position>> = HashMap::default();
        for (site, ..) in
            self.kept.iter().filter(|(_, _, details)| details.code.severity() == Severity::Error)
        {
            if let Some(position) = site.map(|site| sites.step(site).position) {
                faulty.entry(sources.file_at(position).start).or_default().push(position);
            }
        }
        let verdicts: HashMap<Position, Option<Foreign>> = faulty
            .into_iter()
            .map(|(start, lines)| {
                let file = sources.file_at(start);
                (start, Foreign::recognise(&file.text, lines.into_iter().map(|line| file.line_at(line))))
            })
            .collect();
        let mut named = HashSet::default();
        self.kept.retain_mut(|(site, severity, details)| {
            let Some(file) = file_of(*site) else { return true };
            let message = match verdicts.get(&file.start) {
                Some(Some(Foreign::Vax)) => messages::vax_source(details.span, file.name()),
                Some(Some(Foreign::Gnu)) => messages::gnu_source(details.span, file.name()),
                _ => return true,
            };
            let is_first_error = *severity == Severity::Error && named.insert(file.start);
            if let Some(replacement) = message.0 {
                *details = replacement;
            }
            is_first_error
        });
        if !named.is_empty() {
            self.withheld = [0; 3];
        }
    }
}
