//! What can be told from a file's text alone: its words, its blocks, and the formals of those.
//!
//! The journal knows only what was assembled. An editor also asks about the body of a macro that nothing
//! calls, and about the lines that a conditional skips.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use foldhash::HashSet;

use super::{BlockKind, Word};
use crate::names::{Name, Names};
use crate::source::{Position, SourceFile};
use crate::syntax::scanner::{BuiltIn, Mode, Operators};
use crate::syntax::{Keyword, Vocabulary};

/// The files of a module. Words and statements are numbered through them all, in order of position.
#[derive(Default)]
pub(super) struct Outline {
    pub(super) files: Vec<File>,
    pub(super) statements: Vec<Written>,
    pub(super) words: Vec<Word>,
}

pub(super) struct File {
    pub(super) source: Arc<SourceFile>,
    pub(super) path: Arc<Path>,
    pub(super) statements: Range<usize>,
    pub(super) words: Range<usize>,
    /// The first and the last statement of each, in the order that they close.
    pub(super) blocks: Vec<(BlockKind, u32, u32)>,
}

/// A statement as it is written.
pub(super) struct Written {
    pub(super) position: Position,
    /// Counted from 1.
    pub(super) lines: Range<u32>,
    pub(super) words: Range<u32>,
    /// What its first operator is, if that is built in.
    pub(super) keyword: Option<Keyword>,
    pub(super) has_formals: bool,
    /// The `.MACRO` statement of the innermost definition around it.
    pub(super) heading: Option<u32>,
}

/// The operators of a finished module.
pub(super) struct Known<'a> {
    pub(super) names: &'a Names,
    pub(super) vocabulary: &'a Vocabulary,
    pub(super) macros: &'a HashSet<Name>,
    pub(super) equates: &'a HashSet<Name>,
}

impl Operators for Known<'_> {
    fn mode_of(&self, word: &[u8]) -> Option<Mode> {
        let is_macro = || self.names.find(word).is_some_and(|name| self.macros.contains(&name));
        BuiltIn.mode_of(word).or_else(|| is_macro().then_some(Mode::Arguments))
    }

    fn is_equate(&self, word: &[u8]) -> bool {
        !self.equates.is_empty() && self.names.find(word).is_some_and(|name| self.equates.contains(&name))
    }
}

impl Outline {
    /// The statement that holds `position`. It is often `guess`.
    pub(super) fn statement_at(&self, position: Position, guess: u32) -> Option<u32> {
        if self.statements.get(guess as usize).is_some_and(|written| written.position == position) {
            return Some(guess);
        }
        let index = self.statements.partition_point(|written| written.position <= position).checked_sub(1)?;
        Some(index as u32).filter(|_| self.file_at(position).is_some())
    }

    pub(super) fn file_at(&self, position: Position) -> Option<&File> {
        let index = self.files.partition_point(|file| file.source.start <= position).checked_sub(1)?;
        Some(&self.files[index])
            .filter(|file| position.offset_from(file.source.start) <= file.source.text.len())
    }

    /// The words of a statement, each with its number.
    pub(super) fn words_of(&self, statement: u32) -> impl Iterator<Item = (u32, &Word)> + Clone {
        let numbers = self.statements[statement as usize].words.clone();
        numbers.clone().zip(&self.words[numbers.start as usize..numbers.end as usize])
    }
}
