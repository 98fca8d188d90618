//! Sorts the journal's references into entries.

use foldhash::HashMap;

use super::{Class, CrossReference, Entry, Group, Meaning, Mention, Places, Purpose, Subject};
use crate::isa::Register;
use crate::journal::{Reference, Role};
use crate::output::Report;

const PREDEFINED_PREFIX: &str = "MACRO64$";

impl<'a> CrossReference<'a> {
    pub(in crate::output) fn new(report: &Report<'a>) -> CrossReference<'a> {
        let mut builder =
            Builder { report, entries: Vec::new(), indexes: HashMap::default(), registers: [None; 64] };
        for symbol in report.module.symbols.iter().filter(|symbol| !report.names.is_inner(symbol.name)) {
            builder.entry(Subject::Symbol(symbol.name)).meaning = Meaning::Numeric(symbol);
        }
        for (reference, index) in report.journal.references.iter().zip(0..) {
            if !reference.is_temporary && !report.names.is_inner(reference.name) {
                builder.add(reference, index);
            }
        }
        let entries = builder.finish();
        let indexes = entries.iter().map(|entry| entry.subject).zip(0..).collect();
        CrossReference { entries, places: Places::new(report), indexes }
    }
}

struct Builder<'r, 'a> {
    report: &'r Report<'a>,
    entries: Vec<Entry<'a>>,
    indexes: HashMap<Subject, usize>,
    /// Most mentions are of registers, which need no hashing.
    registers: [Option<usize>; 64],
}

impl<'a> Builder<'_, 'a> {
    fn add(&mut self, reference: &Reference, index: u32) {
        let (group, purpose) = classify(reference.role);
        let (report, name) = (self.report, reference.name);
        let is_users = !reference.supplied;
        // `$ROUTINE` names twenty registers, whether or not anyone goes on to use those names.
        if matches!(reference.role, Role::RegisterDefined(_)) && !is_users {
            return;
        }
        let entry = self.entry(Subject::of(reference));
        entry.mentions.push(Mention {
            group,
            statement: reference.statement,
            purpose,
            reference: index,
            position: reference.user_position,
        });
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

    fn entry(&mut self, subject: Subject) -> &mut Entry<'a> {
        let index = match subject {
            Subject::Register(index) => *self.registers[usize::from(index)].get_or_insert(self.entries.len()),
            _ => *self.indexes.entry(subject).or_insert(self.entries.len()),
        };
        if index == self.entries.len() {
            self.entries.push(self.blank_entry(subject));
        }
        &mut self.entries[index]
    }

    #[cold]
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
        Entry { subject, name, class, written_as, meaning, mentions: Vec::new(), supplied: true }
    }

    fn finish(mut self) -> Vec<Entry<'a>> {
        // What only the supplied macros speak of is their own affair, unless it is in the object.
        self.entries.retain(|entry| {
            !entry.supplied || entry.class == Class::Register || entry.meaning.symbol().is_some()
        });
        for entry in &mut self.entries {
            // Within a group they are in order already, or nearly, which makes the second sort quick.
            entry.mentions.sort_by_key(|mention| mention.group);
            entry.mentions.sort();
            entry.mentions.dedup_by_key(|mention| (mention.group, mention.statement, mention.purpose));
            entry.written_as.sort();
            entry.written_as.dedup();
        }
        self.entries.sort_unstable_by(|left, right| order(left).cmp(&order(right)));
        self.entries
    }
}

fn classify(role: Role) -> (Group, Purpose) {
    match role {
        Role::Defined
        | Role::StringDefined
        | Role::EquateDefined
        | Role::MacroDefined
        | Role::RegisterDefined(_) => (Group::Defined, Purpose::Other),
        Role::Declared => (Group::Declared, Purpose::Other),
        Role::BranchedTo => (Group::Used, Purpose::Branch),
        Role::StoredTo => (Group::Used, Purpose::Store),
        Role::Used => (Group::Used, Purpose::Other),
        Role::MacroCalled => (Group::Called, Purpose::Other),
        Role::RegisterRead(_) => (Group::Read, Purpose::Other),
        Role::RegisterWritten(_) => (Group::Written, Purpose::Other),
    }
}

fn order<'e>(entry: &'e Entry) -> (Class, (bool, usize), &'e str) {
    let among_registers = (entry.name.starts_with('F'), entry.name.len());
    (entry.class, if entry.class == Class::Register { among_registers } else { (false, 0) }, &entry.name)
}
