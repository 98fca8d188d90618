//! Binary macro libraries, the `.MLB` files of the VMS librarian.
//!
//! The file is a series of blocks: a header, a tree of index blocks, and chains of data blocks that hold
//! one macro after another as records. The index is read at once, and a macro when it is wanted. Every
//! number comes from the file, so each is checked, and neither the tree nor a chain is trusted to end.

mod blocks;
mod compression;
mod error;
mod index;

pub(crate) use error::LibraryError;

use blocks::{Blocks, Records, long_at, word_at};
use compression::Map;
use index::Key;

const PLAIN_MARK: u32 = 0x0DEC_2581;
const COMPRESSED_MARK: u32 = 0x1307_1956;
const ITANIUM_MARK: u32 = 0x0DEC_2587;

const MACRO_KIND: u8 = 2;
const VERSION: u16 = 3;
const KEYS_OF_VARYING_LENGTH: u16 = 4;
const MEMBER_HEADER_MARK: u8 = 0xAD;
const END_OF_MEMBER: &[u8] = b"\x77\0\x77";

/// Where the header has each of its fields.
mod header {
    pub(super) const KIND: usize = 0;
    pub(super) const MARK: usize = 4;
    pub(super) const VERSION: usize = 8;
    pub(super) const MEMBER_COUNT: usize = 110;
    pub(super) const MAP_BLOCK: usize = 140;
    pub(super) const INDEX_FLAGS: usize = 196;
    pub(super) const INDEX_ROOT: usize = 200;
}

/// Whether a file is the librarian's work. It may still hold something other than macros.
pub(crate) fn is_library(file: &[u8]) -> bool {
    let has_kind = file.get(header::KIND).is_some_and(|&kind| kind < b' ');
    has_kind && matches!(long_at(file, header::MARK), Some(PLAIN_MARK | COMPRESSED_MARK | ITANIUM_MARK))
}

pub(crate) struct BinaryLibrary {
    blocks: Blocks,
    /// In order of name.
    keys: Vec<Key>,
    map: Option<Map>,
}

/// One macro of a library.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct MemberId(usize);

impl BinaryLibrary {
    /// Reads the header and the index of a file that [`is_library`].
    pub(crate) fn open(file: Vec<u8>) -> Result<BinaryLibrary, LibraryError> {
        let blocks = Blocks::new(file);
        let first = blocks.get(1)?;
        let word = |at: usize| word_at(first, at).unwrap_or_default();
        let long = |at: usize| long_at(first, at).unwrap_or_default();
        if first[header::KIND] != MACRO_KIND {
            return Err(LibraryError::OtherKind(first[header::KIND]));
        }
        if long(header::MARK) == ITANIUM_MARK
            || word(header::VERSION) != VERSION
            || word(header::INDEX_FLAGS) & KEYS_OF_VARYING_LENGTH == 0
        {
            return Err(LibraryError::OtherVersion);
        }
        let keys = index::read(&blocks, long(header::INDEX_ROOT))?;
        let declared = long(header::MEMBER_COUNT);
        if keys.len() as u64 != u64::from(declared) {
            return Err(LibraryError::WrongCount { declared, found: keys.len() });
        }
        let map = match (long(header::MARK), long(header::MAP_BLOCK)) {
            (PLAIN_MARK, 0) => None,
            (_, block) => Some(blocks.onward_from(block).and_then(Map::read).ok_or(LibraryError::BadMap)?),
        };
        Ok(BinaryLibrary { blocks, keys, map })
    }

    /// The names of the macros, in upper case and in order.
    pub(crate) fn names(&self) -> impl Iterator<Item = &[u8]> {
        self.keys.iter().map(|key| &*key.name)
    }

    /// The macro with this name, in any letter case: the index does not keep the case of the source.
    pub(crate) fn find(&self, name: &[u8]) -> Option<MemberId> {
        let order = |key: &Key| key.name.iter().copied().cmp(name.iter().map(u8::to_ascii_uppercase));
        self.keys.binary_search_by(order).ok().map(MemberId)
    }

    /// The macro from its `.MACRO` to its `.ENDM`, with LF after each line. It is at most eight times
    /// the size of the file.
    pub(crate) fn text(&self, member: MemberId) -> Result<Vec<u8>, LibraryError> {
        let mut records = Records::at(&self.blocks, self.keys[member.0].place)?;
        if records.next()?.get(1) != Some(&MEMBER_HEADER_MARK) {
            return Err(LibraryError::NoMemberHeader);
        }
        let mut text = Vec::new();
        loop {
            match (records.next()?, &self.map) {
                (END_OF_MEMBER, _) => return Ok(text),
                (line, None) => text.extend_from_slice(line),
                (bits, Some(map)) => map.expand(bits, &mut text).ok_or(LibraryError::BadCompressedLine)?,
            }
            text.push(b'\n');
        }
    }
}
