//! Interned names. Every table downstream is keyed by a [`Name`], so text is hashed once per use.

mod key;
mod table;

use std::cell::{Cell, RefCell};
use std::fmt;
use std::hint::black_box;
use std::num::NonZeroU32;
use std::ops::Deref;

use bstr::BStr;
use foldhash::fast::RandomState;

use key::Key;
use table::{KeyText, Table};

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

/// The prefix of the names that the assembler makes for itself, which listings leave out.
pub(crate) const INNER_PREFIX: &[u8] = b"$.";

pub(crate) const LONGEST_NAME: usize = 255;

const RECENT: usize = 2048;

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
    recent: Box<[Cell<(Key, Name)>; RECENT]>,
    /// Names that the next lines probably have.
    upcoming: RefCell<Vec<Name>>,
}

impl Names {
    pub(crate) fn new(case: NameCase) -> Names {
        let table = Table::with_capacity(1024);
        Names {
            case,
            table: RefCell::new(table),
            upcoming: RefCell::default(),
            recent: Box::new([const { Cell::new((Key([u64::MAX; 2]), Name(NonZeroU32::MAX))) }; RECENT]),
        }
    }

    pub(crate) fn keep_case(&self) -> bool {
        self.case == NameCase::AsIs
    }

    /// The name that `text` spells. `text` is ASCII, without NULs.
    #[inline]
    pub(crate) fn intern(&self, text: &[u8]) -> Name {
        if text.len() > 16 {
            self.table.borrow_mut().intern_long(text, !self.keep_case())
        } else {
            self.intern_key(Key::short(text))
        }
    }

    /// The same for the first `length` bytes of `window`.
    #[inline]
    pub(crate) fn intern_within<const SIZE: usize>(&self, window: &[u8; SIZE], length: usize) -> Name {
        self.intern_key(Key::starting(window, length))
    }

    #[inline]
    fn intern_key(&self, written: Key) -> Name {
        let (seen, name) = self.recent[written.slot_among(RECENT)].get();
        if seen == written { name } else { self.intern_in_table(written.0[0], written.0[1]) }
    }

    #[inline(never)]
    fn intern_in_table(&self, low: u64, high: u64) -> Name {
        let written = Key([low, high]);
        let name =
            self.table.borrow_mut().intern(if self.keep_case() { written } else { written.upper_case() });
        self.recent[written.slot_among(RECENT)].set((written, name));
        name
    }

    /// The name that `text` spells, if it is one that has been seen.
    pub(crate) fn find(&self, text: &[u8]) -> Option<Name> {
        is_name(text).then(|| self.table.borrow().find(text, !self.keep_case()))?
    }

    /// As [`Names::find`], but for a keyword, which matches in any case.
    pub(crate) fn find_keyword(&self, text: &[u8]) -> Option<Name> {
        self.table.borrow().find(text, true)
    }

    pub(crate) fn hasher(&self) -> NameHasher {
        NameHasher { state: self.table.borrow().hasher().clone(), folds: !self.keep_case() }
    }

    /// Brings the names that have these hashes into the cache. In a large table each search waits for
    /// memory three times; here all of them wait together.
    pub(crate) fn prefetch(&self, hashes: &[u64]) {
        let (table, mut upcoming) = (self.table.borrow(), self.upcoming.borrow_mut());
        let places: Vec<&Name> = hashes.iter().filter_map(|&hash| table.candidate(hash)).collect();
        upcoming.clear();
        upcoming.extend(places);
        black_box(upcoming.iter().filter(|&&name| matches!(table.text(name), KeyText::Short(_))).count());
    }

    /// Calls `fetch` with each name that was last [prefetched](Names::prefetch), unless that has been done.
    #[inline]
    pub(crate) fn for_upcoming(&self, fetch: impl FnMut(Name)) {
        self.upcoming.borrow_mut().drain(..).for_each(fetch);
    }

    /// A new name for a temporary label. Each block has its own `10$`, so no text leads to it.
    pub(crate) fn temporary(&self, number: u16) -> Name {
        self.table.borrow_mut().append(Key::short(format!("{number}$").as_bytes()))
    }

    #[inline]
    pub(crate) fn spelling(&self, name: Name) -> Spelling {
        let mut spelling = match self.table.borrow().text(name) {
            KeyText::Long(text) => Spelling::Long(text.into()),
            KeyText::Short(key) => Spelling::Short(key.bits().to_le_bytes()),
        };
        if self.case == NameCase::Lower {
            match &mut spelling {
                Spelling::Short(bytes) => bytes.make_ascii_lowercase(),
                Spelling::Long(bytes) => bytes.make_ascii_lowercase(),
            }
        }
        spelling
    }

    /// Whether `name` is one that the assembler made for itself.
    pub(crate) fn is_inner(&self, name: Name) -> bool {
        let is_inner = |text: &[u8]| {
            let numbered = text.strip_prefix(b"$PROC_");
            text.starts_with(INNER_PREFIX)
                || matches!(numbered, Some([b'0'..=b'9', ..] | [b'R' | b'F', b'0'..=b'9', ..]))
        };
        match self.table.borrow().text(name) {
            KeyText::Long(text) => is_inner(text),
            KeyText::Short(key) => is_inner(&key.0[0].to_le_bytes()),
        }
    }

    /// The bytes that the names take, here and in the tables that have a row for each.
    pub(crate) fn size(&self) -> usize {
        // A key, and an entry of the symbol table.
        const BYTES_FOR_EACH: usize = 48;
        let (count, long_text) = self.table.borrow().extent();
        BYTES_FOR_EACH * count + long_text
    }
}

/// Hashes names as [`Names`] does, on any thread.
pub(crate) struct NameHasher {
    state: RandomState,
    folds: bool,
}

impl NameHasher {
    #[inline]
    pub(crate) fn hash(&self, text: &[u8]) -> u64 {
        let key = match text.len() {
            17.. => Key::long(text, 0, &self.state),
            _ if self.folds => Key::short(text).upper_case(),
            _ => Key::short(text),
        };
        key.hash(&self.state)
    }

    /// What `hash` shares with those of the names that lie beside its own.
    #[inline]
    pub(crate) fn neighbourhood(hash: u64) -> u32 {
        (hash >> 16) as u32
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
