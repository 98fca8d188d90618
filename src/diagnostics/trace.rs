//! From a site to the lines that the user sees: where it was written, what it became, and the chain
//! of calls and includes that led there.

use std::ops::Range;

use bstr::ByteSlice;

use super::excerpt::{Excerpt, statement_range};
use super::message::Body;
use super::{Diagnostic, Severity};
use crate::names::{Names, is_name_byte};
use crate::source::text::{printable, trim};
use crate::source::{FrameKind, Position, Site, SiteTable, SourceFile, Sources, Span, continued_at};

/// How many links are shown at each end of a long chain.
const CHAIN_ENDS: usize = 4;
/// Lines longer than this are not searched for a better place to point at.
const LONGEST_SEARCHED: usize = 1 << 14;

pub(super) struct Tracer<'a> {
    pub(super) sources: &'a Sources,
    pub(super) sites: &'a SiteTable,
    pub(super) names: &'a Names,
}

/// A line that opened a frame, `times` over in a recursion.
struct Link {
    kind: FrameKind,
    position: Position,
    times: usize,
}

impl Tracer<'_> {
    pub(super) fn diagnostic(&self, site: Option<Site>, severity: Severity, mut body: Body) -> Diagnostic {
        if severity != body.code.severity() && body.code.severity() == Severity::Warning {
            body.help.push("`-Werror` makes this warning an error".into());
        }
        let (written, expanded) = site.map(|site| self.point_at(site, &body)).unzip();
        let mut notes = site.map_or_else(Vec::new, |site| self.chain(self.outside_supplied(site)));
        for (site, note) in body.related {
            let position = self.sites.step(self.outside_supplied(site)).position;
            notes.push(self.note(position, body.subject.as_deref(), note));
        }
        Diagnostic {
            code: body.code,
            severity,
            message: body.text.chars().map(printable).collect(),
            statement: site.map_or(0, |site| site.statement),
            written,
            expanded: expanded.flatten(),
            notes,
            help: body.help,
        }
    }

    /// The user's call, if `site` is inside a supplied macro.
    fn outside_supplied(&self, mut site: Site) -> Site {
        loop {
            let step = self.sites.step(site);
            match step.within {
                Some((_, opener)) if step.supplied => site = opener,
                _ => return site,
            }
        }
    }

    /// The line as written and, if it differs, as assembled.
    fn point_at(&self, raised_at: Site, body: &Body) -> (Excerpt, Option<Excerpt>) {
        let site = self.outside_supplied(raised_at);
        let position = self.sites.step(site).position;
        let file = self.sources.file_at(position);
        let (written, rewritten) = (file.line_at(position), self.sites.rewritten_text(site));
        let text = rewritten.as_deref().unwrap_or(written);

        let marked = if site == raised_at {
            marked_part(text, body)
        } else {
            // The same words in the user's call are most likely the argument at fault.
            let inner = self.sites.rewritten_text(raised_at);
            let words = inner
                .as_deref()
                .filter(|_| body.span != Span::STATEMENT)
                .map(|inner| &inner[marked_part(inner, body)]);
            words.and_then(|words| find_word(text, words)).unwrap_or_else(|| statement_range(text))
        };
        let excerpt =
            |position, line, marked| Excerpt::new(&file, position, line, marked, body.label.clone());
        if text == written {
            return (excerpt(position, written, marked), None);
        }
        if let Some((position, marked)) = in_continued_lines(&file, position, text, &marked) {
            return (excerpt(position, file.line_at(position), marked), None);
        }
        let in_source = find_word(written, &text[marked.clone()]).unwrap_or_else(|| statement_range(written));
        (
            Excerpt::new(&file, position, written, in_source, String::new()),
            Some(excerpt(position, text, marked)),
        )
    }

    fn note(&self, position: Position, subject: Option<&[u8]>, label: String) -> Excerpt {
        let file = self.sources.file_at(position);
        let line = file.line_at(position);
        let marked =
            subject.and_then(|subject| find_word(line, subject)).unwrap_or_else(|| statement_range(line));
        Excerpt::new(&file, position, line, marked, label)
    }

    fn chain(&self, mut site: Site) -> Vec<Excerpt> {
        let mut links: Vec<Link> = Vec::new();
        while let Some((kind, opener)) = self.sites.step(site).within {
            site = self.outside_supplied(opener);
            let position = if let FrameKind::Equate(_, definition) = kind {
                definition
            } else {
                self.sites.step(site).position
            };
            match links.last_mut() {
                Some(last) if (last.kind, last.position) == (kind, position) => last.times += 1,
                _ => links.push(Link { kind, position, times: 1 }),
            }
        }
        let middle = CHAIN_ENDS.min(links.len())
            ..links.len().saturating_sub(CHAIN_ENDS).max(CHAIN_ENDS).min(links.len());
        let folded: usize = links.drain(middle).map(|link| link.times).sum();
        let note = |(index, link): (usize, &Link)| {
            let mut label = self.describe(link);
            if folded > 0 && index == CHAIN_ENDS {
                label = format!("and after {folded} more levels, {label}");
            }
            let subject = if let FrameKind::Equate(name, _) = link.kind {
                Some(self.names.spelling(name))
            } else {
                None
            };
            self.note(link.position, subject.as_deref(), label)
        };
        links.iter().enumerate().map(note).collect()
    }

    fn describe(&self, link: &Link) -> String {
        let what = match link.kind {
            FrameKind::Macro(name) => format!("in macro `{}`, called here", self.names.spelling(name)),
            FrameKind::Round(round) => format!("in round {round} of this block"),
            FrameKind::Include => "in the file included here".into(),
            FrameKind::Library => "in a library macro, loaded for this line".into(),
            FrameKind::Equate(name, _) => format!("`{}` is equated here", self.names.spelling(name)),
        };
        if link.times > 1 { format!("{what} ({} times over)", link.times) } else { what }
    }
}

fn marked_part(text: &[u8], body: &Body) -> Range<usize> {
    let end = body.span.end().min(text.len());
    let part =
        if body.span == Span::STATEMENT { statement_range(text) } else { body.span.start().min(end)..end };
    let subject = body.subject.as_ref().and_then(|subject| find_word(&text[part.clone()], subject));
    subject.map_or(part.clone(), |found| part.start + found.start..part.start + found.end)
}

/// Where `word` first stands in `text` on its own, in any letter case.
fn find_word(text: &[u8], word: &[u8]) -> Option<Range<usize>> {
    let word = trim(word);
    if word.is_empty() || word.len() > text.len().min(256) || text.len() > LONGEST_SEARCHED {
        return None;
    }
    let joins = |at: Option<usize>| at.and_then(|at| text.get(at)).is_some_and(|&byte| is_name_byte(byte));
    let (text, word) = (text.to_ascii_uppercase(), word.to_ascii_uppercase());
    let mut places = text.find_iter(&word).map(|at| at..at + word.len());
    places.find(|place| !joins(place.start.checked_sub(1)) && !joins(Some(place.end)))
}

/// If `joined` is just the physical lines from `position` on, the one that holds `marked`, and where.
fn in_continued_lines(
    file: &SourceFile,
    position: Position,
    joined: &[u8],
    marked: &Range<usize>,
) -> Option<(Position, Range<usize>)> {
    if joined.len() > LONGEST_SEARCHED {
        return None;
    }
    let (mut so_far, mut found) = (Vec::new(), None);
    for (position, line) in file.lines_from(position).take(200) {
        if marked.start >= so_far.len() {
            found = Some((position, marked.start - so_far.len()..marked.end - so_far.len()));
        }
        so_far.extend_from_slice(line);
        match continued_at(&so_far) {
            Some(hyphen) if joined.starts_with(&so_far[..hyphen]) => so_far.truncate(hyphen),
            _ => break,
        }
    }
    found.filter(|_| so_far == joined)
}
