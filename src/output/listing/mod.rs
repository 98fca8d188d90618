//! The listing: each statement beside what it made, as pages of text or as one web page.
//!
//! [`Listing`] turns the journal into rows, and [`tables`] does the same for the cross-reference.
//! Neither knows of pages or markup. [`text`] and [`html`] only lay those rows out.

mod columns;
mod controls;
mod html;
mod machine_code;
mod pages;
mod restate;
mod rows;
mod tables;
mod text;
mod values;

use std::cell::OnceCell;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

pub(crate) use html::write_listing_html;
pub(crate) use text::write_listing;

use super::Report;
use crate::diagnostics::{Diagnostic, Severity};
use crate::journal::{Effect, Entries, Event, Marks, Statement};
use crate::options::ListingOptions;
use crate::source::SourceFile;
use controls::Showing;
use restate::Labels;
use values::Values;

/// The journal, with what can be known of a statement only by reading all the others.
///
/// A statement goes by its index in the journal. That is not its number once lines have been omitted.
struct Listing<'a> {
    report: &'a Report<'a>,
    options: &'a ListingOptions,
    values: Values<'a>,
    showing: Vec<Showing>,
    /// In order of statement.
    messages: Vec<&'a Diagnostic>,
    labels: OnceCell<Labels>,
}

impl<'a> Listing<'a> {
    fn new(report: &'a Report<'a>, options: &'a ListingOptions) -> Listing<'a> {
        let mut messages: Vec<&Diagnostic> = report.diagnostics.iter().collect();
        messages.sort_by_key(|message| message.statement());
        Listing {
            report,
            options,
            values: Values::new(report),
            showing: controls::apply(report.journal, &options.show),
            messages,
            labels: OnceCell::new(),
        }
    }

    fn indexes(&self) -> Range<usize> {
        0..self.report.journal.statements.len()
    }

    fn statement(&self, index: usize) -> &'a Statement {
        &self.report.journal.statements[index]
    }

    fn events(&self, indexes: Range<usize>) -> &'a [Event] {
        self.report.journal.events_at(indexes)
    }

    /// The statements that `index` brought in, by a call or an include, for as long as they are `wanted`.
    fn nested_in(&self, index: usize, wanted: impl Fn(usize) -> bool) -> Range<usize> {
        let (depth, end) = (nesting(self.statement(index)), self.indexes().end);
        let is_past = |&inner: &usize| !wanted(inner) || nesting(self.statement(inner)) <= depth;
        index + 1..(index + 1..end).find(is_past).unwrap_or(end)
    }

    /// Whether the next statement is one that this one brought in.
    fn opens(&self, index: usize) -> bool {
        !self.nested_in(index, |inner| inner == index + 1).is_empty()
    }

    fn subtitle(&self, index: usize) -> Option<String> {
        self.events(index..index + 1).iter().rev().find_map(|event| match &event.effect {
            Effect::Subtitle(text) => Some(rows::visible(self.report.journal.text(text))),
            _ => None,
        })
    }

    /// The file that the statement's line numbers count in, if it has any.
    fn file(&self, index: usize) -> Option<Arc<SourceFile>> {
        let statement = self.statement(index);
        (!statement.marks.contains(Marks::EXPANDED)).then(|| self.report.sources.file_at(statement.position))
    }

    fn messages_of(&self, indexes: Range<usize>) -> &[&'a Diagnostic] {
        let numbers = numbers(self.report.journal, indexes);
        let start = self.messages.partition_point(|message| message.statement() < numbers.start);
        let end = self.messages.partition_point(|message| message.statement() < numbers.end);
        &self.messages[start..end]
    }

    /// The messages that belong to no line.
    fn loose_messages(&self) -> impl Iterator<Item = &'a Diagnostic> {
        self.messages
            .iter()
            .copied()
            .filter(|message| self.report.journal.index_of(message.statement()).is_none())
    }

    /// Such as `2 errors, 1 warning`.
    fn tally(&self) -> String {
        let count = |severity, noun| match self
            .messages
            .iter()
            .filter(|message| message.severity() == severity)
            .count()
        {
            0 => format!("no {noun}s"),
            1 => format!("1 {noun}"),
            many => format!("{many} {noun}s"),
        };
        format!("{}, {}", count(Severity::Error, "error"), count(Severity::Warning, "warning"))
    }
}

/// How many calls, repeat blocks, includes and libraries are open around a statement.
fn nesting(statement: &Statement) -> u32 {
    let in_library = statement.marks.contains(Marks::LIBRARY);
    statement.expansion_depth + u32::from(statement.include_depth) + u32::from(in_library)
}

/// The numbers of the statements that these entries of the journal stand for.
fn numbers(journal: &Entries, indexes: Range<usize>) -> Range<u32> {
    let number =
        |index: usize| journal.statements.get(index).map_or(journal.last_statement + 1, |it| it.number);
    number(indexes.start)..number(indexes.end)
}

fn source_name(report: &Report) -> String {
    report.source_name.map(path_text).unwrap_or_default()
}

fn path_text(path: &Path) -> String {
    rows::visible(path.as_os_str().as_encoded_bytes())
}

/// A message as it stands under its line.
fn message_text(message: &Diagnostic) -> String {
    rows::visible(format!("{}[{}]: {}", message.severity(), message.code(), message.message()).as_bytes())
}

const PROGRAM: &str = concat!("mar64 ", env!("CARGO_PKG_VERSION"));
