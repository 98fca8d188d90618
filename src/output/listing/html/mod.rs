//! The listing as one web page that needs nothing else.
//!
//! `#s21` is statement 21, `#e5` the sixth entry of the cross-reference, and `#r5` that of R5. Expansions and
//! included files are on the page whatever `.SHOW` says, but folded unless it lists them.
//! Folds and links are plain HTML; the script adds comforts. End tags and quotes are left out where HTML allows.

mod anchors;
mod links;
mod markup;
mod source;
mod tables;

use std::io::{self, Write};

use super::rows::{Gutter, visible};
use super::tables::{Table, tables};
use super::{Listing, PROGRAM, message_text, source_name};
use crate::diagnostics::Diagnostic;
use crate::output::Report;
use crate::output::xref::CrossReference;
use anchors::Anchors;
use links::Links;
use markup::Escaped;

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

pub(crate) fn write_listing_html(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let options = report.options.listing.clone().unwrap_or_default();
    let listing = Listing::new(report, &options);
    let xref = CrossReference::new(report);
    let tables = tables(report, &xref);
    let anchors = Anchors::new(&listing);
    let links = Links::new(report, &xref, &anchors);
    let mut page = Page {
        listing: &listing,
        gutter: Gutter::for_web_page(&listing),
        xref: &xref,
        anchors: &anchors,
        links,
        file: source_name(report),
        out,
    };
    page.head(&tables)?;
    page.messages()?;
    page.source()?;
    if options.machine_code {
        page.machine_code()?;
    }
    writeln!(page.out, "<p class=\"legend\">{}</p>", self::tables::LEGEND)?;
    tables.into_iter().try_for_each(|table| page.table(table))?;
    page.foot()
}

struct Page<'a> {
    listing: &'a Listing<'a>,
    gutter: Gutter,
    xref: &'a CrossReference<'a>,
    anchors: &'a Anchors<'a>,
    links: Links<'a>,
    /// The file that the last line number counted in.
    file: String,
    out: &'a mut dyn Write,
}

impl Page<'_> {
    fn head(&mut self, tables: &[Table]) -> io::Result<()> {
        let heading = &self.listing.report.module.heading;
        let name = Escaped(heading.name.as_deref().map_or_else(|| self.file.clone(), visible));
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
            let place = listing.report.journal.statement(message.statement()).map(|statement| {
                let (file, line) = xref.places.at(statement.user_position);
                format!("<a href=#s{}>{}:{line}</a>: ", statement.number, Escaped(&file.path))
            });
            self.message(&place.unwrap_or_default(), message)?;
        }
        Ok(())
    }

    fn message(&mut self, place: &str, message: &Diagnostic) -> io::Result<()> {
        write!(
            self.out,
            "<p class=\"message {}\">{place}{}</p>",
            message.severity(),
            Escaped(message_text(message))
        )
    }

    fn heading(&mut self, title: &str) -> io::Result<()> {
        writeln!(self.out, "<h2 id=\"{}\">{title}</h2>", anchor(title))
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
