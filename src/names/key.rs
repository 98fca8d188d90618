//! A name's text as two words.
//!
//! Nearly all names fit in 16 bytes. Those are folded, hashed and compared with no loop over their
//! characters.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::RandomState;

/// Up to 16 characters padded with zeros; or, with the top bit set, where a longer name is kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Key(pub(super) [u64; 2]);

impl Key {
    const LONG: u64 = 1 << 63;

    /// Reads `text` with two loads that may overlap.
    #[inline]
    pub(super) fn short(text: &[u8]) -> Key {
        let length = text.len() as u32;
        if let (Some(first), Some(last)) = (text.first_chunk(), text.last_chunk()) {
            Key([u64::from_le_bytes(*first), u64::from_le_bytes(*last).unbounded_shr(128 - 8 * length)])
        } else if let (Some(first), Some(last)) = (text.first_chunk(), text.last_chunk()) {
            let [first, last] = [first, last].map(|bytes| u64::from(u32::from_le_bytes(*bytes)));
            Key([first | last << (8 * length - 32), 0])
        } else if length > 0 {
            let byte = |at: u32| u64::from(text[at as usize]) << (8 * at);
            Key([byte(0) | byte(length / 2) | byte(length - 1), 0])
        } else {
            Key([0, 0])
        }
    }

    /// The key of the first `length` bytes of `window`.
    #[inline]
    pub(super) fn starting<const SIZE: usize>(window: &[u8; SIZE], length: usize) -> Key {
        const ONES_THEN_ZEROS: [[u8; 16]; 2] = [[0xFF; 16], [0; 16]];
        let mask = &ONES_THEN_ZEROS.as_flattened()[16 - length..];
        let word = |bytes: &[u8], index: usize| {
            bytes.as_chunks().0.get(index).map_or(0, |&word| u64::from_le_bytes(word))
        };
        Key([0, 1].map(|index| word(window, index) & word(mask, index)))
    }

    /// The key of `text`, if it is kept at `start`.
    pub(super) fn long(text: &[u8], start: usize, hasher: &RandomState) -> Key {
        let digest = text
            .chunks(16)
            .fold(0, |digest: u64, chunk| hasher.hash_one((digest, Key::short(chunk).upper_case().bits())));
        Key([(start as u64) << 24 | text.len() as u64, digest | Key::LONG])
    }

    pub(super) fn long_range(self) -> Option<Range<usize>> {
        let (start, length) = ((self.0[0] >> 24) as usize, (self.0[0] & 0xFF_FFFF) as usize);
        (self.0[1] & Key::LONG != 0).then_some(start..start + length)
    }

    #[inline]
    pub(super) fn upper_case(self) -> Key {
        const EACH_BYTE: u64 = u64::MAX / 255;
        Key(self.0.map(|word| {
            let from_a = word.wrapping_add(EACH_BYTE * u64::from(0x80 - b'a'));
            let past_z = word.wrapping_add(EACH_BYTE * u64::from(0x7F - b'z'));
            word ^ (from_a & !past_z & (EACH_BYTE * 0x80)) >> 2
        }))
    }

    #[inline]
    pub(super) fn bits(self) -> u128 {
        u128::from(self.0[0]) | u128::from(self.0[1]) << 64
    }

    #[inline]
    pub(super) fn slot_among(self, slots: usize) -> usize {
        let hash = self.0[0].wrapping_add(self.0[1] << 4).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (hash >> (64 - slots.ilog2())) as usize
    }

    pub(super) fn is_temporary_label(self) -> bool {
        self.long_range().is_none() && (self.0[0] as u8).is_ascii_digit()
    }

    /// Large programs are generated, and number their names. Those that differ only in their last
    /// character are put side by side, so that one wait for memory serves them all.
    #[inline]
    pub(super) fn hash(self, hasher: &RandomState) -> u64 {
        if self.0[1] & Key::LONG != 0 {
            return hasher.hash_one(self.0[1]);
        }
        let [end, rest] = if self.0[1] == 0 { self.0 } else { [self.0[1], self.0[0]] };
        let end = end << ((end | 1).leading_zeros() & !7);
        let (stem, last) = (hasher.hash_one((end << 8, rest)), end >> 56);
        // The index takes a place from the low bits, and tells neighbours apart by the top seven.
        stem.wrapping_add(last | last << 57)
    }
}
