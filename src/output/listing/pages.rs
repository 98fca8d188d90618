//! Pages of 60 lines by 132 columns, each under DEC's two header lines.

use std::io::{self, Write};

use bstr::ByteSlice;

use super::columns::push_blanks;
use super::rows::visible;
use super::{PROGRAM, source_name};
use crate::output::Report;

const WIDTH: usize = 132;
/// What is left of 60 lines under the header, a blank line and the captions.
const BODY_LINES: usize = 56;
/// The columns of the header that hold the module's name or its ident, and then its title or subtitle.
const NAME_WIDTH: usize = 31;
const TITLE_WIDTH: usize = 44;
const RIGHT_WIDTH: usize = WIDTH - NAME_WIDTH - TITLE_WIDTH - 2;

/// A page is held back until it is full, since a `.SUBTITLE` on it can still change its header.
pub(super) struct Pages<'a> {
    report: &'a Report<'a>,
    out: &'a mut dyn Write,
    number: u32,
    /// The heading of this page, and that of the following ones.
    current: Heading,
    next: Heading,
    body: Vec<u8>,
    lines: usize,
}

#[derive(Clone)]
struct Heading {
    subtitle: String,
    /// The file that the first line is from.
    file: String,
    captions: String,
}

impl<'a> Pages<'a> {
    pub(super) fn new(report: &'a Report<'a>, out: &'a mut dyn Write, captions: String) -> Pages<'a> {
        let next = Heading { subtitle: String::new(), file: source_name(report), captions };
        Pages { report, out, number: 0, current: next.clone(), next, body: Vec::new(), lines: 0 }
    }

    /// Adds `text` after `margin`; both are UTF-8. What does not fit goes on further lines, under the start of `text`.
    pub(super) fn line(&mut self, margin: impl AsRef<[u8]>, text: impl AsRef<[u8]>) -> io::Result<()> {
        let (margin, text) = (margin.as_ref(), text.as_ref());
        let indent = if margin.is_ascii() { margin.len() } else { margin.chars().count() };
        for (index, piece) in wrap(text.trim_ascii_end(), WIDTH.saturating_sub(indent).max(1)).enumerate() {
            if self.lines == BODY_LINES {
                self.turn()?;
            }
            match index {
                0 => self.body.extend_from_slice(margin),
                _ => push_blanks(&mut self.body, indent),
            }
            self.body.extend_from_slice(piece);
            self.body.truncate(self.body.iter().rposition(|&byte| byte != b' ').map_or(0, |last| last + 1));
            self.body.push(b'\n');
            self.lines += 1;
        }
        Ok(())
    }

    /// Heads later pages with `subtitle`, and this one too if it has none or has only just begun.
    pub(super) fn set_subtitle(&mut self, subtitle: String) {
        if self.current.subtitle.is_empty() || self.lines <= 1 {
            self.current.subtitle.clone_from(&subtitle);
        }
        self.next.subtitle = subtitle;
    }

    /// Says that the lines from here on are of `file`, unless the last ones were.
    pub(super) fn set_file(&mut self, file: String) -> io::Result<()> {
        if file != self.next.file {
            if self.lines == 0 {
                self.current.file.clone_from(&file);
            }
            self.next.file.clone_from(&file);
            self.line("=== ", &file)?;
        }
        Ok(())
    }

    /// Starts a part of the listing that has its own subtitle and columns.
    pub(super) fn section(&mut self, subtitle: &str, captions: String) -> io::Result<()> {
        self.turn()?;
        self.next = Heading { subtitle: subtitle.into(), file: source_name(self.report), captions };
        self.current = self.next.clone();
        Ok(())
    }

    /// Starts a table, on this page if there is room. Later pages repeat its title and captions.
    pub(super) fn subsection(&mut self, title: &str, captions: String) -> io::Result<()> {
        if self.lines + 8 > BODY_LINES {
            return self.section(title, captions);
        }
        ["", title, "", &captions].into_iter().try_for_each(|line| self.line("", line))?;
        self.next = Heading { subtitle: title.into(), captions, ..self.next.clone() };
        Ok(())
    }

    /// Writes out the page, unless it is empty.
    pub(super) fn turn(&mut self) -> io::Result<()> {
        if self.lines > 0 {
            self.number += 1;
            self.write_header()?;
            self.out.write_all(&self.body)?;
            self.body.clear();
            self.lines = 0;
            self.current = self.next.clone();
        }
        Ok(())
    }

    fn write_header(&mut self) -> io::Result<()> {
        let Report { module, time, .. } = self.report;
        let heading = &module.heading;
        let made = format!("{}  {PROGRAM}", time.text());
        let made = format!(
            "{made}{:>rest$}",
            format!("Page {}", self.number),
            rest = RIGHT_WIDTH.saturating_sub(made.len())
        );
        let first = header_line(heading.module_name(), &visible(&heading.title), &made);
        let second = header_line(
            heading.ident.as_deref().unwrap_or_default(),
            &self.current.subtitle,
            &self.current.file,
        );
        let form_feed = if self.number > 1 { "\x0C" } else { "" };
        writeln!(self.out, "{form_feed}{first}\n{second}\n\n{}", self.current.captions.trim_end())
    }
}

/// Fields that are too long lose their ends, but for the last, a path, which loses its start.
fn header_line(name: &[u8], title: &str, right: &str) -> String {
    let right: String = right.chars().skip(right.chars().count().saturating_sub(RIGHT_WIDTH)).collect();
    let line = format!("{:NAME_WIDTH$.NAME_WIDTH$} {title:TITLE_WIDTH$.TITLE_WIDTH$} {right}", visible(name));
    line.trim_end().into()
}

/// Cuts `text` into at least one piece of at most `width` characters, at a blank if there is one near.
fn wrap(text: &[u8], width: usize) -> impl Iterator<Item = &[u8]> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest.take()?;
        let limit = match text.get(..=width) {
            None => None,
            Some(start) if start.is_ascii() => Some(width),
            Some(_) => text.char_indices().nth(width).map(|(limit, ..)| limit),
        };
        let Some(limit) = limit else { return Some(text) };
        let blank = text[..limit].rfind_byte(b' ').filter(|&blank| blank > limit / 2 && text[limit] != b' ');
        let (piece, tail) = text.split_at(blank.unwrap_or(limit));
        rest = Some(tail.strip_prefix(b" ").unwrap_or(tail));
        Some(piece)
    })
}
