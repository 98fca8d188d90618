//! The rows of the web page, with each expansion and included file folded under the line that opened it.

use crate::output::listing::path_text;
use std::io;
use std::ops::Range;

use super::Page;
use super::links::Piece;
use super::markup::{Escaped, MARGIN, RowMarkup};
use crate::journal::Marks;
use crate::output::listing::rows::Row;

/// Browsers give up on elements nested some hundreds deep. Deeper calls share the last fold.
const DEEPEST_FOLD: usize = 16;
/// A long run of rows is cut into sections of this many, which a browser lays out only as they come into view.
const SECTION_ROWS: usize = 100;

impl Page<'_> {
    pub(super) fn source(&mut self) -> io::Result<()> {
        self.open_rows("Source")?;
        self.statements(self.listing.indexes(), 0)?;
        writeln!(self.out, "</div>")
    }

    pub(super) fn machine_code(&mut self) -> io::Result<()> {
        self.open_rows("Machine code")?;
        let (listing, mut count) = (self.listing, 0);
        write!(self.out, "<section>")?;
        listing.machine_code(&mut |row| {
            self.count_row(&mut count)?;
            self.restated(&[row])
        })?;
        writeln!(self.out, "</section></div>")
    }

    fn open_rows(&mut self, title: &str) -> io::Result<()> {
        self.heading(title)?;
        let captions = self.gutter.captions();
        let (gutter, text) = (captions.len(), captions.len() + MARGIN.len());
        writeln!(self.out, "<div class=rows style=\"--gutter: {gutter}ch; --text: {text}ch\">")?;
        write!(self.out, "<p class=captions>{captions}")
    }

    /// Starts a new section if this one is full.
    pub(super) fn count_row(&mut self, count: &mut usize) -> io::Result<()> {
        *count += 1;
        if count.is_multiple_of(SECTION_ROWS) { write!(self.out, "</section>\n<section>") } else { Ok(()) }
    }

    /// Writes the statements that lie within `depth` folds.
    fn statements(&mut self, indexes: Range<usize>, depth: usize) -> io::Result<()> {
        let (mut index, mut count, is_long) = (indexes.start, 0, indexes.len() >= SECTION_ROWS);
        write!(self.out, "{}", if is_long { "<section>" } else { "" })?;
        while index < indexes.end {
            if self.anchors.is_on_page(index) {
                self.count_row(&mut count)?;
                index = self.statement(index, depth)?;
            } else {
                index += 1;
            }
        }
        write!(self.out, "{}", if is_long { "</section>" } else { "" })
    }

    /// Writes a statement and its fold, and returns the index of the next one.
    fn statement(&mut self, index: usize, depth: usize) -> io::Result<usize> {
        let (listing, may_fold) = (self.listing, depth < DEEPEST_FOLD);
        let (statement, nested) = (listing.statement(index), listing.nested_in(index, |_| may_fold));
        let supplied = listing.supplied_rows(index);
        let folds =
            may_fold && (!supplied.is_empty() || nested.clone().any(|inner| self.anchors.is_on_page(inner)));
        let messages = listing.messages_of(index..index + 1);

        if let Some(file) =
            listing.file(index).map(|file| path_text(&file.path)).filter(|file| *file != self.file)
        {
            write!(self.out, "<h4>{}</h4>", Escaped(&file))?;
            self.file = file;
        }
        if let Some(subtitle) = listing.subtitle(index) {
            write!(self.out, "<h3>{}</h3>", Escaped(subtitle))?;
        }
        if folds {
            let is_open = nested.clone().any(|inner| listing.showing[inner].line)
                || !listing.messages_of(index..nested.end).is_empty()
                || (listing.showing[index].supplied_lines && !supplied.is_empty());
            write!(self.out, "<details{}>", if is_open { " open" } else { "" })?;
        }
        let class = if statement.marks.contains(Marks::SKIPPED) { " class=x" } else { "" };
        write!(self.out, "<{} id=s{}{class}>", if folds { "summary" } else { "p" }, statement.number)?;
        let rows = listing.rows(index, nested.clone(), folds);
        self.rows(&rows, |page, row| match row.position {
            Some(start) => page.links.written(start, row.text.len(), statement.number),
            None => page.links.assembled(&row.text, statement.number),
        })?;
        write!(self.out, "{}", if folds { "</summary>" } else { "" })?;
        for message in messages {
            self.restated(listing.omitted_row(index, message).as_slice())?;
            self.message("", message)?;
        }
        self.restated(&supplied)?;
        if folds {
            // The lines after a fold may be read with it shut.
            let file = self.file.clone();
            self.statements(nested.clone(), depth + 1)?;
            self.file = file;
            writeln!(self.out, "</details>")?;
        }
        Ok(nested.end)
    }

    fn restated(&mut self, rows: &[Row]) -> io::Result<()> {
        write!(self.out, "{}", if rows.is_empty() { "" } else { "<p>" })?;
        self.rows(rows, |page, row| page.links.restated(&row.text))
    }

    fn rows(&mut self, rows: &[Row], pieces: impl Fn(&Self, &Row) -> Vec<Piece>) -> io::Result<()> {
        rows.iter().try_for_each(|row| {
            let markup = RowMarkup { gutter: self.gutter, row, pieces: pieces(self, row) };
            writeln!(self.out, "{markup}")
        })
    }
}
