//! The rows of the web page, with each expansion and included file folded under the line that opened it.

use std::io;

use super::links::Context;
use super::words::formals;
use super::{Escaped, Page};
use crate::journal::Marks;
use crate::names::Name;
use crate::output::listing::rows::{Row, visible};

/// Browsers give up on elements nested some hundreds deep. Deeper calls share the last fold.
const DEEPEST_FOLD: usize = 16;

impl Page<'_> {
    pub(super) fn source(&mut self) -> io::Result<()> {
        self.open_rows("Source")?;
        // For each open fold, the first statement that is not in it.
        let mut fold_ends: Vec<u32> = Vec::new();
        let mut block_formals = Vec::new();
        for number in self.listing.numbers() {
            let is_stored = |number| self.listing.statement(number).marks.contains(Marks::STORED);
            let opens_block =
                !is_stored(number) && self.listing.numbers().contains(&(number + 1)) && is_stored(number + 1);
            if opens_block {
                block_formals = formals(self.listing.report.names, &self.listing.text_rows(number));
            } else if !is_stored(number) {
                block_formals.clear();
            }
            let fold_end = self.statement(number, &block_formals, fold_ends.len() < DEEPEST_FOLD)?;
            fold_ends.extend(fold_end);
            while fold_ends.pop_if(|end| *end == number + 1).is_some() {
                writeln!(self.out, "</details>")?;
            }
        }
        writeln!(self.out, "</div>")
    }

    pub(super) fn machine_code(&mut self) -> io::Result<()> {
        self.open_rows("Machine code")?;
        let Page { listing, .. } = *self;
        listing.machine_code(|row| {
            let context = Context { statement: row.origin.statement, by_spelling: true, formals: &[] };
            self.rows("<div>", &[row], &context)
        })?;
        writeln!(self.out, "</div>")
    }

    fn open_rows(&mut self, title: &str) -> io::Result<()> {
        self.heading(title)?;
        let captions = self.gutter.captions();
        writeln!(self.out, "<div class=\"rows\" style=\"--gutter: {}ch\">", captions.len())?;
        writeln!(self.out, "<div class=\"captions\">{captions}</div>")
    }

    /// Writes a statement. If that opens a fold, the result is where the fold ends.
    fn statement(&mut self, number: u32, formals: &[Name], may_fold: bool) -> io::Result<Option<u32>> {
        let Page { listing, .. } = *self;
        let nested = listing.nested_in(number, |_| may_fold);
        let supplied = listing.supplied_rows(number);
        let folds = may_fold && !(nested.is_empty() && supplied.is_empty());
        let rows = listing.rows(number, nested.clone(), folds);
        let marks = listing.statement(number).marks;
        let by_spelling =
            marks.intersects(Marks::STORED | Marks::SKIPPED) || self.links.is_call(number, &rows);

        if let Some(subtitle) = listing.subtitle(number) {
            writeln!(self.out, "<h3>{}</h3>", Escaped(subtitle))?;
        }
        if folds {
            let is_listed = |inner| listing.showing(inner).line || !listing.messages_of(inner).is_empty();
            let is_open = nested.clone().any(is_listed)
                || (listing.showing(number).supplied_lines && !supplied.is_empty());
            write!(self.out, "<details{}><summary>", if is_open { " open" } else { "" })?;
        }
        let class = if marks.contains(Marks::SKIPPED) { " class=\"skipped\"" } else { "" };
        let context = Context { statement: number, by_spelling, formals };
        self.rows(&format!("<div id=\"s{number}\"{class}>"), &rows, &context)?;
        listing.messages_of(number).iter().try_for_each(|message| self.message("", message))?;
        if folds {
            writeln!(self.out, "</summary>")?;
        }
        if !supplied.is_empty() {
            self.rows("<div>", &supplied, &Context { statement: 0, by_spelling: true, formals: &[] })?;
        }
        Ok(folds.then_some(nested.end))
    }

    fn rows(&mut self, opening_tag: &str, rows: &[Row], context: &Context) -> io::Result<()> {
        for (index, row) in rows.iter().enumerate() {
            let (cell, origin) = (self.gutter.cell(&row.cell), self.gutter.origin(row.origin));
            let start = if index == 0 { opening_tag } else { "\n" };
            write!(self.out, "{start}<tt>{cell}<i>{origin}</i></tt>")?;
            self.links.write_text(self.out, &visible(&row.text), context)?;
        }
        writeln!(self.out, "</div>")
    }
}
