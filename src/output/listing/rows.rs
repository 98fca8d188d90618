//! A statement as rows: its values down the left, its text down the right, its numbers between.

use std::ops::Range;

use super::Listing;
use super::values::{Cell, Stored};
use crate::journal::{Marks, Statement};
use crate::source::text::{printable, to_unicode};

const TAB_STOP: usize = 8;

#[derive(Default)]
pub(super) struct Row<'a> {
    pub(super) cell: Cell<'a>,
    pub(super) origin: Origin,
    /// As in the source: pass it through [`visible`].
    pub(super) text: Vec<u8>,
}

/// Where a row's text came from. Zero is not printed.
#[derive(Clone, Copy, Default)]
pub(super) struct Origin {
    macro_depth: u32,
    include_depth: u32,
    /// `*` for the result of lexical operators, `L` for library text.
    mark: Option<char>,
    line: u32,
    pub(super) statement: u32,
}

impl Origin {
    pub(super) fn at(line: u32, statement: u32) -> Origin {
        Origin { line, statement, ..Origin::default() }
    }

    fn depths(statement: &Statement) -> Origin {
        Origin {
            macro_depth: statement.expansion_depth,
            include_depth: statement.include_depth.into(),
            ..Origin::default()
        }
    }
}

impl<'a> Listing<'a> {
    /// The rows of statement `number`. They sum up what is stored by the statements in `hidden`,
    /// and by the supplied macro that it calls if `supplied_is_hidden`.
    pub(super) fn rows(&self, number: u32, hidden: Range<u32>, supplied_is_hidden: bool) -> Vec<Row<'a>> {
        let journal = self.report.journal;
        let events = || journal.events_of(number).iter();
        let mut cells = self.values.cells(events().filter(|event| !event.supplied));
        let supplied = events().filter(|event| event.supplied && supplied_is_hidden);
        let summary = self.values.summary(supplied.chain(journal.events_in(hidden)));
        if !summary.is_empty() {
            cells.retain(Cell::has_content);
            cells.extend(summary);
        }
        side_by_side(cells, self.text_rows(number))
    }

    /// What is stored by the supplied macro that statement `number` calls.
    pub(super) fn supplied_rows(&self, number: u32) -> Vec<Row<'a>> {
        let mut origin = Origin::depths(self.statement(number));
        origin.macro_depth += 1;
        let events = self.report.journal.events_of(number).iter().filter(|event| event.supplied);
        events.filter_map(Stored::of).flat_map(|stored| self.restate(stored, origin)).collect()
    }

    /// A line of a file as it was written, and then what lexical operators made of it; or a line of
    /// an expansion as it was assembled.
    pub(super) fn text_rows(&self, number: u32) -> Vec<Row<'a>> {
        let statement = self.statement(number);
        let is = |mark| statement.marks.contains(mark);
        let row = |text: &[u8], mark, line| Row {
            origin: Origin { mark, line, ..Origin::depths(statement) },
            text: text.into(),
            ..Row::default()
        };
        let made = statement.text.as_ref().filter(|_| is(Marks::EXPANDED) || is(Marks::LEXICAL));
        let mut rows = Vec::new();
        if made.is_none() || !is(Marks::EXPANDED) {
            let file = self.report.sources.file_at(statement.position);
            let lines = file.lines_from(statement.position).take(statement.physical_lines.max(1) as usize);
            rows.extend(lines.zip(self.line_number(number)..).map(|((_, text), line)| {
                row(text, is(Marks::LIBRARY).then_some('L'), if is(Marks::EXPANDED) { 0 } else { line })
            }));
        }
        rows.extend(
            made.map(|text| row(self.report.journal.text(text), is(Marks::LEXICAL).then_some('*'), 0)),
        );
        rows[0].origin.statement = number;
        rows
    }
}

fn side_by_side<'a>(cells: Vec<Cell<'a>>, mut rows: Vec<Row<'a>>) -> Vec<Row<'a>> {
    rows.resize_with(rows.len().max(cells.len()), Row::default);
    for (row, cell) in rows.iter_mut().zip(cells) {
        row.cell = cell;
    }
    rows
}

/// The widths of the columns left of the text, which grow for a deep or a long module.
#[derive(Clone, Copy)]
pub(super) struct Gutter {
    depth: usize,
    number: usize,
}

impl Gutter {
    pub(super) fn new(listing: &Listing) -> Gutter {
        let statements = &listing.report.journal.statements;
        let deepest = statements.iter().map(|it| it.expansion_depth.max(it.include_depth.into()) + 1).max();
        let highest = statements.iter().map(|statement| statement.physical_lines.max(1)).sum::<u32>();
        let digits = |number: u32| number.to_string().len();
        Gutter { depth: digits(deepest.unwrap_or(0)).max(2), number: digits(highest).max(5) }
    }

    /// The value and the offset.
    pub(super) fn cell(self, cell: &Cell) -> String {
        let digits = if cell.switched { 8 } else { 4 };
        let offset = cell.offset.map(|offset| format!("{offset:0digits$X}")).unwrap_or_default();
        format!("{:>17} {offset:>8} ", cell.content)
    }

    /// The depths, the mark and the numbers.
    pub(super) fn origin(self, origin: Origin) -> String {
        let Origin { macro_depth, include_depth, mark, line, statement } = origin;
        let fields = [macro_depth, include_depth, line, statement]
            .map(|it| if it == 0 { String::new() } else { it.to_string() });
        self.numbers(fields.each_ref().map(String::as_str), mark.unwrap_or(' '))
    }

    pub(super) fn captions(self) -> String {
        format!("{:>16}  {:>8} {}", "Value", "Offset", self.numbers(["M", "I", "Line", "Stmt"], ' '))
    }

    fn numbers(self, [macros, includes, line, statement]: [&str; 4], mark: char) -> String {
        let Gutter { depth, number } = self;
        format!("{macros:>depth$} {includes:>depth$} {mark} {line:>number$} {statement:>number$} ")
    }
}

/// Source text with its tabs made blanks, and stand-ins for its control characters.
pub(super) fn visible(text: &[u8]) -> String {
    let (mut result, mut column) = (String::with_capacity(text.len()), 0);
    for character in to_unicode(text).chars().map(printable) {
        let (shown, count) =
            if character == '\t' { (' ', TAB_STOP - column % TAB_STOP) } else { (character, 1) };
        result.extend(std::iter::repeat_n(shown, count));
        column += count;
    }
    result
}
