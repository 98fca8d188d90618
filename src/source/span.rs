//! A stretch of one line.

use std::ops::Range;

/// Byte offsets into the text of a [`Line`](super::Line).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    /// The whole statement, however long it is.
    pub(crate) const STATEMENT: Span = Span { start: 0, end: u32::MAX };

    #[inline]
    pub(crate) fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    #[inline]
    pub(crate) fn start(self) -> usize {
        self.start as usize
    }

    #[inline]
    pub(crate) fn end(self) -> usize {
        self.end as usize
    }

    #[inline]
    pub(crate) fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    pub(crate) fn is_empty(self) -> bool {
        self.start >= self.end
    }

    /// From the start of this span to the end of `last`.
    pub(crate) fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    /// Without the first and last byte, which are delimiters.
    pub(crate) fn inside(self) -> Span {
        Span { start: self.start + 1, end: self.end - 1 }
    }
}
