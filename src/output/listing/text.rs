//! The listing as text, in DEC's layout.

use std::io::{self, Write};
use std::sync::Arc;

use super::pages::Pages;
use super::rows::{Gutter, Row, push_visible, visible};
use super::tables::{self, Table};
use super::{Listing, message_text, path_text};
use crate::diagnostics::Diagnostic;
use crate::journal::Marks;
use crate::output::Report;
use crate::output::xref::{CrossReference, Places};
use crate::source::SourceFile;

const LEGEND: [&str; 3] = [
    "Each entry is a statement number. B after it marks the target of a branch, and S the address of a store.",
    "In parentheses is the line to look at in the source, where that differs: 21(9) is line 9 of the first file,",
    "and 21(defs.mar:9) is in another. For a statement that a macro made, it is the line of the outermost call.",
];

/// Where the lists of statements start in the cross-reference: under the second column.
const LIST_INDENT: usize = tables::NAME_WIDTH + 1;
const LABEL_WIDTH: usize = 9;

pub(crate) fn write_listing(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let options = report.options.listing.clone().unwrap_or_default();
    let listing = Listing::new(report, &options);
    let gutter = Gutter::for_text(&listing);
    let pages = Pages::new(report, out, gutter.captions() + "Source");
    let mut writer = Writer { listing: &listing, gutter, pages, file: None, buffer: Vec::new() };
    listing.indexes().try_for_each(|index| writer.statement(index))?;
    listing.loose_messages().try_for_each(|message| writer.message(message))?;
    if options.machine_code {
        writer.machine_code()?;
    }
    if options.cross_reference {
        writer.cross_reference()?;
    }
    writer.finish()
}

struct Writer<'a> {
    listing: &'a Listing<'a>,
    gutter: Gutter,
    pages: Pages<'a>,
    /// The file of the last line that had one.
    file: Option<Arc<SourceFile>>,
    buffer: Vec<u8>,
}

impl Writer<'_> {
    fn statement(&mut self, index: usize) -> io::Result<()> {
        let Writer { listing, .. } = *self;
        let (showing, messages) = (listing.showing[index], listing.messages_of(index..index + 1));
        if showing.starts_page {
            self.pages.turn()?;
        }
        if let Some(subtitle) = listing.subtitle(index) {
            self.pages.set_subtitle(subtitle);
        }
        if showing.line || !(messages.is_empty() || listing.statement(index).marks.contains(Marks::OMITTED)) {
            if let Some(file) =
                listing.file(index).filter(|new| !self.file.as_ref().is_some_and(|old| Arc::ptr_eq(old, new)))
            {
                self.pages.set_file(path_text(&self.file.insert(file).path))?;
            }
            // A line that is here only for its message is already part of its call's total.
            let hidden = listing.nested_in(index, |inner| showing.line && !listing.showing[inner].line);
            self.rows(listing.rows(index, hidden, !showing.supplied_lines))?;
        }
        for messages in messages.chunk_by(|a, b| a.statement() == b.statement()) {
            self.rows(listing.omitted_row(index, messages[0]))?;
            messages.iter().try_for_each(|message| self.message(message))?;
        }
        if showing.supplied_lines {
            self.rows(listing.supplied_rows(index))?;
        }
        Ok(())
    }

    fn rows<'r>(&mut self, rows: impl IntoIterator<Item = Row<'r>>) -> io::Result<()> {
        rows.into_iter().try_for_each(|Row { cell, origin, text, .. }| {
            self.buffer.clear();
            self.gutter.push_cell(&mut self.buffer, &cell);
            self.gutter.push_origin(&mut self.buffer, origin);
            let margin = self.buffer.len();
            push_visible(&mut self.buffer, &mut 0, &text);
            self.pages.line(&self.buffer[..margin], &self.buffer[margin..])
        })
    }

    fn message(&mut self, message: &Diagnostic) -> io::Result<()> {
        self.pages.line("*** ", message_text(message))
    }

    fn machine_code(&mut self) -> io::Result<()> {
        self.pages.section("Machine code", self.gutter.captions() + "Code")?;
        self.listing.machine_code(&mut |row| self.rows([row]))
    }

    fn cross_reference(&mut self) -> io::Result<()> {
        let xref = CrossReference::new(self.listing.report);
        self.pages.section("Cross-reference", String::new())?;
        LEGEND.iter().try_for_each(|line| self.pages.line("", line))?;
        tables::tables(self.listing.report, &xref)
            .into_iter()
            .try_for_each(|table| self.table(table, &xref.places))
    }

    fn table(&mut self, table: Table, places: &Places) -> io::Result<()> {
        let mut rows = table.rows.peekable();
        let captions = in_columns(table.columns, table.columns.iter().map(|&(caption, _)| caption));
        self.pages.subsection(table.title, captions)?;
        if rows.peek().is_none() {
            self.pages.line("", "(none)")?;
        }
        for row in rows {
            let mut cells = in_columns(table.columns, row.cells.iter().map(String::as_str));
            if cells.len() >= LIST_INDENT || row.mentions.is_empty() {
                self.pages.line("", std::mem::take(&mut cells))?;
            }
            for group in row.groups() {
                let (mut margin, label) = (std::mem::take(&mut cells), group[0].group.label());
                pad(&mut margin, LIST_INDENT);
                margin.push_str(label);
                pad(&mut margin, LIST_INDENT + LABEL_WIDTH);
                self.buffer.clear();
                for &mention in group {
                    places.cite(&mut self.buffer, mention);
                    self.buffer.push(b' ');
                }
                self.pages.line(&margin, &self.buffer)?;
            }
        }
        Ok(())
    }

    fn finish(mut self) -> io::Result<()> {
        self.pages.line("", "")?;
        self.pages.line("", format!("Assembled with {}.", self.listing.tally()))?;
        if !self.listing.options.command.is_empty() {
            self.pages.line("", visible(self.listing.options.command.as_bytes()))?;
        }
        self.pages.turn()
    }
}

/// A cell that is too wide pushes the next ones along, as far as it must.
fn in_columns<'c>(columns: &[(&str, usize)], cells: impl Iterator<Item = &'c str>) -> String {
    let (mut line, mut start) = (String::with_capacity(128), 0);
    for (cell, (_, width)) in cells.zip(columns) {
        if !cell.is_empty() {
            pad(&mut line, start);
            line.push_str(cell);
            line.push(' ');
        }
        start += width + 1;
    }
    line.truncate(line.trim_end().len());
    line
}

fn pad(line: &mut String, width: usize) {
    line.push_str(&" ".repeat(width.saturating_sub(line.chars().count())));
}
