//! A line on its way through the assembler, and how it was reached.
//!
//! Lines and frames live on the call stack and point outward, to the line that opened them. That
//! costs nothing until something must outlive the line: see [`SiteTable`](super::SiteTable).

use std::cell::Cell;

use super::text::abridged;
use super::{Padded, Pattern, Position, Site, Span};
use crate::names::Name;

pub(crate) struct Line<'a> {
    pub(crate) text: &'a [u8],
    /// The text and what follows it in memory.
    padded: &'a [u8],
    pub(crate) pattern: Option<Pattern>,
    /// Where the line was written: for an expansion, in the definition.
    pub(crate) position: Position,
    /// Its statement number. The lines of a supplied macro share that of the user's call.
    pub(crate) statement: u32,
    /// Whether `text` may differ from what stands at `position`.
    pub(crate) rewritten: bool,
    pub(crate) frame: Option<&'a Frame<'a>>,
    pub(super) site: Cell<Option<Site>>,
}

impl<'a> Line<'a> {
    #[inline]
    pub(crate) fn new(
        text: &'a [u8],
        position: Position,
        statement: u32,
        frame: Option<&'a Frame<'a>>,
    ) -> Line<'a> {
        Line::padded(text.into(), position, statement, frame)
    }

    #[inline]
    pub(crate) fn padded(
        text: Padded<'a>,
        position: Position,
        statement: u32,
        frame: Option<&'a Frame<'a>>,
    ) -> Line<'a> {
        let (text, padded, site) = (text.text(), text.with_padding(), Cell::new(None));
        Line { text, padded, pattern: None, position, statement, rewritten: false, frame, site }
    }

    /// The same line with other text.
    #[inline]
    pub(crate) fn rewrite<'b>(&self, text: &'b [u8]) -> Line<'b>
    where
        'a: 'b,
    {
        Line { text, padded: text, pattern: None, rewritten: true, site: Cell::new(None), ..*self }
    }

    #[inline]
    pub(crate) fn slice(&self, span: Span) -> &'a [u8] {
        &self.text[span.range()]
    }

    #[inline]
    pub(crate) fn part(&self, span: Span) -> Padded<'a> {
        Padded::within(self.padded, span.range())
    }

    /// Whether it has a pattern, and that says what stands ahead of offset `end`.
    pub(crate) fn pattern_covers(&self, end: usize) -> bool {
        self.pattern.is_some() && !self.text[..end].contains(&b';')
    }

    /// Some of the text, as a message may quote it.
    pub(crate) fn quote(&self, span: Span) -> String {
        abridged(self.slice(span))
    }

    /// From `start` to the end of the line.
    #[inline]
    pub(crate) fn rest(&self, start: usize) -> Span {
        Span::new(start, self.text.len())
    }

    /// Whether this is text of the supplied macro library.
    #[inline]
    pub(crate) fn is_supplied(&self) -> bool {
        self.frame.is_some_and(|frame| frame.supplied)
    }

    /// The line that the user would point at: the outermost macro call, or this one.
    pub(crate) fn user_position(&self) -> Position {
        self.frame.and_then(|frame| frame.outermost_call).unwrap_or(self.position)
    }

    pub(crate) fn expansion_depth(&self) -> u32 {
        self.frame.map_or(0, |frame| frame.expansion_depth)
    }

    pub(crate) fn include_depth(&self) -> u32 {
        self.frame.map_or(0, |frame| frame.include_depth)
    }
}

/// A run of lines that another line brought in.
pub(crate) struct Frame<'a> {
    pub(crate) kind: FrameKind,
    pub(crate) opener: &'a Line<'a>,
    pub(crate) supplied: bool,
    outermost_call: Option<Position>,
    expansion_depth: u32,
    include_depth: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FrameKind {
    Macro(Name),
    /// One iteration of a repeat block, counted from 1.
    Iteration(u32),
    Include,
    /// A definition being read from a macro library.
    Library,
    /// The opener again, with its equates replaced. The position is that of the first one's definition.
    Equate(Name, Position),
}

impl<'a> Frame<'a> {
    #[inline]
    pub(crate) fn new(kind: FrameKind, opener: &'a Line<'a>, supplied: bool) -> Frame<'a> {
        let outer_call = opener.frame.and_then(|frame| frame.outermost_call);
        Frame {
            kind,
            opener,
            supplied,
            outermost_call: match kind {
                FrameKind::Macro(_) => outer_call.or(Some(opener.position)),
                FrameKind::Library => None,
                _ => outer_call,
            },
            expansion_depth: opener.expansion_depth()
                + u32::from(matches!(kind, FrameKind::Macro(_) | FrameKind::Iteration(_))),
            include_depth: opener.include_depth() + u32::from(kind == FrameKind::Include),
        }
    }
}
