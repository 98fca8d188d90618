//! The names and places of a module, as data: what an editor asks about.
//!
//! Set [`Options::index`](crate::Options::index), and call [`Assembly::index`](crate::Assembly::index).
//! It works whether or not there were errors. Lines are counted from 1.
//!
//! ```
//! use std::collections::HashMap;
//! use mar64::index::Value;
//! use mar64::{Options, Source};
//!
//! let mut options = Options::default();
//! options.index = true;
//! let source = Source::text("sizes.mar", "SIZE = 8\nTWICE = 2*SIZE\nSIZE = 9\n");
//! let assembly = mar64::assemble([source], &options, &HashMap::new());
//!
//! let index = assembly.index();
//! let token = index.token_at("sizes.mar".as_ref(), 2, 11).unwrap();
//! let size = index.symbol(&token).unwrap();
//! assert_eq!(size.value, Some(Value::Number(8)));
//! assert_eq!(size.definition.unwrap().line, 1);
//! assert_eq!(index.mentions(size.id).len(), 3);
//! ```

// From text to meaning, in order: `joined`, `slots`, `reader`, `claims`, `guesses`. `words` runs them.
mod claims;
mod fields;
mod guesses;
mod joined;
mod keywords;
mod outline;
mod products;
mod reader;
mod slots;
mod symbols;
mod tokens;
mod words;

use std::cell::OnceCell;
use std::ops::RangeInclusive;
use std::path::Path;

pub use fields::{Field, OperandPlace};
pub use keywords::{Keyword, keywords};
pub use products::Product;
pub use symbols::{Symbol, SymbolId, Value};
pub use tokens::{Access, Kind, Token};
pub(crate) use words::{Input, Subject, Word, Words};

use outline::File;
use words::Fate;

/// The names and places of a module. Files go by the paths that they were read by.
#[derive(Clone, Copy)]
pub struct Index<'a> {
    input: Input<'a>,
    words: &'a Words,
}

/// Lines between a directive that opens something and the one that closes or divides it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Block {
    /// What they are.
    pub kind: BlockKind,
    /// With those of both directives.
    pub lines: RangeInclusive<u32>,
}

/// What a [`Block`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BlockKind {
    /// A macro's definition.
    Macro,
    /// A repeat block or a loop.
    Repeat,
    /// One part of a conditional.
    Conditional,
    /// From `$ROUTINE` to `$END_ROUTINE`.
    Routine,
}

impl<'a> Index<'a> {
    /// The work is done for the first index of an assembly, and kept in `words`.
    pub(crate) fn new(input: Input<'a>, words: &'a OnceCell<Words>) -> Index<'a> {
        Index { input, words: words.get_or_init(|| Words::new(input)) }
    }

    /// Each source, included file and library, with its text as it was decoded, which has LF between lines.
    pub fn files(&self) -> impl Iterator<Item = (&'a Path, &'a [u8])> + use<'a> {
        self.words.outline.files.iter().map(|file| (&*file.path, &file.source.text[..]))
    }

    /// The blocks of a file that are closed, in the order that they close.
    pub fn blocks(&self, path: &Path) -> Vec<Block> {
        let lines = |statement: u32| &self.words.outline.statements[statement as usize].lines;
        let blocks = self.file(path).into_iter().flat_map(|file| &file.blocks);
        blocks
            .map(|&(kind, first, last)| Block { kind, lines: lines(first).start..=lines(last).end - 1 })
            .collect()
    }

    /// Whether a conditional skipped this line each time that it was read. That of a macro's body never is.
    pub fn is_skipped(&self, path: &Path, line: u32) -> bool {
        let written = self.file(path).and_then(|file| self.written_at(file, line));
        written.is_some_and(|written| self.words.fates[written as usize].0 == Fate::Skipped)
    }

    /// The file that an `.INCLUDE` or a `.LIBRARY` on this line opened.
    pub fn file_opened_at(&self, path: &Path, line: u32) -> Option<&'a Path> {
        let written = &self.words.outline.statements[self.written_at(self.file(path)?, line)? as usize];
        Some(&self.words.outline.file_at(*self.input.journal.opened.get(&written.position)?)?.path)
    }

    fn file(&self, path: &Path) -> Option<&'a File> {
        self.words.outline.files.iter().find(|file| *file.path == *path)
    }

    fn written_at(&self, file: &File, line: u32) -> Option<u32> {
        let statements = &self.words.outline.statements[file.statements.clone()];
        let index = statements.partition_point(|written| written.lines.end <= line);
        statements
            .get(index)
            .filter(|it| it.lines.contains(&line))
            .map(|_| (file.statements.start + index) as u32)
    }
}
