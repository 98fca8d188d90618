//! The listing as one web page that needs nothing else.
//!
//! Every statement is on it, so that every link has a target: `#s21` is statement 21, and `#e5` the
//! sixth entry of the cross-reference. `.SHOW` decides only which expansions start unfolded.
//! Folds and links are plain HTML; the script adds comforts.

mod links;
mod source;
mod words;

use std::fmt;
use std::io::{self, Write};

use super::rows::{Gutter, visible};
use super::tables::{self, LEGEND, Table};
use super::{Listing, PROGRAM, message_text};
use crate::diagnostics::Diagnostic;
use crate::output::Report;
use crate::output::xref::{CrossReference, Mention};
use links::Links;

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

pub(crate) fn write_listing_html(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let options = report.options.listing.clone().unwrap_or_default();
    let listing = Listing::new(report, &options);
    let xref = CrossReference::new(report);
    let tables = tables::tables(report, &xref);
    let links = Links::new(report, &listing.values, &xref);
    let mut page = Page { listing: &listing, gutter: Gutter::new(&listing), xref: &xref, links, out };
    page.head(&tables)?;
    page.messages()?;
    page.source()?;
    if options.machine_code {
        page.machine_code()?;
    }
    writeln!(page.out, "<p class=\"legend\">{}</p>", LEGEND.join(" "))?;
    tables.into_iter().try_for_each(|table| page.table(table))?;
    page.foot()
}

struct Page<'a> {
    listing: &'a Listing<'a>,
    gutter: Gutter,
    xref: &'a CrossReference<'a>,
    links: Links<'a>,
    out: &'a mut dyn Write,
}

impl Page<'_> {
    fn head(&mut self, tables: &[Table]) -> io::Result<()> {
        let Report { module, source_name, .. } = self.listing.report;
        let heading = &module.heading;
        let source = source_name.map_or(&[][..], |path| path.as_os_str().as_encoded_bytes());
        let name = Escaped(visible(heading.name.as_deref().unwrap_or(source)));
        let about = [&heading.title, heading.ident.as_deref().unwrap_or_default()].map(visible).join(" ");
        writeln!(self.out, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">")?;
        writeln!(self.out, "<meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">")?;
        writeln!(self.out, "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">")?;
        writeln!(self.out, "<title>{name}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>")?;
        writeln!(self.out, "<header><h1>{name} <small>{}</small></h1><nav>", Escaped(about))?;
        let machine_code = self.listing.options.machine_code.then_some("Machine code");
        for title in ["Source"].into_iter().chain(machine_code).chain(tables.iter().map(|table| table.title))
        {
            writeln!(self.out, "<a href=\"#{}\">{title}</a>", anchor(title))?;
        }
        writeln!(self.out, "<button id=\"unfold\" hidden>Unfold all</button></nav></header>\n<main>")
    }

    /// Every message, ahead of the source, with a link to its line.
    fn messages(&mut self) -> io::Result<()> {
        let Page { listing, xref, .. } = *self;
        for message in &listing.messages {
            let statement = message.statement();
            let (file, line) = xref.places.of(statement);
            let place = listing.numbers().contains(&statement);
            let place = place.then(|| format!("<a href=\"#s{statement}\">{}:{line}</a>: ", Escaped(file)));
            self.message(&place.unwrap_or_default(), message)?;
        }
        Ok(())
    }

    fn message(&mut self, place: &str, message: &Diagnostic) -> io::Result<()> {
        writeln!(
            self.out,
            "<p class=\"message {}\">{place}{}</p>",
            message.severity(),
            Escaped(message_text(message))
        )
    }

    fn heading(&mut self, title: &str) -> io::Result<()> {
        writeln!(self.out, "<h2 id=\"{}\">{title}</h2>", anchor(title))
    }

    fn table(&mut self, table: Table) -> io::Result<()> {
        self.heading(table.title)?;
        let widths: Vec<String> =
            table.columns.iter().map(|(_, width)| format!("minmax({width}ch, max-content)")).collect();
        writeln!(self.out, "<div class=\"table\" style=\"--columns: {}\">", widths.join(" "))?;
        write!(self.out, "<div class=\"entry captions\">")?;
        self.cells(table.columns.iter().map(|&(caption, _)| caption))?;
        writeln!(self.out, "</div>")?;
        for row in table.rows {
            let id = row.entry.map(|index| format!(" id=\"e{index}\"")).unwrap_or_default();
            write!(self.out, "<div class=\"entry\"{id}>")?;
            self.cells(row.cells.iter().map(String::as_str))?;
            row.groups().try_for_each(|group| self.mentions(group))?;
            writeln!(self.out, "</div>")?;
        }
        writeln!(self.out, "</div>")
    }

    fn cells<'c>(&mut self, mut cells: impl Iterator<Item = &'c str>) -> io::Result<()> {
        write!(self.out, "<div>")?;
        cells.try_for_each(|cell| write!(self.out, "<span>{}</span>", Escaped(cell)))?;
        write!(self.out, "</div>")
    }

    fn mentions(&mut self, group: &[Mention]) -> io::Result<()> {
        write!(self.out, "<p><em>{}</em>", group[0].group.label())?;
        for &mention in group {
            let citation = Escaped(self.xref.places.cite(mention).to_string());
            match mention.statement {
                0 => write!(self.out, "{citation} ")?,
                statement => write!(self.out, "<a href=\"#s{statement}\">{citation}</a> ")?,
            }
        }
        write!(self.out, "</p>")
    }

    fn foot(&mut self) -> io::Result<()> {
        let (time, tally) = (self.listing.report.time.text(), self.listing.tally());
        let command = Escaped(visible(self.listing.options.command.as_bytes()));
        writeln!(
            self.out,
            "</main>\n<footer>Assembled by {PROGRAM} at {time} with {tally}.<br><code>{command}</code></footer>"
        )?;
        writeln!(
            self.out,
            "<aside id=\"panel\" hidden></aside>\n<script>\n{SCRIPT}</script>\n</body>\n</html>"
        )
    }
}

fn anchor(title: &str) -> String {
    title.to_ascii_lowercase().replace(' ', "-")
}

/// Text that displays with nothing left in it that HTML would take for markup.
struct Escaped<T>(T);

impl<T: AsRef<str>> fmt::Display for Escaped<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rest = self.0.as_ref();
        while let Some(at) = rest.find(['&', '<', '>', '"']) {
            let entity = match rest.as_bytes()[at] {
                b'&' => "&amp;",
                b'<' => "&lt;",
                b'>' => "&gt;",
                _ => "&quot;",
            };
            write!(formatter, "{}{entity}", &rest[..at])?;
            rest = &rest[at + 1..];
        }
        formatter.write_str(rest)
    }
}
