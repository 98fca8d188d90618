//! Interned names. Every table downstream is keyed by a [`Name`], so text is hashed once per use.
//!
//! Nearly all names fit in 16 bytes. Those are folded, hashed and compared as two words, with no
//! loop over their characters.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::hash::BuildHasher;
use std::num::NonZeroU32;
use std::ops::{Deref, Range};

use bstr::BStr;
use foldhash::fast::RandomState;
use hashbrown::HashTable;

/// How the letter case of names is treated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum NameCase {
    /// Names are folded to upper case.
    #[default]
    Upper,
    /// Names are folded to lower case.
    Lower,
    /// Names that differ in case are different names.
    AsIs,
}

/// The prefix of the supplied macros' own names, which users never see.
pub(crate) const INNER_PREFIX: &[u8] = b"$.";

const RECENT: usize = 1024;
type Recent = (Key, Option<Name>);

/// Letters, digits, `_`, `$` and `.`.
#[inline]
pub(crate) fn is_name_byte(byte: u8) -> bool {
    const TABLE: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte = 0u8;
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | b'.');
            byte += 1;
        }
        table
    };
    TABLE[usize::from(byte)]
}

/// How many of the leading bytes of `text` can be part of a name.
#[inline]
pub(crate) fn word_length(text: &[u8]) -> usize {
    text.iter().position(|&byte| !is_name_byte(byte)).unwrap_or(text.len())
}

pub(crate) fn is_name(text: &[u8]) -> bool {
    text.first().is_some_and(|first| !first.is_ascii_digit()) && word_length(text) == text.len()
}

/// A name's number. Numbers are dense, so a table of names can be a vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Name(NonZeroU32);

impl Name {
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0.get() as usize - 1
    }

    pub(crate) fn from_index(index: usize) -> Name {
        Name(NonZeroU32::MIN.saturating_add(index as u32))
    }
}

pub(crate) struct Names {
    case: NameCase,
    table: RefCell<Table>,
    /// Short names as they were last written. Registers and mnemonics nearly always end here.
    recent: Box<[Cell<Recent>; RECENT]>,
}

impl Names {
    pub(crate) fn new(case: NameCase) -> Names {
        let table = Table {
            keys: Vec::with_capacity(1024),
            long_text: Vec::new(),
            index: HashTable::with_capacity(1024),
            hasher: RandomState::default(),
        };
        Names {
            case,
            table: RefCell::new(table),
            recent: Box::new([const { Cell::new((Key([0; 2]), None)) }; RECENT]),
        }
    }

    pub(crate) fn keep_case(&self) -> bool {
        self.case == NameCase::AsIs
    }

    /// The name that `text` spells. `text` is ASCII, without NULs.
    #[inline]
    pub(crate) fn intern(&self, text: &[u8]) -> Name {
        if text.len() > 16 {
            return self.intern_in_table(text);
        }
        let key = Key::short(text);
        self.recent_name(key).unwrap_or_else(|| {
            let name = self.intern_in_table(text);
            self.recent[key.recent_slot()].set((key, Some(name)));
            name
        })
    }

    /// The name at `range` of `line`, if it is short and was met lately. With the line around it, one
    /// load reads a name of any length up to eight.
    #[inline(always)]
    pub(crate) fn recent_within(&self, line: &[u8], range: Range<usize>) -> Option<Name> {
        let unused = 7usize.checked_sub(range.end.wrapping_sub(range.start + 1))? as u32;
        let end = std::hint::select_unpredictable(range.end < 8, 8, range.end);
        let word = u64::from_le_bytes(*line.get(..end)?.last_chunk()?);
        self.recent_name(Key([word.wrapping_shl(8 * (end - range.end) as u32).wrapping_shr(8 * unused), 0]))
    }

    #[inline(always)]
    fn recent_name(&self, key: Key) -> Option<Name> {
        let (seen, name) = self.recent[key.recent_slot()].get();
        name.filter(|_| seen == key)
    }

    #[inline(never)]
    fn intern_in_table(&self, text: &[u8]) -> Name {
        let mut table = self.table.borrow_mut();
        let (key, found) = table.look_up(text, !self.keep_case());
        found.unwrap_or_else(|| table.insert(key, text, !self.keep_case()))
    }

    /// The name that `text` spells, if it is one that has been seen.
    pub(crate) fn find(&self, text: &[u8]) -> Option<Name> {
        is_name(text).then(|| self.table.borrow().look_up(text, !self.keep_case()).1)?
    }

    /// As [`Names::find`], but for a keyword, which matches in any case.
    pub(crate) fn find_keyword(&self, text: &[u8]) -> Option<Name> {
        self.table.borrow().look_up(text, true).1
    }

    /// A new name for a temporary label. Each block has its own `10$`, so no text leads to it.
    pub(crate) fn temporary(&self, number: u16) -> Name {
        self.table.borrow_mut().append(Key::short(format!("{number}$").as_bytes()))
    }

    #[inline]
    pub(crate) fn spelling(&self, name: Name) -> Spelling {
        let table = self.table.borrow();
        let key = table.keys[name.index()];
        let mut spelling = match key.long_range() {
            Some(range) => Spelling::Long(table.long_text[range].into()),
            None => Spelling::Short(key.bits().to_le_bytes()),
        };
        if self.case == NameCase::Lower {
            match &mut spelling {
                Spelling::Short(bytes) => bytes.make_ascii_lowercase(),
                Spelling::Long(bytes) => bytes.make_ascii_lowercase(),
            }
        }
        spelling
    }

    /// Whether `name` belongs to the insides of the supplied macros.
    pub(crate) fn is_inner(&self, name: Name) -> bool {
        let table = self.table.borrow();
        let key = table.keys[name.index()];
        match key.long_range() {
            Some(range) => table.long_text[range].starts_with(INNER_PREFIX),
            None => key.0[0].to_le_bytes().starts_with(INNER_PREFIX),
        }
    }

    pub(crate) fn footprint(&self) -> usize {
        let table = self.table.borrow();
        size_of_val(&table.keys[..]) + table.long_text.len() + table.index.allocation_size()
    }
}

/// A name's text, in the case that the object and messages show.
#[derive(Clone, Debug)]
pub(crate) enum Spelling {
    Short([u8; 16]),
    Long(Box<[u8]>),
}

impl Deref for Spelling {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Spelling::Short(bytes) => &bytes[..16 - u128::from_le_bytes(*bytes).leading_zeros() as usize / 8],
            Spelling::Long(bytes) => bytes,
        }
    }
}

impl fmt::Display for Spelling {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        BStr::new(&**self).fmt(formatter)
    }
}

struct Table {
    keys: Vec<Key>,
    long_text: Vec<u8>,
    index: HashTable<Name>,
    hasher: RandomState,
}

impl Table {
    /// The key that `text` has or would get, and its name if it has one.
    #[inline(always)]
    fn look_up(&self, text: &[u8], fold: bool) -> (Key, Option<Name>) {
        if text.len() > 16 {
            return self.look_up_long(text, fold);
        }
        let key = if fold { Key::short(text).upper_case() } else { Key::short(text) };
        (key, self.index.find(key.hash(&self.hasher), |name| self.keys[name.index()] == key).copied())
    }

    fn look_up_long(&self, text: &[u8], fold: bool) -> (Key, Option<Name>) {
        let digest = text.chunks(16).fold(0, |digest: u64, chunk| {
            self.hasher.hash_one((digest, Key::short(chunk).upper_case().bits()))
        });
        let key = Key::long(self.long_text.len(), text.len(), digest);
        let same = |stored: &[u8]| {
            if fold {
                stored.iter().copied().eq(text.iter().map(u8::to_ascii_uppercase))
            } else {
                stored == text
            }
        };
        let found = self.index.find(key.hash(&self.hasher), |name| {
            self.keys[name.index()].long_range().is_some_and(|range| same(&self.long_text[range]))
        });
        (key, found.copied())
    }

    #[inline(never)]
    fn insert(&mut self, key: Key, text: &[u8], fold: bool) -> Name {
        if let Some(range) = key.long_range() {
            self.long_text.extend_from_slice(text);
            if fold {
                self.long_text[range].make_ascii_uppercase();
            }
        }
        if self.index.len() == self.index.capacity() {
            self.grow();
        }
        let name = self.append(key);
        self.enter(key, name);
        name
    }

    #[inline]
    fn enter(&mut self, key: Key, name: Name) {
        let Table { keys, index, hasher, .. } = self;
        index.insert_unique(key.hash(hasher), name, |name| keys[name.index()].hash(hasher));
    }

    /// Left to itself the index would visit the keys at random. This visits them in order.
    #[cold]
    fn grow(&mut self) {
        self.index = HashTable::with_capacity(4 * self.index.len());
        for index in 0..self.keys.len() {
            if !self.keys[index].is_temporary_label() {
                self.enter(self.keys[index], Name::from_index(index));
            }
        }
    }

    fn append(&mut self, key: Key) -> Name {
        self.keys.push(key);
        Name::from_index(self.keys.len() - 1)
    }
}

/// Up to 16 characters padded with zeros; or, with the top bit set, where a longer name is kept.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Key([u64; 2]);

impl Key {
    const LONG: u64 = 1 << 63;

    /// Reads `text` with two loads that may overlap.
    #[inline(always)]
    fn short(text: &[u8]) -> Key {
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

    fn long(start: usize, length: usize, digest: u64) -> Key {
        Key([(start as u64) << 24 | length as u64, digest | Key::LONG])
    }

    fn long_range(self) -> Option<Range<usize>> {
        let (start, length) = ((self.0[0] >> 24) as usize, (self.0[0] & 0xFF_FFFF) as usize);
        (self.0[1] & Key::LONG != 0).then_some(start..start + length)
    }

    #[inline]
    fn upper_case(self) -> Key {
        const EACH_BYTE: u64 = u64::MAX / 255;
        Key(self.0.map(|word| {
            let from_a = word.wrapping_add(EACH_BYTE * u64::from(0x80 - b'a'));
            let past_z = word.wrapping_add(EACH_BYTE * u64::from(0x7F - b'z'));
            word ^ (from_a & !past_z & (EACH_BYTE * 0x80)) >> 2
        }))
    }

    #[inline]
    fn bits(self) -> u128 {
        u128::from(self.0[0]) | u128::from(self.0[1]) << 64
    }

    #[inline(always)]
    fn recent_slot(self) -> usize {
        let hash = self.0[0].wrapping_add(self.0[1] << 4).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (hash >> (64 - RECENT.ilog2())) as usize
    }

    fn is_temporary_label(self) -> bool {
        self.long_range().is_none() && (self.0[0] as u8).is_ascii_digit()
    }

    /// Large programs are generated, and number their names. Those that differ only in their last
    /// character are put side by side, so that one wait for memory serves them all.
    #[inline]
    fn hash(self, hasher: &RandomState) -> u64 {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_of_every_length_fold_and_come_back() {
        let names = Names::new(NameCase::Upper);
        let text = b"az_$.09AZmixedCase_and_more_than_two_words_long";
        for length in 1..=text.len() {
            let (written, upper) = (&text[..length], text[..length].to_ascii_uppercase());
            assert_eq!(names.find(written), None);
            let name = names.intern(written);
            assert_eq!(names.intern(&upper), name);
            assert_eq!(*names.spelling(name), upper);
        }
    }
}
