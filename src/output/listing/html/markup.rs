//! Text as HTML, in few bytes: a large program has some hundred thousand rows.

use std::fmt::{self, Write};

use super::links::{Markup, Piece};
use crate::output::listing::rows::{Gutter, Row, TAB_STOP, visible_from};

/// Between the numbers and the text, for the mark of a fold.
pub(super) const MARGIN: &str = "  ";

/// One row: `tt` holds the value and the offset, `i` the numbers, and `em` the comment.
pub(super) struct RowMarkup<'a> {
    pub(super) gutter: Gutter,
    pub(super) row: &'a Row<'a>,
    /// In order. One that overlaps an earlier one is ignored.
    pub(super) pieces: Vec<Piece>,
}

impl fmt::Display for RowMarkup<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut line = Tabbed { out, column: 0, blanks: 0 };
        let (mut cell, mut origin) = (Vec::new(), Vec::new());
        self.gutter.push_cell(&mut cell, &self.row.cell);
        self.gutter.push_origin(&mut origin, self.row.origin);
        line.element("tt", "", &String::from_utf8_lossy(&cell))?;
        line.element("i", "", &String::from_utf8_lossy(&origin))?;
        line.text(MARGIN)?;
        let (text, mut written, mut column) = (&self.row.text, 0, 0);
        for (range, markup) in &self.pieces {
            let (Some(before), Some(piece)) = (text.get(written..range.start), text.get(range.clone()))
            else {
                continue;
            };
            line.text(&visible_from(&mut column, before))?;
            let piece = visible_from(&mut column, piece);
            match markup {
                Markup::Comment => line.element("em", "", &piece),
                Markup::Link(link) => line.element("a", format_args!(" {link}"), &piece),
            }?;
            written = range.end;
        }
        line.text(&visible_from(&mut column, &text[written..]))
    }
}

/// Writes a line with tabs for as many of its blanks as they can stand for, and none at its end.
struct Tabbed<'o, 'f> {
    out: &'o mut fmt::Formatter<'f>,
    column: usize,
    /// How many blanks before `column` are still to be written.
    blanks: usize,
}

impl Tabbed<'_, '_> {
    fn text(&mut self, text: &str) -> fmt::Result {
        for (index, word) in text.split(' ').enumerate() {
            if index > 0 {
                (self.column, self.blanks) = (self.column + 1, self.blanks + 1);
            }
            if !word.is_empty() {
                self.write_blanks()?;
                write!(self.out, "{}", Escaped(word))?;
                self.column += word.chars().count();
            }
        }
        Ok(())
    }

    /// Writes nothing but blanks if `text` has nothing else.
    fn element(&mut self, name: &str, attributes: impl fmt::Display, text: &str) -> fmt::Result {
        let content = text.trim_start_matches(' ');
        self.text(&text[..text.len() - content.len()])?;
        if !content.is_empty() {
            self.write_blanks()?;
            write!(self.out, "<{name}{attributes}>")?;
            self.text(content)?;
            write!(self.out, "</{name}>")?;
        }
        Ok(())
    }

    fn write_blanks(&mut self) -> fmt::Result {
        let start = self.column - self.blanks;
        let tabs = if self.blanks > 1 { self.column / TAB_STOP - start / TAB_STOP } else { 0 };
        let blanks = if tabs > 0 { self.column % TAB_STOP } else { self.blanks };
        self.blanks = 0;
        std::iter::repeat_n('\t', tabs)
            .chain(std::iter::repeat_n(' ', blanks))
            .try_for_each(|it| self.out.write_char(it))
    }
}

/// Text that displays with nothing left in it that HTML would take for markup. It is never an attribute.
pub(super) struct Escaped<T>(pub(super) T);

impl<T: AsRef<str>> fmt::Display for Escaped<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rest = self.0.as_ref();
        while let Some(at) = rest.find(['&', '<']) {
            write!(
                formatter,
                "{}{}",
                &rest[..at],
                if rest[at..].starts_with('&') { "&amp;" } else { "&lt;" }
            )?;
            rest = &rest[at + 1..];
        }
        formatter.write_str(rest)
    }
}
