//! The bytes stored in a psect.
//!
//! They are kept in the order of storing, as runs that each know their offset. Reserved space
//! therefore costs nothing, and storing out of order moves nothing. A bit for each byte says
//! whether a datum starts there, since a datum may be replaced only by one of the same extent.

use std::collections::BTreeMap;

/// Where a datum's bytes are kept. It stays valid, and a datum that replaces another has the same one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Slot(u32);

/// A datum lies across part of an earlier one.
pub(crate) struct Overlap;

#[derive(Clone, Copy, Default)]
struct Run {
    offset: u32,
    start: u32,
    length: u32,
}

impl Run {
    fn end_offset(self) -> u32 {
        self.offset + self.length
    }
}

#[derive(Default)]
pub(crate) struct Contents {
    bytes: Vec<u8>,
    datum_starts: Vec<u64>,
    /// The run at the end of `bytes`, which can still grow.
    open: Run,
    closed: BTreeMap<u32, Run>,
    /// Where the last of those ends.
    closed_end: u32,
}

impl Contents {
    /// Stores one datum, and says whether it replaced another. It is not empty, and ends within 2^31.
    #[inline(always)]
    pub(crate) fn store(&mut self, offset: u32, datum: &[u8]) -> Result<(Slot, bool), Overlap> {
        if offset == self.open.end_offset() && offset >= self.closed_end {
            return Ok((self.append(datum), false));
        }
        self.store_elsewhere(offset, datum)
    }

    fn store_elsewhere(&mut self, offset: u32, datum: &[u8]) -> Result<(Slot, bool), Overlap> {
        let end = offset + datum.len() as u32;
        let nearest = self.closed.range(..end).next_back().map(|(_, run)| *run);
        let touches = |run: &Run| run.offset < end && offset < run.end_offset();
        let Some(run) = nearest.into_iter().chain([self.open]).find(touches) else {
            if offset != self.open.end_offset() {
                if self.open.length > 0 {
                    self.closed.insert(self.open.offset, self.open);
                    self.closed_end = self.closed_end.max(self.open.end_offset());
                }
                self.open = Run { offset, start: self.bytes.len() as u32, length: 0 };
            }
            return Ok((self.append(datum), false));
        };
        if offset < run.offset || end > run.end_offset() {
            return Err(Overlap);
        }
        let first = (run.start + offset - run.offset) as usize;
        let past = first + datum.len();
        if !self.starts_datum(first)
            || !self.starts_datum(past)
            || (first + 1..past).any(|at| self.starts_datum(at))
        {
            return Err(Overlap);
        }
        self.bytes[first..past].copy_from_slice(datum);
        Ok((Slot(first as u32), true))
    }

    #[inline(always)]
    fn append(&mut self, datum: &[u8]) -> Slot {
        let start = self.bytes.len();
        self.bytes.extend_from_slice(datum);
        match self.datum_starts.get_mut(start / 64) {
            Some(word) => *word |= 1 << (start % 64),
            None => {
                self.datum_starts.resize(start / 64, 0);
                self.datum_starts.push(1 << (start % 64));
            }
        }
        self.open.length += datum.len() as u32;
        Slot(start as u32)
    }

    fn starts_datum(&self, at: usize) -> bool {
        at == self.bytes.len()
            || self.datum_starts.get(at / 64).is_some_and(|word| word >> (at % 64) & 1 != 0)
    }

    /// The first `length` bytes of a datum.
    pub(crate) fn datum(&self, slot: Slot, length: usize) -> &[u8] {
        &self.bytes[slot.0 as usize..][..length]
    }

    /// Merges `bits` into the field of `width` bytes that starts `within` bytes into a datum.
    pub(crate) fn patch(&mut self, slot: Slot, within: u32, width: usize, bits: u128) {
        let field = &mut self.bytes[(slot.0 + within) as usize..][..width];
        for (byte, new) in field.iter_mut().zip(bits.to_le_bytes()) {
            *byte ^= new;
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    /// The stored stretches, each with its offset, in rising order.
    pub(crate) fn runs(&self) -> impl Iterator<Item = (u64, &[u8])> {
        let (before, after) = (self.closed.range(..self.open.offset), self.closed.range(self.open.offset..));
        let runs = before.map(|(_, run)| run).chain([&self.open]).chain(after.map(|(_, run)| run));
        runs.map(|run| (run.offset.into(), self.datum(Slot(run.start), run.length as usize)))
    }
}
