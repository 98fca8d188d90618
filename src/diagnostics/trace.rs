//! From a site to the lines that the user sees: where it was written, what it became, and the chain
//! of calls and includes that led there.

use std::ops::Range;

use super::diagnostic::Call;
use super::excerpt::{self, Excerpt, statement_range};
use super::message::Details;
use super::{Diagnostic, Fix, Severity};
use crate::names::{Names, is_name_byte};
use crate::source::text::{printable, trim};
use crate::source::{FrameKind, Position, Site, SiteTable, SourceFile, Sources, Span};
use crate::syntax::scanner::{BuiltIn, Continuation};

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

/// Where a message points.
struct Pointer {
    written: Excerpt,
    /// The line as assembled, if that differs.
    expanded: Option<Excerpt>,
    /// The text at fault, if that is less than the statement.
    words: Option<Vec<u8>>,
    /// Whether `written` marks just that text.
    is_exact: bool,
}

impl Tracer<'_> {
    pub(super) fn diagnostic(
        &self,
        site: Option<Site>,
        severity: Severity,
        mut details: Details,
    ) -> Diagnostic {
        if severity != details.code.severity() && details.code.severity() == Severity::Warning {
            details.help.push("`-Werror` makes this warning an error".into());
        }
        let pointer = site.map(|site| self.point_at(site, &details));
        let links = site.map_or_else(Vec::new, |site| self.links(self.outside_supplied(site)));
        let call = pointer.as_ref().and_then(|pointer| self.outermost_call(&links, pointer));
        let fixes = pointer.as_ref().map_or_else(Vec::new, |it| self.fixes(&details, it, call.as_ref()));
        let (written, expanded) = pointer.map(|pointer| (pointer.written, pointer.expanded)).unzip();
        let mut notes = self.chain(links);
        for (site, note) in details.related {
            let position = self.sites.step(self.outside_supplied(site)).position;
            notes.push(self.note(position, details.subject.as_deref(), note));
        }
        Diagnostic {
            code: details.code,
            severity,
            message: details.text.chars().map(printable).collect(),
            statement: site.map_or(0, |site| site.statement),
            written,
            expanded: expanded.flatten(),
            notes,
            call: call.map(|(call, _)| call),
            help: details.help,
            fixes,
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

    fn point_at(&self, raised_at: Site, details: &Details) -> Pointer {
        let site = self.outside_supplied(raised_at);
        let position = self.sites.step(site).position;
        let file = self.sources.file_at(position);
        let (written, rewritten) = (file.line_at(position), self.sites.rewritten_text(site));
        let text = rewritten.as_deref().unwrap_or(written);

        let is_narrow = details.span != Span::STATEMENT || details.subject.is_some();
        let found = if site == raised_at {
            Some(marked_part(text, details)).filter(|_| is_narrow)
        } else {
            // The same words in the user's call are most likely the argument at fault.
            let inner = self.sites.rewritten_text(raised_at).filter(|_| details.span != Span::STATEMENT);
            inner.and_then(|inner| find_word(text, &inner[marked_part(&inner, details)]))
        };
        let words = found.clone().map(|found| text[found].to_vec());
        let marked = found.unwrap_or_else(|| statement_range(text));
        let excerpt =
            |position, line, marked| Excerpt::new(&file, position, line, marked, details.label.clone());
        let verbatim = match text == written {
            true => Some((position, marked.clone())),
            false => in_continued_lines(&file, position, text, &marked),
        };
        if let Some((position, marked)) = verbatim {
            let written = excerpt(position, file.line_at(position), marked);
            return Pointer { written, expanded: None, is_exact: words.is_some(), words };
        }
        let in_source = find_word(written, &text[marked.clone()]);
        let is_exact = words.is_some() && in_source.is_some();
        let in_source = in_source.unwrap_or_else(|| statement_range(written));
        Pointer {
            written: Excerpt::new(&file, position, written, in_source, String::new()),
            expanded: Some(excerpt(position, text, marked)),
            words,
            is_exact,
        }
    }

    /// The user's call of the macro that the line is in, and whether the text at fault is an argument there.
    fn outermost_call(&self, links: &[Link], pointer: &Pointer) -> Option<(Call, bool)> {
        // A line of a file is the user's own, whatever brought that file in.
        let near = links.iter().take_while(|it| !matches!(it.kind, FrameKind::Include | FrameKind::Library));
        let mut calls = near.enumerate().filter_map(|(index, link)| match link.kind {
            FrameKind::Macro(name) => Some((index, link.position, self.names.spelling(name))),
            _ => None,
        });
        let innermost = calls.next()?;
        let inside = format!("in macro `{}`, at this line", innermost.2);
        let (index, position, name) = calls.last().unwrap_or(innermost);

        let file = self.sources.file_at(position);
        let line = file.line_at(position);
        let statement = statement_range(line);
        let argument = pointer.words.as_ref().filter(|_| !pointer.is_exact).and_then(|words| {
            let code = &line[..statement.end];
            find_word(code, words)
                .map(|found| (found, true))
                .or_else(|| find_word(code, words.strip_prefix(b"#")?).map(|found| (found, false)))
        });
        let (marked, is_exact) = argument.unwrap_or((statement, false));
        let excerpt = Excerpt::new(&file, position, line, marked, format!("in this call of `{name}`"));
        let left_out = left_out(links.len());
        let note = (!left_out.contains(&index))
            .then(|| if index < left_out.start { index } else { index - left_out.len() });
        Some((Call { excerpt, note, inside }, is_exact))
    }

    /// The message's fixes, if the text at fault was written anywhere as it was assembled.
    fn fixes(&self, details: &Details, pointer: &Pointer, call: Option<&(Call, bool)>) -> Vec<Fix> {
        let (range, words) = match (call, &pointer.words) {
            (_, Some(words)) if pointer.is_exact => (&pointer.written.range, words),
            (Some((call, true)), Some(words)) => (&call.excerpt.range, words),
            _ => return Vec::new(),
        };
        let is_the_name = words.iter().all(|&byte| is_name_byte(byte))
            && details.subject.as_ref().is_none_or(|subject| subject.eq_ignore_ascii_case(words));
        let in_lower_case = !self.names.keep_case() && !words.iter().any(u8::is_ascii_uppercase);
        let spelling = details.spelling.iter().filter(|_| is_the_name);
        let spelling = spelling.map(|it| if in_lower_case { it.to_ascii_lowercase() } else { it.clone() });
        let others = details.fixes.iter().filter(|_| words.len() == details.span.range().len()).cloned();
        spelling.chain(others).map(|text| Fix { range: range.clone(), text }).collect()
    }

    fn note(&self, position: Position, subject: Option<&[u8]>, label: String) -> Excerpt {
        let file = self.sources.file_at(position);
        let line = file.line_at(position);
        let marked =
            subject.and_then(|subject| find_word(line, subject)).unwrap_or_else(|| statement_range(line));
        Excerpt::new(&file, position, line, marked, label)
    }

    /// The backtrace of `site`, innermost first.
    fn links(&self, mut site: Site) -> Vec<Link> {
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
        links
    }

    fn chain(&self, mut links: Vec<Link>) -> Vec<Excerpt> {
        let folded: usize = links.drain(left_out(links.len())).map(|link| link.times).sum();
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
            FrameKind::Iteration(number) => format!("in iteration {number} of this block"),
            FrameKind::Include => "in the file included here".into(),
            FrameKind::Library => "in a library macro, loaded for this line".into(),
            FrameKind::Equate(name, _) => format!("`{}` is equated here", self.names.spelling(name)),
        };
        if link.times > 1 { format!("{what} ({} times over)", link.times) } else { what }
    }
}

/// The middle of a chain of `length` links, which is not shown.
fn left_out(length: usize) -> Range<usize> {
    CHAIN_ENDS.min(length)..length.saturating_sub(CHAIN_ENDS).max(CHAIN_ENDS).min(length)
}

fn marked_part(text: &[u8], details: &Details) -> Range<usize> {
    let end = details.span.end().min(text.len());
    let part = if details.span == Span::STATEMENT {
        statement_range(text)
    } else {
        details.span.start().min(end)..end
    };
    let subject = details.subject.as_ref().and_then(|subject| find_word(&text[part.clone()], subject));
    subject.map_or(part.clone(), |found| part.start + found.start..part.start + found.end)
}

fn find_word(text: &[u8], word: &[u8]) -> Option<Range<usize>> {
    let is_short = word.len() <= 256 && text.len() <= LONGEST_SEARCHED;
    is_short.then(|| excerpt::find_word(text, trim(word)))?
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
    let (mut so_far, mut found, mut continuation) = (Vec::new(), None, Continuation::default());
    for (position, line) in file.lines_from(position).take(200) {
        if marked.start >= so_far.len() {
            found = Some((position, marked.start - so_far.len()..marked.end - so_far.len()));
        }
        so_far.extend_from_slice(line);
        match continuation.hyphen(&so_far, &BuiltIn) {
            Some(hyphen) if joined.starts_with(&so_far[..hyphen]) => so_far.truncate(hyphen),
            _ => break,
        }
    }
    found.filter(|_| so_far == joined)
}
