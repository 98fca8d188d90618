//! What happened at each statement, kept for the listing, the cross-reference and the index.
//!
//! The stages write here as they go. Unless one of those was asked for, each call is a test of one flag.

mod controls;
mod entries;
mod omission;
mod recorder;
mod references;

use std::cell::{Cell, RefCell};

pub(crate) use controls::Controls;
pub(crate) use entries::{Datum, Effect, Entries, Event, Marks, Statement};
pub(crate) use references::{Reference, Role};

use crate::isa::ZERO_REGISTER;
use crate::names::{Name, Names};
use crate::options::Options;
use crate::source::{Line, Position, Span};
use recorder::{ROOM_FOR_LISTED, Recorder};

/// How much is kept of a string symbol or an equate: its start is all that a table can show.
const LONGEST_TEXT: usize = 256;

pub(crate) struct Journal {
    is_on: bool,
    /// Statements and their effects.
    keeps_statements: bool,
    keeps_references: bool,
    /// Temporary labels and the files that lines open, which only a web page and the index link to.
    keeps_links: bool,
    keeps_assigned_texts: bool,
    /// The number and the user's line of the latest statement.
    latest: Cell<(u32, Position)>,
    /// The references that came without a line, by index.
    unplaced: RefCell<Vec<usize>>,
    recorder: RefCell<Recorder>,
}

impl Journal {
    pub(crate) fn new(options: &Options) -> Journal {
        let listing = options.listing.as_ref();
        let keeps_statements = options.index || listing.is_some();
        let keeps_links = options.index || listing.is_some_and(|listing| !listing.text_only);
        let keeps_references =
            keeps_links || options.cross_reference || listing.is_some_and(|it| it.cross_reference);
        Journal {
            is_on: keeps_statements || keeps_references,
            keeps_statements,
            keeps_references,
            keeps_links,
            keeps_assigned_texts: options.index,
            latest: Cell::default(),
            unplaced: RefCell::default(),
            recorder: RefCell::new(Recorder::new(options)),
        }
    }

    #[inline]
    pub(crate) fn is_on(&self) -> bool {
        self.is_on
    }

    /// If not, the lines of an expansion that do nothing may be passed over without a word to the journal.
    #[inline]
    pub(crate) fn keeps_expansions(&self) -> bool {
        self.keeps_statements && self.recorder.borrow().keeps_expansions()
    }

    /// Opens the entry of a line that has just been given its number.
    #[inline]
    pub(crate) fn statement(&self, line: &Line, physical_lines: u32, marks: Marks) {
        if self.is_on {
            self.add_statement(line, physical_lines, marks);
        }
    }

    #[inline(never)]
    fn add_statement(&self, line: &Line, physical_lines: u32, marks: Marks) {
        if !line.is_supplied() && line.statement > 0 {
            self.latest.set((line.statement, line.user_position()));
            if self.keeps_statements {
                self.recorder.borrow_mut().statement(line, physical_lines, marks);
            }
        }
    }

    /// Notes the text that lexical operators made of the line.
    pub(crate) fn lexical_result(&self, line: &Line) {
        if self.keeps_statements && !line.is_supplied() {
            self.recorder.borrow_mut().lexical_result(line);
        }
    }

    #[inline]
    pub(crate) fn effect(&self, line: &Line, effect: Effect) {
        if self.keeps_statements {
            self.add_effect(line, effect);
        }
    }

    #[inline(never)]
    fn add_effect(&self, line: &Line, effect: Effect) {
        self.recorder.borrow_mut().effect(line, effect);
    }

    pub(crate) fn subtitle(&self, line: &Line, text: &[u8]) {
        if self.keeps_statements {
            let text = self.recorder.borrow_mut().entries.keep(text);
            self.add_effect(line, Effect::Subtitle(text));
        }
    }

    /// Notes a mention of `name`, which stands at `span` of the line as it is assembled.
    #[inline]
    pub(crate) fn reference(&self, line: &Line, span: Span, name: Name, role: Role) {
        if self.keeps_references {
            self.add_reference(line, span, name, role, false);
        }
    }

    /// The same for a temporary label, under the name that it has in its block.
    #[inline]
    pub(crate) fn temporary(&self, line: &Line, span: Span, name: Name, role: Role) {
        if self.keeps_links {
            self.add_reference(line, span, name, role, true);
        }
    }

    #[inline(never)]
    fn add_reference(&self, line: &Line, span: Span, name: Name, role: Role, is_temporary: bool) {
        let reference = Reference { is_temporary, ..Reference::new(line, span, name, role) };
        self.recorder.borrow_mut().reference(reference);
    }

    /// Notes that the temporary label `name` stands for `defined`, of another block.
    pub(crate) fn alias(&self, name: Name, defined: Name) {
        if self.keeps_links && name != defined {
            self.recorder.borrow_mut().entries.aliases.insert(name, defined);
        }
    }

    /// Notes that `line` has opened the file that starts at `file`.
    pub(crate) fn opened(&self, line: &Line, file: Position) {
        if self.keeps_links {
            self.recorder.borrow_mut().entries.opened.insert(line.position, file);
        }
    }

    /// Notes that `statement` reads an integer register that it does not name.
    #[inline]
    pub(crate) fn implied_read(&self, names: &Names, statement: u32, number: u8) {
        if self.keeps_references && number != ZERO_REGISTER {
            self.add_implied_read(names, statement, number);
        }
    }

    #[inline(never)]
    fn add_implied_read(&self, names: &Names, statement: u32, number: u8) {
        let ((latest, user_position), mut recorder) = (self.latest.get(), self.recorder.borrow_mut());
        let index = recorder.entries.references.len();
        recorder.reference(Reference {
            name: names.intern(format!("R{number}").as_bytes()),
            statement,
            user_position,
            start: Reference::NOWHERE,
            role: Role::RegisterRead(number),
            is_verbatim: false,
            supplied: true,
            is_temporary: false,
        });
        if statement != latest && index < recorder.entries.references.len() {
            self.unplaced.borrow_mut().push(index);
        }
    }

    /// Notes what a string symbol or an equate now holds.
    pub(crate) fn defined_as(&self, name: Name, text: &[u8]) {
        if self.keeps_references {
            let (text, mut recorder) = (&text[..text.len().min(LONGEST_TEXT)], self.recorder.borrow_mut());
            text.clone_into(recorder.entries.texts.entry(name).or_default());
            let (statement, _) = self.latest.get();
            if self.keeps_assigned_texts && !recorder.is_omitted(statement) {
                let text = recorder.entries.keep(text);
                recorder.entries.assigned_texts.insert((name, statement), text);
            }
        }
    }

    /// What counts against the limit on memory.
    pub(crate) fn excess(&self) -> usize {
        let allowed = if self.keeps_statements { ROOM_FOR_LISTED } else { 0 };
        self.recorder.borrow().entries.size().saturating_sub(allowed)
    }

    /// The assembly has given up. A runaway's references would take twice their memory again to sort and show.
    pub(crate) fn cut_short(&self) {
        const MOST_KEPT: usize = 1 << 20;
        let references = &mut self.recorder.borrow_mut().entries.references;
        references.truncate(MOST_KEPT);
        references.shrink_to_fit();
        self.unplaced.borrow_mut().retain(|&index| index < MOST_KEPT);
    }

    pub(crate) fn finish(self) -> Entries {
        let mut entries = self.recorder.into_inner().entries;
        entries.finish_events();
        references::place(&mut entries.references, &self.unplaced.into_inner());
        entries
    }
}
