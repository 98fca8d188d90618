//! Taking an argument apart. Nothing inside `<>`, quotes or a `^A` constant divides it.

use std::borrow::Cow;
use std::fmt::{self, Write};
use std::ops::Range;

use super::Argument;
use crate::source::Span;
use crate::source::text::{abridged, skip_blanks, trim_end};
use crate::syntax::Arguments;
use crate::syntax::scanner::{Mode, Scanner, UnitKind};

/// Source text as a string, with a character for each byte, so that it can be formatted.
pub(super) fn widen(text: &[u8]) -> String {
    text.iter().copied().map(char::from).collect()
}

/// The inverse of [`widen`].
pub(super) fn narrow(text: &str) -> Cow<'_, [u8]> {
    if text.is_ascii() { text.as_bytes().into() } else { text.chars().map(|wide| wide as u8).collect() }
}

impl fmt::Display for Argument<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.iter().try_for_each(|&byte| formatter.write_char(byte.into()))
    }
}

impl<'a> Argument<'a> {
    pub(super) fn is_empty(self) -> bool {
        self.text.is_empty()
    }

    /// The argument, unless it is left out.
    pub(super) fn given(self) -> Option<Argument<'a>> {
        (!self.is_empty()).then_some(self)
    }

    pub(super) fn is(self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word.as_bytes())
    }

    /// The text, as a message may quote it.
    pub(super) fn quote(self) -> String {
        abridged(self.text)
    }

    /// A part of it, without the blanks around that.
    pub(super) fn part(self, range: Range<usize>) -> Argument<'a> {
        let start = skip_blanks(&self.text[..range.end], range.start);
        let text = trim_end(&self.text[start..range.end]);
        let at = self.span.start() + start;
        let is_as_written = self.span.range().len() == self.text.len();
        Argument { text, span: if is_as_written { Span::new(at, at + text.len()) } else { self.span } }
    }

    pub(super) fn from(self, start: usize) -> Argument<'a> {
        self.part(start..self.text.len())
    }

    pub(super) fn without_prefix(self, prefix: &str) -> Option<Argument<'a>> {
        let found = self.text.get(..prefix.len())?;
        found.eq_ignore_ascii_case(prefix.as_bytes()).then(|| self.from(prefix.len()))
    }

    /// Each byte that is outside all brackets and literals, and each that opens one, with its offset.
    pub(super) fn outer_bytes(self) -> impl Iterator<Item = (usize, u8)> {
        // Few arguments have a literal, and the others need no scanner.
        let has_literal = self.text.iter().any(|byte| matches!(byte, b'"' | b'^'));
        let (plain, scanned) = if has_literal { (0, self.text) } else { (self.text.len(), &[][..]) };
        let offsets =
            (0..plain).chain(Scanner::operands(scanned, 0, Mode::Expressions).flat_map(
                |unit| match unit.kind {
                    UnitKind::String => unit.span.start()..unit.span.start() + 1,
                    _ => unit.span.range(),
                },
            ));
        let mut depth = 0usize;
        offsets.map(move |at| (at, self.text[at])).filter(move |&(_, byte)| {
            let is_outer = depth == 0;
            depth = (depth + usize::from(byte == b'<')).saturating_sub(usize::from(byte == b'>'));
            is_outer
        })
    }

    fn offsets_of(self, mark: u8) -> impl Iterator<Item = usize> {
        self.outer_bytes().filter(move |&(_, byte)| byte == mark).map(|(at, _)| at)
    }

    fn around(self, at: usize) -> (Argument<'a>, Argument<'a>) {
        (self.part(0..at), self.from(at + 1))
    }

    pub(super) fn split_at_first(self, mark: u8) -> Option<(Argument<'a>, Argument<'a>)> {
        self.offsets_of(mark).next().map(|at| self.around(at))
    }

    pub(super) fn split_at_last(self, mark: u8) -> Option<(Argument<'a>, Argument<'a>)> {
        self.offsets_of(mark).last().map(|at| self.around(at))
    }

    /// The fields that `mark` divides. Empty text has none.
    pub(super) fn fields(self, mark: u8) -> Vec<Argument<'a>> {
        let mut start = 0;
        let ends = self.offsets_of(mark).chain(self.given().map(|_| self.text.len()));
        ends.map(|end| self.part(std::mem::replace(&mut start, end + 1)..end)).collect()
    }

    /// The items of a list, as `.IRP` divides it. One that is not closed takes all the rest.
    pub(super) fn items(self) -> Vec<Argument<'a>> {
        let (mut list, mut items) = (Arguments::new(self.text, 0, Mode::Items), Vec::new());
        while list.has_more() {
            let start = list.offset();
            let Ok(item) = list.take() else {
                items.push(self.from(start));
                break;
            };
            items.push(self.part(item.span().range()));
        }
        items
    }

    /// The two parts of `displacement(base)`.
    pub(super) fn split_base(self) -> Option<(Argument<'a>, Argument<'a>)> {
        let (displacement, rest) = self.split_at_last(b'(')?;
        Some((displacement, rest.part(0..rest.text.strip_suffix(b")")?.len())))
    }
}
