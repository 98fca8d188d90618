//! The blocks of a library, and the records that run along a chain of them.

use foldhash::HashSet;

use super::LibraryError;

const BLOCK_SIZE: usize = 512;
/// Where a data block has the number of the next, and where its data start.
const LINK: usize = 2;
const DATA: usize = 6;

pub(super) fn word_at(bytes: &[u8], at: usize) -> Option<u16> {
    bytes.get(at..)?.first_chunk().copied().map(u16::from_le_bytes)
}

pub(super) fn long_at(bytes: &[u8], at: usize) -> Option<u32> {
    bytes.get(at..)?.first_chunk().copied().map(u32::from_le_bytes)
}

/// A block's number, and an offset within it.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) block: u32,
    pub(super) offset: u16,
}

/// The file. Its blocks are numbered from 1.
pub(super) struct Blocks(Vec<u8>);

impl Blocks {
    pub(super) fn new(file: Vec<u8>) -> Blocks {
        Blocks(file)
    }

    /// All of the file from the start of a block.
    pub(super) fn onward_from(&self, number: u32) -> Option<&[u8]> {
        self.0.get(usize::try_from(number.checked_sub(1)?).ok()?.checked_mul(BLOCK_SIZE)?..)
    }

    pub(super) fn get(&self, number: u32) -> Result<&[u8; BLOCK_SIZE], LibraryError> {
        let block = self.onward_from(number).and_then(<[u8]>::first_chunk);
        block.ok_or(LibraryError::NoSuchBlock { number, count: self.0.len() / BLOCK_SIZE })
    }

    /// The data of a block from `place` on, and the number of the next block.
    pub(super) fn data(&self, place: Place) -> Result<(&[u8], u32), LibraryError> {
        let (block, offset) = (self.get(place.block)?, usize::from(place.offset));
        let data = block.get(offset..).filter(|_| offset >= DATA);
        data.zip(long_at(block, LINK)).ok_or(LibraryError::BadOffset { block: place.block })
    }
}

/// Reads records, each a word of length and then its bytes, padded to an even length.
pub(super) struct Records<'a> {
    blocks: &'a Blocks,
    /// What is left of the current block.
    data: &'a [u8],
    next_block: u32,
    visited: HashSet<u32>,
    record: Vec<u8>,
}

impl<'a> Records<'a> {
    pub(super) fn at(blocks: &'a Blocks, place: Place) -> Result<Records<'a>, LibraryError> {
        let (data, next_block) = blocks.data(place)?;
        let visited = HashSet::from_iter([place.block]);
        Ok(Records { blocks, data, next_block, visited, record: Vec::new() })
    }

    pub(super) fn next(&mut self) -> Result<&[u8], LibraryError> {
        let length = usize::from(word_at(self.take(2)?, 0).unwrap_or_default());
        Ok(&self.take(length.next_multiple_of(2))?[..length])
    }

    fn take(&mut self, count: usize) -> Result<&[u8], LibraryError> {
        self.record.clear();
        while self.record.len() < count {
            if self.data.is_empty() {
                self.follow_link()?;
            }
            let (taken, rest) = self.data.split_at(self.data.len().min(count - self.record.len()));
            self.record.extend_from_slice(taken);
            self.data = rest;
        }
        Ok(&self.record)
    }

    fn follow_link(&mut self) -> Result<(), LibraryError> {
        let block = self.next_block;
        if block == 0 {
            return Err(LibraryError::NoEnd);
        }
        if !self.visited.insert(block) {
            return Err(LibraryError::Loop { block });
        }
        (self.data, self.next_block) = self.blocks.data(Place { block, offset: DATA as u16 })?;
        Ok(())
    }
}
