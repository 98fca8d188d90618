//! The text of DCL's `NAME := text`.

use super::Lexicals;
use crate::diagnostics::messages;
use crate::expand::flow::Flow;
use crate::expand::strings::{Change, Scope};
use crate::limits::Limit;
use crate::names::{Name, is_name, word_length};
use crate::source::Span;
use crate::source::text::is_blank;
use crate::syntax::Scanner;
use crate::syntax::scanner::{Mode, UnitKind};

impl Lexicals<'_> {
    /// What `target := text` does, where the text starts at `at`.
    pub(in crate::expand) fn unquoted_change(
        &mut self,
        target: Name,
        scope: Scope,
        at: usize,
    ) -> Flow<Change> {
        let rest = &self.line.text[at..];
        let marks = if rest.starts_with(b"\"''") { 3 } else { 1 };
        let first = substitution(rest, &rest[..marks.min(rest.len())]).filter(|_| rest[marks - 1] == b'\'');
        match first.filter(|&name| self.session.names.find(name) == Some(target)) {
            Some(_) if self.table.strings.can_append(target, scope, marks == 3) => {
                // One letter stands in for the value so far.
                let mut text = self.unquoted_text(at, Some(at + marks))?;
                text.remove(0);
                Ok(Change::Append(text))
            }
            _ => self.unquoted_text(at, None).map(Change::Set),
        }
    }

    /// The text from `at` on: first with symbols substituted, then folded and compressed outside quotes.
    pub(super) fn unquoted_text(&mut self, at: usize, left_out: Option<usize>) -> Flow<Vec<u8>> {
        let written = self.substitute_symbols(at, left_out)?;
        let (mut text, mut is_quoted, mut owes_blank, mut has_begun) = (Vec::new(), false, false, false);
        let mut bytes = written.iter().copied().peekable();
        while let Some(byte) = bytes.next() {
            if !is_quoted && is_blank(byte) {
                owes_blank = has_begun;
                continue;
            }
            text.extend(std::mem::take(&mut owes_blank).then_some(b' '));
            has_begun = true;
            match byte {
                b'"' if is_quoted && bytes.next_if_eq(&b'"').is_some() => text.push(b'"'),
                b'"' => is_quoted = !is_quoted,
                _ => text.push(if is_quoted { byte } else { byte.to_ascii_uppercase() }),
            }
        }
        Ok(text)
    }

    /// The code from `at` on, with each `'SYMBOL'` replaced: `''SYMBOL'` within quotes.
    fn substitute_symbols(&mut self, at: usize, left_out: Option<usize>) -> Flow<Vec<u8>> {
        let (line, mut text) = (self.line, Vec::new());
        for unit in Scanner::operands(line.text, at, Mode::Unquoted) {
            let marks: &[u8] = match unit.kind {
                UnitKind::Comment => break,
                UnitKind::Unclosed => return Err(messages::unclosed_quote(unit.span).into()),
                UnitKind::String => b"''",
                _ => b"'",
            };
            let mut at = unit.span.start();
            while at < unit.span.end() {
                let Some(name) = substitution(&line.text[at..unit.span.end()], marks) else {
                    text.push(line.text[at]);
                    at += 1;
                    continue;
                };
                let span = Span::new(at + marks.len(), at + marks.len() + name.len());
                if left_out == Some(span.start()) {
                    text.push(b'X')
                } else {
                    self.append_symbol(span, &mut text)?
                }
                self.session.bound(line, Limit::STRING_LENGTH, text.len())?;
                at = span.end() + 1;
            }
        }
        self.session.budget.charge(text.len());
        Ok(text)
    }

    fn append_symbol(&mut self, span: Span, text: &mut Vec<u8>) -> Flow {
        let (line, query) = (self.line, self.table.query);
        self.blame = span;
        let meant = self.with_equates(line.slice(span), Mode::Expressions)?;
        if let Some(value) = self.string_named(&meant) {
            text.extend_from_slice(value);
        } else if *meant == *line.slice(span) {
            text.extend(query.value(line, span, "substitution")?.number.to_string().bytes());
        } else {
            let equated = line.rewrite(&meant);
            let value = query.value(&equated, equated.rest(0), "substitution");
            text.extend(value.map_err(|message| message.at(span))?.number.to_string().bytes());
        }
        Ok(())
    }
}

/// The name between `marks` and an apostrophe, if that is how `text` starts.
fn substitution<'t>(text: &'t [u8], marks: &[u8]) -> Option<&'t [u8]> {
    let rest = text.strip_prefix(marks)?;
    let (name, after) = rest.split_at(word_length(rest));
    (is_name(name) && after.starts_with(b"'")).then_some(name)
}
