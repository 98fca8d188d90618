//! What happened at each statement, kept for the listing and the cross-reference.
//!
//! The stages write here as they go. Unless one of those outputs was asked for, each call is a test
//! of one flag.

mod entries;

use std::cell::RefCell;

pub(crate) use entries::{Datum, Effect, Entries, Event, Marks, Reference, Role, Statement};

use crate::isa::ZERO_REGISTER;
use crate::names::{Name, Names};
use crate::options::Options;
use crate::source::{FrameKind, Line, Span};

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
    pub(crate) fn reference(&self, line: &Line, _span: Span, name: Name, role: Role) {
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
        if self.keeps_references && number != ZERO_REGISTER {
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
        self.entries.borrow().footprint()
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
