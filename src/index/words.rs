//! Every word of the source, with what it means: the outline of each file, joined with the journal.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::outline::{Known, Outline};
use super::slots::Slot;
use super::{Access, Kind, claims, guesses};
use crate::journal::{Entries, Marks, Role};
use crate::module::{Module, SymbolKind};
use crate::names::{Name, Names};
use crate::source::{Position, Sources};
use crate::syntax::Vocabulary;

/// A finished assembly, as the index sees it.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub(crate) module: &'a Module,
    pub(crate) names: &'a Names,
    pub(crate) sources: &'a Sources,
    pub(crate) journal: &'a Entries,
}

/// What a name stands for. A register is a symbol under each of its names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Subject {
    Symbol(Name),
    Macro(Name),
    Psect(Name),
    /// These two have the number of the word that defines them.
    Temporary(u32),
    Formal(u32),
}

/// A name, a number, a comment or some of a string. It lies within one physical line.
pub(crate) struct Word {
    pub(crate) position: Position,
    pub(crate) length: u32,
    pub(crate) kind: Kind,
    pub(crate) subject: Option<Subject>,
    pub(crate) access: Access,
    /// Counted from 1.
    pub(super) line: u32,
    /// In bytes, from 0.
    pub(super) column: u32,
    pub(super) slot: Slot,
    pub(super) name: Option<Name>,
    /// The number of the first statement that assembled it, or else that read it.
    pub(super) statement: u32,
}

impl Word {
    pub(crate) fn end(&self) -> Position {
        self.position.advanced(self.length as usize)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Definition {
    /// Its number in the journal, or `None` if it was never assembled.
    pub(super) statement: Option<u32>,
    pub(super) role: Role,
    /// The word that spells the name or, if none does, the operator of the call that made it up.
    pub(super) word: Option<u32>,
    pub(super) is_supplied: bool,
}

/// What became of a written statement.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fate {
    #[default]
    Unread,
    Skipped,
    Stored,
    Assembled,
}

pub(crate) struct Words {
    pub(super) outline: Outline,
    pub(super) vocabulary: Vocabulary,
    pub(super) macros: HashSet<Name>,
    pub(super) equates: HashSet<Name>,
    /// For each written statement, the most that became of it, and the first number that it had then.
    pub(super) fates: Vec<(Fate, u32)>,
    /// For each entry of the journal, its written statement.
    pub(super) written: Vec<Option<u32>>,
    /// Of each symbol, by name.
    pub(super) kinds: HashMap<Name, Kind>,
    /// In the order made.
    pub(super) definitions: HashMap<Subject, Vec<Definition>>,
    /// Mentions that were pasted together, each with the operator of the user's line.
    pub(super) pasted: HashSet<(Subject, u32, Access)>,
}

impl Words {
    pub(crate) fn new(input: Input) -> Words {
        let Input { module, names, sources, journal } = input;
        let of_macros =
            journal.references.iter().filter(|it| matches!(it.role, Role::MacroCalled | Role::MacroDefined));
        let (macros, vocabulary) = (of_macros.map(|it| it.name).collect(), Vocabulary::new(names));
        let equates =
            journal.references.iter().filter(|it| it.role == Role::EquateDefined).map(|it| it.name).collect();
        let mut outline = Outline::default();
        for file in sources.files().into_iter().filter(|file| !file.path.starts_with("<supplied>")) {
            outline.add(file, &Known { names, vocabulary: &vocabulary, macros: &macros, equates: &equates });
        }
        let kinds = module.symbols.iter().map(|symbol| match symbol.kind {
            SymbolKind::Label => (symbol.name, Kind::Label),
            SymbolKind::Assigned => (symbol.name, Kind::NumericSymbol),
            SymbolKind::Procedure => (symbol.name, Kind::Procedure),
            SymbolKind::External => (symbol.name, Kind::External),
        });
        let (fates, written, definitions, pasted) = Default::default();
        let mut words = Words {
            outline,
            vocabulary,
            macros,
            equates,
            fates,
            written,
            kinds: kinds.collect(),
            definitions,
            pasted,
        };
        words.follow_statements(journal);
        claims::apply(&mut words, input);
        guesses::apply(&mut words, input);
        words
    }

    fn follow_statements(&mut self, journal: &Entries) {
        self.fates.resize(self.outline.statements.len(), Default::default());
        let mut next = 0;
        for statement in &journal.statements {
            let written = self.outline.statement_at(statement.position, next);
            self.written.push(written.filter(|_| !statement.marks.contains(Marks::OMITTED)));
            let Some(written) = written else { continue };
            let fate = match statement.marks {
                marks if marks.contains(Marks::SKIPPED) => Fate::Skipped,
                marks if marks.contains(Marks::STORED) => Fate::Stored,
                _ => Fate::Assembled,
            };
            if fate > self.fates[written as usize].0 {
                self.fates[written as usize] = (fate, statement.number);
            }
            next = written + 1;
        }
    }

    /// The words that start within `range`, in order.
    pub(crate) fn within(&self, range: Range<Position>) -> &[Word] {
        let before = |end| self.outline.words.partition_point(|word| word.position < end);
        &self.outline.words[before(range.start)..before(range.end)]
    }

    /// The number of the statement whose definition is in force at `word`.
    pub(crate) fn defining_statement(&self, word: &Word) -> Option<u32> {
        match word.subject? {
            Subject::Formal(declaration) => Some(self.outline.words[declaration as usize].statement),
            subject => self.definition(subject, Some(word))?.statement,
        }
    }

    /// The definition that is in force at `word`, or else at the end of the module. A use ahead of the first
    /// assignment gets the last value.
    pub(super) fn definition(&self, subject: Subject, word: Option<&Word>) -> Option<Definition> {
        let all = self.definitions.get(&subject)?;
        let Some(word) = word.filter(|word| word.statement > 0) else { return all.last().copied() };
        let own = u32::from(word.access == Access::Definition);
        let earlier =
            all.partition_point(|it| it.statement.is_some_and(|number| number < word.statement + own));
        let is_assigned = matches!(subject, Subject::Symbol(_));
        earlier
            .checked_sub(1)
            .map_or(if is_assigned { all.last() } else { all.first() }, |last| all.get(last))
            .copied()
    }

    /// The number that a written statement had when it was first assembled.
    pub(super) fn assembled(&self, written: u32) -> Option<u32> {
        let (fate, number) = self.fates[written as usize];
        (fate == Fate::Assembled).then_some(number)
    }

    /// The text of a word.
    pub(super) fn text(&self, word: &Word) -> &[u8] {
        let file = self.outline.file_at(word.position).map(|file| &file.source);
        file.map_or(&[], |file| &file.text[word.position.offset_from(file.start)..][..word.length as usize])
    }

    /// The first operator of a written statement or, if it has none, its first word.
    pub(super) fn operator(&self, written: u32) -> Option<u32> {
        let mut words = self.outline.words_of(written);
        words.clone().find(|(_, word)| word.slot == Slot::Operator).or(words.next()).map(|(number, _)| number)
    }
}
