//! What the journal holds, as the listing and the cross-reference read it.

use std::ops::Range;

use crate::layout::{PsectId, Slot, Value};
use crate::names::Name;
use crate::options::Show;
use crate::source::Position;

/// One line read: of a source, an included file, a library or an expansion.
///
/// The lines of a supplied macro are not statements. What they do is put down to the user's call.
pub(crate) struct Statement {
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

/// One mention of a name. A statement may make the same one more than once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Reference {
    pub(crate) name: Name,
    pub(crate) statement: u32,
    pub(crate) role: Role,
    /// Whether the user may not have written it: a supplied macro made it, or it is implied.
    pub(crate) supplied: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    /// A label, a numeric assignment or a procedure descriptor.
    Defined,
    StringDefined,
    EquateDefined,
    /// Named by `.EXTERNAL`, `.WEAK` or `.ALIAS`.
    Declared,
    /// In the target of a branch or the hint of a jump.
    BranchedTo,
    /// In the address of a store instruction.
    StoredTo,
    /// Any other use of a symbol of any kind. `.IF DEFINED` and `%TYPE` count, even if it never is.
    Used,
    MacroDefined,
    MacroCalled,
    /// `.DEFINE_IREG` or `.DEFINE_FREG`; the number is the register's, plus 32 for a floating one.
    RegisterDefined(u8),
    /// The name is as written (`SP`, or the user's own); the number is as for `RegisterDefined`.
    RegisterRead(u8),
    RegisterWritten(u8),
}

#[derive(Default)]
pub(crate) struct Entries {
    /// Statement `n` is at index `n - 1`. Statement 0 stands for the options' definitions.
    pub(crate) statements: Vec<Statement>,
    /// In order of statement. Kept only for a listing.
    pub(crate) events: Vec<Event>,
    /// In the order made. Temporary labels are left out; the supplied macros' inner names are not.
    pub(crate) references: Vec<Reference>,
    /// The last text of each string symbol and equate.
    pub(crate) texts: foldhash::HashMap<Name, Vec<u8>>,
    text: Vec<u8>,
}

impl Entries {
    pub(crate) fn text(&self, text: &TextRange) -> &[u8] {
        &self.text[text.0.start as usize..text.0.end as usize]
    }

    pub(crate) fn statement(&self, number: u32) -> Option<&Statement> {
        self.statements.get(number.checked_sub(1)? as usize)
    }

    pub(crate) fn events_in(&self, statements: Range<u32>) -> &[Event] {
        let start = self.events.partition_point(|event| event.statement < statements.start);
        let rest = &self.events[start..];
        &rest[..rest.iter().take_while(|event| event.statement < statements.end).count()]
    }

    pub(crate) fn events_of(&self, statement: u32) -> &[Event] {
        self.events_in(statement..statement + 1)
    }

    pub(super) fn keep(&mut self, text: &[u8]) -> TextRange {
        self.text.extend_from_slice(text);
        TextRange((self.text.len() - text.len()) as u32..self.text.len() as u32)
    }

    pub(super) fn footprint(&self) -> usize {
        let Entries { statements, events, references, text, .. } = self;
        size_of_val(&statements[..]) + size_of_val(&events[..]) + size_of_val(&references[..]) + text.len()
    }
}
