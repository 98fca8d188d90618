//! A statement as rows: its values down the left, its text down the right, its numbers between.

use std::ops::Range;

use bstr::{ByteSlice, ByteVec};

use super::columns::{blank_fields, fill_number, push_blanks};
use super::values::{Cell, Content, Stored};
use super::{Listing, numbers};
use crate::diagnostics::Diagnostic;
use crate::journal::{Marks, Statement};
use crate::source::Position;
use crate::source::text::{printable, to_unicode};

pub(super) const TAB_STOP: usize = 8;
/// Sixteen digits, and the mark of relocation.
const VALUE_WIDTH: usize = 17;
const OFFSET_WIDTH: usize = 8;

#[derive(Default)]
pub(super) struct Row<'a> {
    pub(super) cell: Cell<'a>,
    pub(super) origin: Origin,
    /// As in the source: pass it through [`visible`].
    pub(super) text: Vec<u8>,
    /// Where the text starts, if it is a line of a file as it was written.
    pub(super) position: Option<Position>,
}

/// Where a row's text came from. Zero is not printed.
#[derive(Clone, Copy, Default)]
pub(super) struct Origin {
    macro_depth: u32,
    include_depth: u32,
    /// `-` for a skipped line, `*` for the result of lexical operators, `L` for library text.
    mark: Option<u8>,
    /// Within its own file.
    line: u32,
    statement: u32,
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
    /// The rows of a statement. They sum up what is stored by the statements in `hidden`, and by the
    /// supplied macro that it calls if `supplied_is_hidden`.
    pub(super) fn rows(&self, index: usize, hidden: Range<usize>, supplied_is_hidden: bool) -> Vec<Row<'a>> {
        let (statement, events) = (self.statement(index), self.events(index..index + 1).iter());
        if statement.marks.contains(Marks::OMITTED) {
            let text = format!(
                "[lines omitted to save memory: {}]",
                numbers(self.report.journal, index..index + 1).len()
            );
            let origin = Origin { statement: statement.number, ..Origin::depths(statement) };
            let cells = self.values.summary(self.events(index..hidden.end).iter());
            return side_by_side(cells, vec![Row { origin, text: text.into(), ..Row::default() }]);
        }
        let mut cells = self.values.cells(events.clone().filter(|event| !event.supplied));
        let supplied = events.filter(|event| event.supplied && supplied_is_hidden);
        let mut unlisted = supplied.chain(self.events(hidden)).peekable();
        let summary = if unlisted.peek().is_some() { self.values.summary(unlisted) } else { Vec::new() };
        if !summary.is_empty() {
            cells.retain(Cell::has_content);
            cells.extend(summary);
        }
        side_by_side(cells, self.text_rows(statement))
    }

    /// The line of a message, if the journal has omitted it.
    pub(super) fn omitted_row(&self, index: usize, message: &Diagnostic) -> Option<Row<'a>> {
        let run = Some(self.statement(index)).filter(|run| run.marks.contains(Marks::OMITTED))?;
        let origin = Origin { statement: message.statement(), ..Origin::depths(run) };
        Some(Row { origin, text: message.assembled_text()?.into(), ..Row::default() })
    }

    /// What is stored by the supplied macro that a statement calls.
    pub(super) fn supplied_rows(&self, index: usize) -> Vec<Row<'a>> {
        let statement = self.statement(index);
        let mut origin = Origin::depths(statement);
        origin.macro_depth += 1;
        let events = self.events(index..index + 1).iter();
        let events = events.filter(|event| event.supplied && !statement.marks.contains(Marks::OMITTED));
        events.filter_map(Stored::of).flat_map(|stored| self.restate(stored, origin)).collect()
    }

    /// A line of a file as it was written, and then what lexical operators made of it; or a line of
    /// an expansion as it was assembled.
    fn text_rows(&self, statement: &Statement) -> Vec<Row<'a>> {
        let is = |mark| statement.marks.contains(mark);
        let row = |text: &[u8], mark, line| Row {
            origin: Origin {
                mark: is(Marks::SKIPPED).then_some(b'-').or(mark),
                line,
                ..Origin::depths(statement)
            },
            text: text.into(),
            ..Row::default()
        };
        let made = statement.text.as_ref().filter(|_| is(Marks::EXPANDED) || is(Marks::LEXICAL));
        let mut rows = Vec::new();
        if made.is_none() || !is(Marks::EXPANDED) {
            let file = self.report.sources.file_at(statement.position);
            let lines = file.lines_from(statement.position).take(statement.physical_lines.max(1) as usize);
            rows.extend(lines.zip(file.line_number(statement.position)..).map(|((position, text), line)| {
                match is(Marks::EXPANDED) {
                    true => row(text, None, 0),
                    false => Row {
                        position: Some(position),
                        ..row(text, is(Marks::LIBRARY).then_some(b'L'), line)
                    },
                }
            }));
        }
        rows.extend(
            made.map(|text| row(self.report.journal.text(text), is(Marks::LEXICAL).then_some(b'*'), 0)),
        );
        rows[0].origin.statement = statement.number;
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
    has_statements: bool,
}

impl Gutter {
    pub(super) fn for_text(listing: &Listing) -> Gutter {
        let is_listed =
            |&index: &usize| listing.showing[index].line || !listing.messages_of(index..index + 1).is_empty();
        Gutter::new(listing, listing.indexes().filter(is_listed), true)
    }

    /// A web page has links in place of statement numbers.
    pub(super) fn for_web_page(listing: &Listing) -> Gutter {
        Gutter::new(listing, listing.indexes(), false)
    }

    fn new(listing: &Listing, indexes: impl Iterator<Item = usize>, has_statements: bool) -> Gutter {
        let journal = listing.report.journal;
        let deepest = indexes
            .map(|index| listing.statement(index))
            .map(|it| it.expansion_depth.max(it.include_depth.into()) + 1)
            .max();
        let written =
            journal.statements.iter().filter(|statement| !statement.marks.contains(Marks::EXPANDED));
        let highest =
            written.map(|statement| statement.physical_lines).sum::<u32>().max(journal.last_statement);
        // Only parts of a library are read, so its lines may have higher numbers still.
        let in_libraries = journal.statements.iter().filter(|it| it.marks.contains(Marks::LIBRARY));
        let line_of = |it: &Statement| {
            listing.report.sources.file_at(it.position).line_number(it.position) + it.physical_lines
        };
        let highest = in_libraries.map(line_of).fold(highest, u32::max);
        let digits = |number: u32| number.to_string().len();
        Gutter { depth: digits(deepest.unwrap_or(0)).max(2), number: digits(highest).max(5), has_statements }
    }

    /// Appends the value and the offset.
    pub(super) fn push_cell(self, line: &mut Vec<u8>, cell: &Cell) {
        match cell.content {
            Content::Nothing => push_blanks(line, VALUE_WIDTH),
            Content::Number { bits, width, relocatable } => {
                let field = blank_fields(line, VALUE_WIDTH);
                fill_number::<16>(&mut field[..VALUE_WIDTH - 1], bits, 2 * width);
                field[VALUE_WIDTH - 1] = if relocatable { b'\'' } else { b' ' };
            }
            ref other => line.extend(format!("{other:>VALUE_WIDTH$}").bytes()),
        }
        let field = &mut blank_fields(line, OFFSET_WIDTH + 2)[1..=OFFSET_WIDTH];
        if let Some(offset) = cell.offset {
            fill_number::<16>(field, offset.into(), if cell.switched { OFFSET_WIDTH } else { 4 });
        }
    }

    /// Appends the depths, the mark and the numbers.
    pub(super) fn push_origin(self, out: &mut Vec<u8>, origin: Origin) {
        let (Gutter { depth, number, has_statements }, mark) = (self, 2 * (self.depth + 1));
        let (line, statement) = (mark + 2, mark + 3 + number);
        let fields = blank_fields(out, statement + if has_statements { number + 1 } else { 0 });
        fill_number::<10>(&mut fields[..depth], origin.macro_depth.into(), 0);
        fill_number::<10>(&mut fields[depth + 1..][..depth], origin.include_depth.into(), 0);
        fields[mark] = origin.mark.unwrap_or(b' ');
        fill_number::<10>(&mut fields[line..][..number], origin.line.into(), 0);
        if has_statements {
            fill_number::<10>(&mut fields[statement..][..number], origin.statement.into(), 0);
        }
    }

    pub(super) fn captions(self) -> String {
        let Gutter { depth, number, has_statements } = self;
        let statement = if has_statements { format!("{:>number$} ", "Stmt") } else { String::new() };
        format!(
            "{:>16}  {:>OFFSET_WIDTH$} {:>depth$} {:>depth$}   {:>number$} {statement}",
            "Value", "Offset", "M", "I", "Line"
        )
    }
}

/// Source text with its tabs made blanks, and stand-ins for its control characters.
pub(super) fn visible(text: &[u8]) -> String {
    visible_from(&mut 0, text)
}

/// The same for a piece of a line, which starts at `column` and moves it on.
pub(super) fn visible_from(column: &mut usize, text: &[u8]) -> String {
    let mut result = Vec::new();
    push_visible(&mut result, column, text);
    result.into_string_lossy()
}

/// What this appends is UTF-8.
pub(super) fn push_visible(out: &mut Vec<u8>, column: &mut usize, text: &[u8]) {
    let is_plain = text.iter().fold(true, |all, byte| all & matches!(byte, b' '..=b'~' | b'\t'));
    let shown: Option<String> = (!is_plain).then(|| to_unicode(text).chars().map(printable).collect());
    for (index, part) in
        shown.as_ref().map_or(text, String::as_bytes).split(|&byte| byte == b'\t').enumerate()
    {
        if index > 0 {
            let blanks = TAB_STOP - *column % TAB_STOP;
            push_blanks(out, blanks);
            *column += blanks;
        }
        out.extend_from_slice(part);
        *column += if is_plain { part.len() } else { part.chars().count() };
    }
}
