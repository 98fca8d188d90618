//! The cross-reference on the web page.

use std::io;

use super::Page;
use super::links::entry_prefix;
use super::markup::Escaped;
use crate::output::listing::tables::Table;
use crate::output::xref::{Mention, Subject};

pub(super) const LEGEND: &str = "Each number is a line of the file named before it. B after it marks the target of a branch, \
and S the address of a store. For a statement that a macro made, it is the line of the outermost call.";

impl Page<'_> {
    pub(super) fn table(&mut self, table: Table) -> io::Result<()> {
        self.heading(table.title)?;
        let widths: Vec<String> =
            table.columns.iter().map(|(_, width)| format!("minmax({width}ch, max-content)")).collect();
        write!(
            self.out,
            "<div class=table style=\"--columns: {}\"><section><div class=captions>",
            widths.join(" ")
        )?;
        self.cells(table.columns.iter().map(|&(caption, _)| caption))?;
        writeln!(self.out, "</div>")?;
        let mut count = 0;
        for row in table.rows {
            self.count_row(&mut count)?;
            match row.entry.map(|index| (index, &self.xref.entries[index])) {
                Some((index, entry)) => {
                    let index =
                        if let Subject::Register(number) = entry.subject { number.into() } else { index };
                    write!(self.out, "<div id={}{index}>", entry_prefix(entry.class))
                }
                None => write!(self.out, "<div>"),
            }?;
            self.cells(row.cells.iter().map(String::as_str))?;
            row.groups().try_for_each(|group| self.mentions(group))?;
            writeln!(self.out, "</div>")?;
        }
        writeln!(self.out, "</section></div>")
    }

    fn cells<'c>(&mut self, mut cells: impl Iterator<Item = &'c str>) -> io::Result<()> {
        write!(self.out, "<ul>")?;
        cells.try_for_each(|cell| write!(self.out, "<li>{}", Escaped(cell)))?;
        write!(self.out, "</ul>")
    }

    /// A line is given once, however many of the statements that it makes mention the name.
    fn mentions(&mut self, group: &[Mention]) -> io::Result<()> {
        write!(self.out, "<p><em>{}</em>", group[0].group.label())?;
        let (places, mut last_file) = (&self.xref.places, "");
        let line_of = |mention: &Mention| (places.reference(*mention).user_position, mention.purpose);
        for mention in group.chunk_by(|a, b| line_of(a) == line_of(b)).map(|run| run[0]) {
            let (Some((file, line)), Some(statement)) =
                (places.of(mention), self.anchors.of(mention.statement))
            else {
                write!(self.out, "command ")?;
                continue;
            };
            if std::mem::replace(&mut last_file, &file.short_name) != file.short_name {
                write!(self.out, "{} ", Escaped(last_file))?;
            }
            write!(self.out, "<a href=#s{statement}>{line}{}</a> ", mention.purpose.letter())?;
        }
        Ok(())
    }
}
