//! The linker's messages: at a source line where there is one, and else by file and module.

use super::unit::{Origin, Unit};
use crate::diagnostics::{Diagnostic, Message, Severity, messages};
use crate::limits::Limit;
use crate::options::Options;
use crate::session::Session;
use crate::source::{Site, Span};

/// A message with the module that it is about, and the line if that has lines.
pub(super) type Placed<'a> = (&'a Unit<'a>, Option<Site>, Message);

pub(super) struct Reporter<'a> {
    pub(super) options: &'a Options,
    diagnostics: Vec<Diagnostic>,
    withheld: u64,
    has_errors: bool,
}

impl<'a> Reporter<'a> {
    pub(super) fn new(options: &'a Options) -> Reporter<'a> {
        Reporter { options, diagnostics: Vec::new(), withheld: 0, has_errors: false }
    }

    pub(super) fn has_errors(&self) -> bool {
        self.has_errors
    }

    /// Whether further messages will only be counted, and so deserve no search for advice.
    pub(super) fn is_full(&self) -> bool {
        self.has_errors && self.diagnostics.len() as u64 >= self.options.limits.get(Limit::MESSAGES)
    }

    pub(super) fn report(&mut self, message: Placed) {
        self.report_with_note(message, None);
    }

    /// The note may be about another module.
    pub(super) fn report_with_note(&mut self, message: Placed, note: Option<Placed>) {
        if self.is_full() {
            self.withheld += 1;
        } else if let Some(diagnostic) = self.diagnose(message) {
            let note = note.and_then(|note| self.diagnose(note));
            self.keep(note.into_iter().fold(diagnostic, Diagnostic::with_note_at));
        }
    }

    /// Reports something that belongs to no module.
    pub(super) fn report_unplaced(&mut self, message: Message) {
        if let Some(diagnostic) = self.diagnose_unplaced(message) {
            self.keep(diagnostic);
        }
    }

    pub(super) fn finish(mut self) -> Vec<Diagnostic> {
        if self.withheld > 0 {
            let limit = self.options.limits.get(Limit::MESSAGES);
            self.report_unplaced(messages::too_many_messages(
                Span::STATEMENT,
                self.withheld,
                Severity::Error,
                limit,
            ));
        }
        self.diagnostics
    }

    fn keep(&mut self, diagnostic: Diagnostic) {
        self.has_errors |= diagnostic.severity() == Severity::Error;
        self.diagnostics.push(diagnostic);
    }

    fn diagnose(&self, (unit, site, message): Placed) -> Option<Diagnostic> {
        match (&unit.origin, site) {
            (Origin::Source(source), Some(site)) if !unit.is_supplied => {
                source.session.diagnose(site, message)
            }
            _ => self.diagnose_unplaced(messages::in_object(message, &unit.file, &unit.name)),
        }
    }

    fn diagnose_unplaced(&self, message: Message) -> Option<Diagnostic> {
        let session = Session::new(self.options);
        session.report_unplaced(message);
        session.finish().diagnostics.pop()
    }
}
