//! The index: a tree of blocks, whose entries lead to lower blocks or to macros.

use foldhash::HashSet;

use super::LibraryError;
use super::blocks::{Blocks, Place, long_at, word_at};

const FIRST_ENTRY: usize = 12;
/// The offset of an entry that leads to a lower block.
const LOWER_BLOCK: u16 = 0xFFFF;

pub(super) struct Key {
    pub(super) name: Box<[u8]>,
    pub(super) place: Place,
}

/// Every macro's key, in order of name. A root of 0 is an empty library.
pub(super) fn read(blocks: &Blocks, root: u32) -> Result<Vec<Key>, LibraryError> {
    let (mut keys, mut visited) = (Vec::new(), HashSet::default());
    let mut pending = Vec::from_iter((root != 0).then_some(root));
    while let Some(block) = pending.pop() {
        if !visited.insert(block) {
            return Err(LibraryError::Loop { block });
        }
        let mut entries = entries_of(blocks.get(block)?).ok_or(LibraryError::BadIndex { block })?;
        while !entries.is_empty() {
            let (place, name) = take_entry(&mut entries).ok_or(LibraryError::BadIndex { block })?;
            if place.offset == LOWER_BLOCK {
                pending.push(place.block);
            } else {
                // A file that was cut short is then refused, whichever macros the program calls.
                blocks.data(place)?;
                keys.push(Key { name: name.to_ascii_uppercase().into(), place });
            }
        }
    }
    keys.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(keys)
}

fn entries_of(block: &[u8]) -> Option<&[u8]> {
    block.get(FIRST_ENTRY..)?.get(..word_at(block, 0)?.into())
}

fn take_entry<'a>(entries: &mut &'a [u8]) -> Option<(Place, &'a [u8])> {
    let fixed = entries.split_off(..7)?;
    let place = Place { block: long_at(fixed, 0)?, offset: word_at(fixed, 4)? };
    let name = entries.split_off(..usize::from(fixed[6]))?;
    (!name.is_empty() && !name.iter().any(u8::is_ascii_control)).then_some((place, name))
}
