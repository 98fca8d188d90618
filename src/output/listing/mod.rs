//! The listing: each statement beside what it made, as pages of text or as one web page.
//!
//! [`Listing`] turns the journal into rows, and [`tables`] does the same for the cross-reference.
//! Neither knows of pages or markup. [`text`] and [`html`] only lay those rows out.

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

pub(crate) use html::write_listing_html;
pub(crate) use text::write_listing;

use super::Report;
use crate::diagnostics::{Diagnostic, Severity};
use crate::journal::{Effect, Marks, Statement};
use crate::options::ListingOptions;
use controls::Showing;
use restate::Labels;
use values::Values;

/// The journal, with what can be known of a statement only by reading all the others.
struct Listing<'a> {
    report: &'a Report<'a>,
    options: &'a ListingOptions,
    values: Values<'a>,
    /// These two are indexed like the journal's statements.
    showing: Vec<Showing>,
    line_numbers: Vec<u32>,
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
            line_numbers: line_numbers(&report.journal.statements),
            messages,
            labels: OnceCell::new(),
        }
    }

    fn numbers(&self) -> Range<u32> {
        1..self.report.journal.statements.len() as u32 + 1
    }

    fn statement(&self, number: u32) -> &'a Statement {
        &self.report.journal.statements[number as usize - 1]
    }

    fn showing(&self, number: u32) -> Showing {
        self.showing[number as usize - 1]
    }

    /// DEC's line number, which runs on through included files and libraries. An expansion has none
    /// of its own, and gets that of the line before it.
    fn line_number(&self, number: u32) -> u32 {
        number.checked_sub(1).map_or(0, |index| self.line_numbers[index as usize])
    }

    /// The statements that `number` brought in, by a call or an include, for as long as they are `wanted`.
    fn nested_in(&self, number: u32, wanted: impl Fn(u32) -> bool) -> Range<u32> {
        let (depth, end) = (nesting(self.statement(number)), self.numbers().end);
        let is_past = |&inner: &u32| !wanted(inner) || nesting(self.statement(inner)) <= depth;
        number + 1..(number + 1..end).find(is_past).unwrap_or(end)
    }

    fn subtitle(&self, number: u32) -> Option<String> {
        let journal = self.report.journal;
        journal.events_of(number).iter().rev().find_map(|event| match &event.effect {
            Effect::Subtitle(text) => Some(rows::visible(journal.text(text))),
            _ => None,
        })
    }

    fn messages_of(&self, number: u32) -> &[&'a Diagnostic] {
        let start = self.messages.partition_point(|message| message.statement() < number);
        let end = self.messages.partition_point(|message| message.statement() <= number);
        &self.messages[start..end]
    }

    /// The messages that belong to no line.
    fn loose_messages(&self) -> impl Iterator<Item = &'a Diagnostic> {
        self.messages.iter().copied().filter(|message| !self.numbers().contains(&message.statement()))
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

fn line_numbers(statements: &[Statement]) -> Vec<u32> {
    let (mut first, mut next) = (0, 1);
    let number = |statement: &Statement| {
        if !statement.marks.contains(Marks::EXPANDED) {
            first = next;
            next += statement.physical_lines;
        }
        first
    };
    statements.iter().map(number).collect()
}

/// A message as it stands under its line.
fn message_text(message: &Diagnostic) -> String {
    rows::visible(format!("{}[{}]: {}", message.severity(), message.code(), message.message()).as_bytes())
}

const PROGRAM: &str = concat!("mar64 ", env!("CARGO_PKG_VERSION"));
