//! A writer of binary macro libraries, laid out as the VMS librarian lays them out.

use std::collections::BTreeMap;

pub(crate) const BLOCK: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Compression {
    None,
    OneTree,
    /// The character before chooses among three trees.
    ThreeTrees,
}

pub(crate) const COMPRESSIONS: [Compression; 3] =
    [Compression::None, Compression::OneTree, Compression::ThreeTrees];

/// A key, and the block and offset that it leads to.
type Entry = (String, usize, usize);

/// A library of these macros, each given by name and text. Its data start in block 2.
pub(crate) fn library(members: &[(impl AsRef<str>, impl AsRef<str>)], compression: Compression) -> Vec<u8> {
    let lines = members.iter().flat_map(|(_, text)| text.as_ref().lines());
    let map = (compression != Compression::None).then(|| Map::new(lines, compression));
    let (mut file, mut stream, mut entries) = (vec![0; BLOCK], Vec::new(), Vec::new());
    for (name, text) in members {
        entries.push((name.as_ref().to_uppercase(), 2 + stream.len() / 506, 6 + stream.len() % 506));
        let header = [&[0, 0xAD, 0, 0, 1][..], &[0; 11]].concat();
        let lines =
            text.as_ref().lines().map(|line| map.as_ref().map_or(line.into(), |map| map.compress(line)));
        for record in [header].into_iter().chain(lines).chain([vec![0x77, 0, 0x77]]) {
            stream.extend([&word(record.len())[..], &record, &[0][..record.len() % 2]].concat());
        }
    }
    let count = stream.len().div_ceil(506);
    for (index, data) in stream.chunks(506).enumerate() {
        append(
            &mut file,
            &[&[1, 0][..], &long(if index + 1 < count { index + 3 } else { 0 }), data].concat(),
        );
    }
    entries.sort();
    let root = index(&mut file, entries);
    let map_block = map.as_ref().map_or(0, |map| append(&mut file, &map.bytes()));

    let mark = if map.is_some() { 0x1307_1956 } else { 0x0DEC_2581 };
    let (keys, total) = ([word(5), word(32)].concat(), long(members.len()));
    let fields: [(usize, &[u8]); 9] = [
        (0, &[2, 1]),
        (4, &long(mark)),
        (8, &long(3)),
        (12, b"\x09Librarian"),
        (106, &total),
        (110, &total),
        (140, &long(map_block)),
        (196, &keys),
        (200, &long(root)),
    ];
    fields.into_iter().for_each(|(at, bytes)| file[at..][..bytes.len()].copy_from_slice(bytes));
    file
}

fn word(number: usize) -> [u8; 2] {
    u16::try_from(number).unwrap().to_le_bytes()
}

fn long(number: usize) -> [u8; 4] {
    u32::try_from(number).unwrap().to_le_bytes()
}

/// Appends whole blocks, and returns the number of the first.
fn append(file: &mut Vec<u8>, bytes: &[u8]) -> usize {
    let number = file.len() / BLOCK + 1;
    file.extend(bytes);
    file.resize(file.len().next_multiple_of(BLOCK), 0);
    number
}

/// Appends the index, from its lowest level up, and returns its root.
fn index(file: &mut Vec<u8>, entries: Vec<Entry>) -> usize {
    let mut block_of = |group: &[Entry]| {
        let entry = |(key, block, offset): &Entry| {
            [&long(*block)[..], &word(*offset), &[key.len() as u8], key.as_bytes()].concat()
        };
        let used: Vec<u8> = group.iter().flat_map(entry).collect();
        let block = append(file, &[&word(used.len())[..], &[0; 10], &used].concat());
        (group[group.len() - 1].0.clone(), block, 0xFFFF)
    };
    // Thirteen of the longest keys fill a block.
    let upper: Vec<Entry> = entries.chunks(13).map(&mut block_of).collect();
    match upper[..] {
        [] => 0,
        [(_, root, _)] => root,
        _ => index(file, upper),
    }
}

/// A character, or `None` for the end of the line.
type Leaf = Option<u8>;

enum Node {
    Leaf(Leaf),
    Pair(Box<[Node; 2]>),
}

struct Tree {
    /// Whether each slot is a character, and what it holds.
    slots: Vec<(bool, u8)>,
    codes: BTreeMap<Leaf, Vec<u8>>,
}

impl Tree {
    /// Huffman's tree for leaves that come this often.
    fn new(counts: BTreeMap<Leaf, usize>) -> Tree {
        let mut nodes: Vec<_> = counts.into_iter().map(|(leaf, count)| (count, Node::Leaf(leaf))).collect();
        while nodes.len() > 1 {
            nodes.sort_by_key(|(count, _)| std::cmp::Reverse(*count));
            let ((a, left), (b, right)) = (nodes.pop().unwrap(), nodes.pop().unwrap());
            nodes.push((a + b, Node::Pair(Box::new([left, right]))));
        }
        let mut tree = Tree { slots: Vec::new(), codes: BTreeMap::new() };
        tree.place(&nodes[0].1, Vec::new());
        tree
    }

    /// Returns the slot that stands for `node`, which `code` leads to.
    fn place(&mut self, node: &Node, code: Vec<u8>) -> (bool, u8) {
        match node {
            Node::Leaf(leaf) => {
                self.codes.insert(*leaf, code);
                (leaf.is_some(), leaf.unwrap_or(0))
            }
            Node::Pair(children) => {
                let first = self.slots.len();
                self.slots.resize(first + 2, (false, 0));
                for (bit, child) in children.iter().enumerate() {
                    self.slots[first + bit] = self.place(child, [&code[..], &[bit as u8]].concat());
                }
                (false, (first / 2) as u8)
            }
        }
    }
}

struct Map(Vec<Tree>);

impl Map {
    fn new<'a>(lines: impl Iterator<Item = &'a str>, compression: Compression) -> Map {
        let count = if compression == Compression::OneTree { 1 } else { 3 };
        let mut counts = vec![BTreeMap::from([(None, 1), (Some(b' '), 1)]); count];
        for (tree, leaf) in lines.flat_map(|line| Map::leaves(line, count)) {
            *counts[tree].entry(leaf).or_default() += 1;
        }
        Map(counts.into_iter().map(Tree::new).collect())
    }

    /// Each leaf of a line, with the tree that encodes it.
    fn leaves(line: &str, trees: usize) -> impl Iterator<Item = (usize, Leaf)> {
        let chosen = line.bytes().map(move |character| usize::from(character) % trees);
        [0].into_iter().chain(chosen).zip(line.bytes().map(Some).chain([None]))
    }

    fn compress(&self, line: &str) -> Vec<u8> {
        let codes = Map::leaves(line, self.0.len()).flat_map(|(tree, leaf)| &self.0[tree].codes[&leaf]);
        pack(&codes.copied().collect::<Vec<_>>())
    }

    fn bytes(&self) -> Vec<u8> {
        let trees = self.0.iter().flat_map(|tree| {
            let highest = tree.codes.keys().flatten().max().copied().unwrap();
            let mut slots = tree.slots.clone();
            slots.resize(2 * (usize::from(highest) + 1), (false, 0));
            let (leaves, nodes): (Vec<u8>, Vec<u8>) =
                slots.iter().map(|&(is, held)| (u8::from(is), held)).unzip();
            let successors = (0..=usize::from(highest)).flat_map(|character| word(character % self.0.len()));
            let tables = [pack(&leaves), nodes, successors.filter(|_| self.0.len() > 1).collect()];
            let [nodes_at, next_at, size] = [1, 2, 3].map(|count| 12 + tables[..count].concat().len());
            let next_at = if self.0.len() > 1 { next_at } else { 0 };
            [
                [word(size), [0, highest], [0, 0], word(12), word(nodes_at), word(next_at)].concat(),
                tables.concat(),
            ]
        });
        let trees: Vec<u8> = trees.flatten().collect();
        let size = long(20 + trees.len());
        [&size[..], &size, &[0; 12], &word(self.0.len()), &word(20), &trees].concat()
    }
}

/// Bits into bytes, the low bit first.
fn pack(bits: &[u8]) -> Vec<u8> {
    bits.chunks(8).map(|eight| eight.iter().rev().fold(0, |byte, bit| byte << 1 | bit)).collect()
}
