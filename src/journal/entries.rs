//! What the journal holds, as the listing, the cross-reference and the index read it.

use std::ops::Range;

use foldhash::HashMap;

use super::Reference;
use crate::layout::{PsectId, Slot, Value};
use crate::names::Name;
use crate::options::Show;
use crate::source::Position;

/// One line read: of a source, an included file, a library or an expansion.
///
/// The lines of a supplied macro are not statements. What they do is put down to the user's call.
pub(crate) struct Statement {
    pub(crate) number: u32,
    /// The number of the call or the repeat directive that made it, or 0.
    pub(crate) opener: u32,
    /// Where it was written: for an expansion, in the definition.
    pub(crate) position: Position,
    /// The outermost macro call that made it, or `position` if none did.
    pub(crate) user_position: Position,
    /// How many physical lines it has; more than one if it is continued.
    pub(crate) physical_lines: u32,
    /// Its text with formals replaced, lines joined and lexical operators evaluated, where that
    /// may differ from the source.
    pub(crate) text: Option<TextRange>,
    /// Macro calls and repeat blocks around it.
    pub(crate) expansion_depth: u32,
    pub(crate) include_depth: u16,
    pub(crate) marks: Marks,
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Marks: u8 {
        /// A macro or a repeat block made it, rather than a file.
        const EXPANDED = 1 << 0;
        /// It is part of a definition read from a macro library.
        const LIBRARY = 1 << 1;
        /// A conditional skipped it.
        const SKIPPED = 1 << 2;
        /// Lexical operators changed it.
        const LEXICAL = 1 << 3;
        /// It was stored as part of a macro or a repeat block, not assembled.
        const STORED = 1 << 4;
        /// It stands for all the lines up to the next entry, which are of expansions and were not kept.
        const OMITTED = 1 << 5;
    }
}

/// Text kept in the journal: see [`Entries::text`].
#[derive(Clone)]
pub(crate) struct TextRange(Range<u32>);

/// Something that a statement did.
pub(crate) struct Event {
    pub(crate) statement: u32,
    pub(crate) effect: Effect,
    /// Whether a line of a supplied macro did it. Of those, only what is stored is kept.
    pub(crate) supplied: bool,
    /// Whether it stored a datum that a later one replaced.
    pub(crate) overwritten: bool,
}

pub(crate) enum Effect {
    /// One datum. Its final bytes are in the psect's contents.
    Stored {
        psect: PsectId,
        offset: u32,
        slot: Slot,
        length: u32,
        datum: Datum,
    },
    /// What omitted lines stored in a psect after their first datum there.
    Summed {
        psect: PsectId,
        length: u64,
    },
    /// A label, `.BLKx`, `.ALIGN` or `. =` stands at this offset.
    Located {
        psect: PsectId,
        offset: i64,
    },
    /// `.PSECT`, `.SAVE_PSECT` or `.RESTORE_PSECT` left the location counter here.
    Switched {
        psect: PsectId,
        offset: i64,
    },
    Assigned(Value),
    /// The value of a directive's expression.
    Evaluated(Value),
    Page,
    Subtitle(TextRange),
    /// `.SHOW` (`true`) or `.NOSHOW` with an option.
    Show(Show, bool),
    /// `.SHOW` (1) or `.NOSHOW` (-1) with none.
    Level(i32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Datum {
    Instruction,
    /// One number of 1, 2, 4, 8 or 16 bytes, or a linkage pair.
    Number,
    /// A string. That of `.ASCID` starts with its descriptor.
    Bytes,
    /// Fill from `.ALIGN`: a byte, or a no-op.
    Padding,
}

#[derive(Default)]
pub(crate) struct Entries {
    /// In order of number, with gaps where lines are [omitted](Marks::OMITTED). Statement 0, which has
    /// no entry, stands for the options' definitions. A cross-reference alone needs none of these.
    pub(crate) statements: Vec<Statement>,
    pub(crate) last_statement: u32,
    /// In order of statement.
    pub(crate) events: Vec<Event>,
    /// In the order made.
    pub(crate) references: Vec<Reference>,
    /// The last text of each string symbol and equate.
    pub(crate) texts: HashMap<Name, Vec<u8>>,
    /// Each text that a statement gave one of those. Kept only for the index.
    pub(crate) assigned_texts: HashMap<(Name, u32), TextRange>,
    /// Temporary labels that their own block lacks, each with the one of its routine that it stands for.
    pub(crate) aliases: HashMap<Name, Name>,
    /// The start of the file that each `.INCLUDE` or `.LIBRARY` line opened.
    pub(crate) opened: HashMap<Position, Position>,
    text: Vec<u8>,
    /// For each of `statements`, the index of its first event.
    event_starts: Vec<u32>,
}

impl Entries {
    pub(crate) fn text(&self, text: &TextRange) -> &[u8] {
        &self.text[text.0.start as usize..text.0.end as usize]
    }

    /// The entry of statement `number`, or of the omitted lines that it is among.
    pub(crate) fn statement(&self, number: u32) -> Option<&Statement> {
        self.statements.get(self.index_of(number)?)
    }

    /// Where that entry is in `statements`.
    pub(crate) fn index_of(&self, number: u32) -> Option<usize> {
        let guess = number.checked_sub(1).filter(|_| number <= self.last_statement)? as usize;
        match self.statements.get(guess) {
            Some(statement) if statement.number == number => Some(guess),
            _ => self.statements.partition_point(|statement| statement.number <= number).checked_sub(1),
        }
    }

    /// The events of these of `statements`.
    pub(crate) fn events_at(&self, indexes: Range<usize>) -> &[Event] {
        &self.events[self.first_event(indexes.start)..self.first_event(indexes.end.max(indexes.start))]
    }

    fn first_event(&self, index: usize) -> usize {
        self.event_starts.get(index).map_or(self.events.len(), |&start| start as usize)
    }

    fn events_in(&self, statements: Range<u32>) -> &[Event] {
        let start = self.events_before(statements.start);
        &self.events[start..self.events_before(statements.end).max(start)]
    }

    /// How many events the statements before this one have.
    fn events_before(&self, statement: u32) -> usize {
        let own = self
            .index_of(statement)
            .map_or(0..self.events.len(), |it| self.first_event(it)..self.first_event(it + 1));
        own.start + self.events[own].partition_point(|event| event.statement < statement)
    }

    pub(crate) fn events_of(&self, statement: u32) -> &[Event] {
        self.events_in(statement..statement + 1)
    }

    pub(super) fn keep(&mut self, text: &[u8]) -> TextRange {
        self.text.extend_from_slice(text);
        TextRange((self.text.len() - text.len()) as u32..self.text.len() as u32)
    }

    pub(super) fn size(&self) -> usize {
        let Entries { statements, events, references, text, .. } = self;
        size_of_val(&statements[..]) + size_of_val(&events[..]) + size_of_val(&references[..]) + text.len()
    }

    /// Marks the data that later ones replaced, and puts the events in order.
    pub(super) fn finish_events(&mut self) {
        // Going backward, only a datum at or past the lowest one so far can have been stored over.
        let mut lowest: HashMap<PsectId, u32> = HashMap::default();
        let mut suspects = foldhash::HashSet::default();
        for event in self.events.iter().rev() {
            if let Effect::Stored { psect, offset, slot, .. } = event.effect {
                let lowest = lowest.entry(psect).or_insert(u32::MAX);
                suspects.extend((offset >= *lowest).then_some((psect, slot)));
                *lowest = offset.min(*lowest);
            }
        }
        let mut filled = foldhash::HashSet::default();
        for event in self.events.iter_mut().rev().take_while(|_| !suspects.is_empty()) {
            if let Effect::Stored { psect, slot, .. } = event.effect {
                event.overwritten = suspects.contains(&(psect, slot)) && !filled.insert((psect, slot));
            }
        }
        // A statement can go on after a macro that it calls, as the second half of an equate does.
        if !self.events.is_sorted_by_key(|event| event.statement) {
            self.events.sort_by_key(|event| event.statement);
        }
        let starts = self.statements.iter().scan(0, |start, statement| {
            *start += self.events[*start..].iter().take_while(|it| it.statement < statement.number).count();
            Some(*start as u32)
        });
        self.event_starts = starts.collect();
    }
}
