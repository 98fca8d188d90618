//! Compressed libraries, where each line is a string of Huffman codes.
//!
//! The library has a map of decoding trees. The character just decoded chooses the tree for the next.

use super::blocks::{long_at, word_at};

pub(super) struct Map(Vec<Tree>);

/// A node is a pair of slots, one for each value of the next bit. The root is the first pair.
struct Tree {
    /// A bit for each slot: whether it holds a character, and not the number of a node.
    leaves: Box<[u8]>,
    slots: Box<[u8]>,
    lowest_character: u8,
    /// For each character from the lowest, a word with the next tree's number. A lone tree has none.
    successors: Option<Box<[u8]>>,
}

impl Map {
    /// Reads the map at the start of `bytes`, unless it is damaged.
    pub(super) fn read(bytes: &[u8]) -> Option<Map> {
        let map = bytes.get(4..)?.get(..usize::try_from(long_at(bytes, 0)?).ok()?)?;
        let (count, first) = (word_at(map, 16)?, word_at(map, 18)?);
        let mut rest = map.get(first.into()..).filter(|_| count > 0)?;
        let trees = (0..count).map(|_| {
            let size = word_at(rest, 0)?;
            Tree::read(rest.split_off(..usize::from(size))?)
        });
        trees.collect::<Option<_>>().map(Map)
    }

    /// Appends the line that `record` encodes, unless either it or the map is damaged.
    pub(super) fn expand(&self, record: &[u8], text: &mut Vec<u8>) -> Option<()> {
        let bits = record.iter().flat_map(|byte| (0..8).map(move |bit| usize::from(byte >> bit & 1)));
        let (mut tree, mut node) = (&self.0[0], 0);
        for bit in bits {
            let slot = 2 * usize::from(node) + bit;
            let held = *tree.slots.get(slot)?;
            if tree.leaves[slot / 8] >> (slot % 8) & 1 == 1 {
                text.push(held);
                (tree, node) = (self.successor(tree, held)?, 0);
            } else if held == 0 {
                return Some(());
            } else {
                node = held;
            }
        }
        None
    }

    fn successor<'a>(&'a self, tree: &'a Tree, character: u8) -> Option<&'a Tree> {
        let Some(successors) = &tree.successors else { return Some(tree) };
        let number = word_at(successors, 2 * usize::from(character.checked_sub(tree.lowest_character)?))?;
        self.0.get(usize::from(number))
    }
}

impl Tree {
    fn read(bytes: &[u8]) -> Option<Tree> {
        let &[_, _, lowest_character, highest, ..] = bytes else { return None };
        let slot_count = 2 * (usize::from(highest.checked_sub(lowest_character)?) + 1);
        let table = |offset: u16, size: usize| bytes.get(offset.into()..)?.get(..size).map(Box::from);
        Some(Tree {
            leaves: table(word_at(bytes, 6)?, slot_count.div_ceil(8))?,
            slots: table(word_at(bytes, 8)?, slot_count)?,
            lowest_character,
            successors: match word_at(bytes, 10)? {
                0 => None,
                offset => Some(table(offset, slot_count)?),
            },
        })
    }
}
