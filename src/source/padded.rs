//! Text that can be read and copied in pieces of a fixed size.
//!
//! Words and lines are short, and no two are of one length. It is faster to take a little too much, and then
//! to ignore the excess, than to find out how to take just enough.

use std::ops::Range;

use super::chunk::{Chunk, WIDTH};

/// Some text, with whatever follows it in memory. If too little does, it is only slower to use.
#[derive(Clone, Copy)]
pub(crate) struct Padded<'a> {
    all: &'a [u8],
    start: usize,
    length: usize,
}

impl<'a> Padded<'a> {
    /// The part of `all` at `range`.
    #[inline]
    pub(crate) fn within(all: &'a [u8], range: Range<usize>) -> Padded<'a> {
        Padded { all, start: range.start, length: range.end - range.start }
    }

    #[inline]
    pub(crate) fn text(self) -> &'a [u8] {
        &self.with_padding()[..self.length]
    }

    #[inline]
    pub(crate) fn len(self) -> usize {
        self.length
    }

    #[inline]
    pub(crate) fn part(self, range: Range<usize>) -> Padded<'a> {
        Padded::within(self.all, self.start + range.start..self.start + range.end)
    }

    /// The text and all that follows it.
    #[inline]
    pub(crate) fn with_padding(self) -> &'a [u8] {
        &self.all[self.start..]
    }

    /// The offset of the first byte that is one of `sought`.
    #[inline]
    pub(crate) fn find<const COUNT: usize>(self, sought: [u8; COUNT]) -> Option<usize> {
        let mut at = 0;
        while at < self.length {
            let chunk = Chunk::starting(&self.all[self.start + at..]);
            let found = sought.iter().fold(Chunk::default(), |found, &byte| found | chunk.equal(byte)).bits();
            if found != 0 {
                return Some(at + found.trailing_zeros() as usize).filter(|&at| at < self.length);
            }
            at += WIDTH;
        }
        None
    }

    /// `SIZE` bytes that start with all of the text.
    #[inline]
    pub(crate) fn window<const SIZE: usize>(self) -> Option<&'a [u8; SIZE]> {
        if self.length > SIZE {
            return None;
        }
        self.all.get(self.start..self.start + SIZE)?.try_into().ok()
    }
}

impl<'a> From<&'a [u8]> for Padded<'a> {
    #[inline]
    fn from(text: &'a [u8]) -> Padded<'a> {
        Padded::within(text, 0..text.len())
    }
}

/// A growing text, every part of which is padded.
#[derive(Default)]
pub(crate) struct PaddedBuffer {
    bytes: Vec<u8>,
    length: usize,
}

impl PaddedBuffer {
    const PIECE: usize = 16;
    const PADDING: usize = 64;

    #[inline]
    pub(crate) fn push(&mut self, more: Padded) {
        if let Some(piece) = more.window::<{ Self::PIECE }>()
            && let Some(room) = self.bytes.get_mut(self.length..self.length + Self::PADDING)
        {
            room[..Self::PIECE].copy_from_slice(piece);
        } else {
            self.copy_exactly(more.text());
        }
        self.length += more.len();
    }

    #[cold]
    fn copy_exactly(&mut self, more: &[u8]) {
        let end = self.length + more.len();
        if self.bytes.len() < end + Self::PADDING {
            self.bytes.resize(end + 2 * Self::PADDING, 0);
        }
        self.bytes[self.length..end].copy_from_slice(more);
    }

    #[inline]
    pub(crate) fn part(&self, range: Range<usize>) -> Padded<'_> {
        Padded::within(&self.bytes, range)
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.length
    }

    /// The bytes that it takes, which clearing it does not free.
    #[inline]
    pub(crate) fn size(&self) -> usize {
        self.bytes.len()
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        self.length = 0;
    }
}
