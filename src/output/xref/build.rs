//! Sorts the journal's references into entries.

use foldhash::{HashMap, HashSet};

use super::{Class, CrossReference, Entry, Group, Meaning, Mention, Places, Purpose};
use crate::isa::Register;
use crate::journal::{Reference, Role, Statement};
use crate::names::{Name, is_name_byte};
use crate::output::Report;

const PREDEFINED_PREFIX: &str = "MACRO64$";

/// What an entry is about. A register is the same under any name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Subject {
    Symbol(Name),
    Macro(Name),
    Register(u8),
}

impl<'a> CrossReference<'a> {
    pub(in crate::output) fn new(report: &Report<'a>) -> CrossReference<'a> {
        let mut builder =
            Builder { report, entries: Vec::new(), indexes: HashMap::default(), call: Default::default() };
        for symbol in &report.module.symbols {
            builder.entry(Subject::Symbol(symbol.name)).meaning = Meaning::Numeric(symbol);
        }
        for reference in report.journal.references.iter().filter(|it| !report.names.is_inner(it.name)) {
            builder.add(reference);
        }
        CrossReference { entries: builder.finish(), places: Places::new(report) }
    }
}

struct Builder<'r, 'a> {
    report: &'r Report<'a>,
    entries: Vec<Entry<'a>>,
    indexes: HashMap<Subject, usize>,
    /// The latest statement to call a supplied macro, and the names in it.
    call: (u32, HashSet<Name>),
}

impl<'a> Builder<'_, 'a> {
    fn add(&mut self, reference: &Reference) {
        let (subject, group, purpose) = classify(reference);
        let (report, name) = (self.report, reference.name);
        let is_users = self.is_written_by_user(reference);
        // `$ROUTINE` names twenty registers, whether or not anyone goes on to use those names.
        if matches!(reference.role, Role::RegisterDefined(_)) && !is_users {
            return;
        }
        let entry = self.entry(subject);
        entry.mentions.push(Mention { group, statement: reference.statement, purpose });
        entry.supplied &= !is_users;
        if is_users && entry.written_as.last() != Some(&name) {
            entry.written_as.push(name);
        }
        let text = || report.journal.texts.get(&name).map_or(&[][..], Vec::as_slice);
        match (reference.role, entry.meaning) {
            (_, Meaning::Numeric(_)) => {}
            (Role::StringDefined, _) => entry.meaning = Meaning::String(text()),
            (Role::EquateDefined, _) => entry.meaning = Meaning::Equate(text()),
            _ => {}
        }
    }

    /// Whether the name stands in the user's text, if only as an argument of a supplied macro.
    fn is_written_by_user(&mut self, reference: &Reference) -> bool {
        let Some(call) = self.report.journal.statement(reference.statement).filter(|_| reference.supplied)
        else {
            return true;
        };
        if self.call.0 != reference.statement {
            self.call = (reference.statement, names_in(self.report, call));
        }
        self.call.1.contains(&reference.name)
    }

    fn entry(&mut self, subject: Subject) -> &mut Entry<'a> {
        let index = *self.indexes.entry(subject).or_insert(self.entries.len());
        if index == self.entries.len() {
            self.entries.push(self.blank_entry(subject));
        }
        &mut self.entries[index]
    }

    fn blank_entry(&self, subject: Subject) -> Entry<'a> {
        let spelling = |name| self.report.spelling(name);
        let (class, name, written_as) = match subject {
            Subject::Symbol(name) => (Class::Symbol, spelling(name), vec![name]),
            Subject::Macro(name) => (Class::Macro, spelling(name), vec![name]),
            Subject::Register(index) => {
                (Class::Register, Register::from_index(index).to_string(), Vec::new())
            }
        };
        let prefix = name.get(..PREDEFINED_PREFIX.len());
        let is_predefined = prefix.is_some_and(|prefix| prefix.eq_ignore_ascii_case(PREDEFINED_PREFIX));
        let meaning = if is_predefined { Meaning::Predefined } else { Meaning::None };
        Entry { name, class, written_as, meaning, mentions: Vec::new(), supplied: true }
    }

    fn finish(mut self) -> Vec<Entry<'a>> {
        // What only the supplied macros speak of is their own affair, unless it is in the object.
        self.entries.retain(|entry| {
            !entry.supplied || entry.class == Class::Register || entry.meaning.symbol().is_some()
        });
        for entry in &mut self.entries {
            entry.mentions.sort();
            entry.mentions.dedup();
            entry.written_as.sort();
            entry.written_as.dedup();
        }
        self.entries.sort_unstable_by(|left, right| order(left).cmp(&order(right)));
        self.entries
    }
}

fn classify(reference: &Reference) -> (Subject, Group, Purpose) {
    let (symbol, macro_) = (Subject::Symbol(reference.name), Subject::Macro(reference.name));
    match reference.role {
        Role::Defined | Role::StringDefined | Role::EquateDefined => (symbol, Group::Defined, Purpose::Other),
        Role::Declared => (symbol, Group::Declared, Purpose::Other),
        Role::BranchedTo => (symbol, Group::Used, Purpose::Branch),
        Role::StoredTo => (symbol, Group::Used, Purpose::Store),
        Role::Used => (symbol, Group::Used, Purpose::Other),
        Role::MacroDefined => (macro_, Group::Defined, Purpose::Other),
        Role::MacroCalled => (macro_, Group::Called, Purpose::Other),
        Role::RegisterDefined(index) => (Subject::Register(index), Group::Defined, Purpose::Other),
        Role::RegisterRead(index) => (Subject::Register(index), Group::Read, Purpose::Other),
        Role::RegisterWritten(index) => (Subject::Register(index), Group::Written, Purpose::Other),
    }
}

/// The names that are spelled out in a statement.
fn names_in(report: &Report, statement: &Statement) -> HashSet<Name> {
    let file = report.sources.file_at(statement.position);
    let text = statement
        .text
        .as_ref()
        .map_or_else(|| file.line_at(statement.position), |text| report.journal.text(text));
    text.split(|&byte| !is_name_byte(byte)).filter_map(|word| report.names.find(word)).collect()
}

fn order<'e>(entry: &'e Entry) -> (Class, (bool, usize), &'e str) {
    let among_registers = (entry.name.starts_with('F'), entry.name.len());
    (entry.class, if entry.class == Class::Register { among_registers } else { (false, 0) }, &entry.name)
}
