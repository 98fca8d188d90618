//! What happened at each statement, kept for the listing and the cross-reference.
//!
//! The stages write here as they go. Unless one of those outputs was asked for, each call is a test
//! of one flag.

use std::cell::RefCell;
use std::ops::Range;

use crate::layout::{PsectId, Slot, Value};
use crate::names::{Name, Names};
use crate::options::{Options, Show};
use crate::source::{FrameKind, Line, Position};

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
    pub(crate) text: Option<Text>,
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
pub(crate) struct Text(Range<u32>);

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
    Subtitle(Text),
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
    pub(crate) fn text(&self, text: &Text) -> &[u8] {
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

    fn keep(&mut self, text: &[u8]) -> Text {
        self.text.extend_from_slice(text);
        Text((self.text.len() - text.len()) as u32..self.text.len() as u32)
    }
}

pub(crate) struct Journal {
    keeps_effects: bool,
    keeps_references: bool,
    entries: RefCell<Entries>,
}

impl Journal {
    pub(crate) fn new(options: &Options) -> Journal {
        let keeps_effects = options.listing.is_some();
        // A listing that is a web page links its names, whether or not it prints the cross-reference.
        Journal {
            keeps_effects,
            keeps_references: keeps_effects || options.cross_reference,
            entries: RefCell::default(),
        }
    }

    #[inline]
    pub(crate) fn is_on(&self) -> bool {
        self.keeps_references
    }

    /// Opens the entry of a line that has just been given its number.
    #[inline]
    pub(crate) fn statement(&self, line: &Line, physical_lines: u32, marks: Marks) {
        if self.is_on() {
            self.add_statement(line, physical_lines, marks);
        }
    }

    fn add_statement(&self, line: &Line, physical_lines: u32, mut marks: Marks) {
        let mut entries = self.entries.borrow_mut();
        if line.is_supplied() || line.statement == 0 {
            return;
        }
        match line.frame.map(|frame| frame.kind) {
            Some(FrameKind::Macro(_) | FrameKind::Round(_)) => marks |= Marks::EXPANDED,
            Some(FrameKind::Library) => marks |= Marks::LIBRARY,
            _ => {}
        }
        let text = line.rewritten.then(|| entries.keep(line.text));
        entries.statements.push(Statement {
            position: line.position,
            user_position: line.user_position(),
            physical_lines,
            text,
            expansion_depth: line.expansion_depth(),
            include_depth: line.include_depth() as u16,
            marks,
        });
    }

    /// Notes the text that lexical operators made of the line.
    pub(crate) fn lexical_result(&self, line: &Line) {
        if self.is_on() && !line.is_supplied() && line.statement > 0 {
            let mut entries = self.entries.borrow_mut();
            let text = entries.keep(line.text);
            let statement = &mut entries.statements[line.statement as usize - 1];
            statement.text = Some(text);
            statement.marks |= Marks::LEXICAL;
        }
    }

    #[inline]
    pub(crate) fn effect(&self, line: &Line, effect: Effect) {
        if self.keeps_effects {
            self.add_effect(line, effect);
        }
    }

    fn add_effect(&self, line: &Line, effect: Effect) {
        let supplied = line.is_supplied();
        if !supplied || matches!(effect, Effect::Stored { .. }) {
            let event = Event { statement: line.statement, effect, supplied, overwritten: false };
            self.entries.borrow_mut().events.push(event);
        }
    }

    pub(crate) fn subtitle(&self, line: &Line, text: &[u8]) {
        if self.keeps_effects {
            let text = self.entries.borrow_mut().keep(text);
            self.add_effect(line, Effect::Subtitle(text));
        }
    }

    #[inline]
    pub(crate) fn reference(&self, line: &Line, name: Name, role: Role) {
        if self.keeps_references {
            self.entries.borrow_mut().references.push(Reference {
                name,
                statement: line.statement,
                role,
                supplied: line.is_supplied(),
            });
        }
    }

    /// Notes that `statement` reads an integer register that it does not name.
    #[inline]
    pub(crate) fn implied_read(&self, names: &Names, statement: u32, number: u8) {
        if self.keeps_references && number != 31 {
            let (name, role) = (names.intern(format!("R{number}").as_bytes()), Role::RegisterRead(number));
            self.entries.borrow_mut().references.push(Reference { name, statement, role, supplied: true });
        }
    }

    /// Notes what a string symbol or an equate now holds: its start, which is all that a table can show.
    pub(crate) fn defined_as(&self, name: Name, text: &[u8]) {
        if self.is_on() {
            text[..text.len().min(256)].clone_into(self.entries.borrow_mut().texts.entry(name).or_default());
        }
    }

    pub(crate) fn footprint(&self) -> usize {
        let Entries { statements, events, references, text, .. } = &*self.entries.borrow();
        size_of_val(&statements[..]) + size_of_val(&events[..]) + size_of_val(&references[..]) + text.len()
    }

    pub(crate) fn finish(self) -> Entries {
        let mut entries = self.entries.into_inner();
        let mut filled = foldhash::HashSet::default();
        for event in entries.events.iter_mut().rev() {
            if let Effect::Stored { psect, slot, .. } = event.effect {
                event.overwritten = !filled.insert((psect, slot));
            }
        }
        // A statement can go on after a macro that it calls, as the second half of an equate does.
        entries.events.sort_by_key(|event| event.statement);
        entries
    }
}
