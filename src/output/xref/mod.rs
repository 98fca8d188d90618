//! The cross-reference: for each name, what it is and which statements mention it.
//!
//! It is built once from the journal. The listing prints it, the web page links by it, and
//! [`json`] writes it for programs.

mod build;
mod json;
mod places;

pub(crate) use json::write_cross_reference;
pub(super) use places::Places;

use foldhash::HashMap;

use super::Report;
use crate::journal::{Reference, Role};
use crate::layout::{PsectId, Value};
use crate::module::{Binding, Symbol, SymbolKind};
use crate::names::Name;
use crate::source::Position;

pub(super) struct CrossReference<'a> {
    /// Symbols and then macros, each in alphabetical order; then registers, from R0 to F31.
    pub(super) entries: Vec<Entry<'a>>,
    pub(super) places: Places<'a>,
    /// Indexes into `entries`.
    indexes: HashMap<Subject, usize>,
}

impl<'a> CrossReference<'a> {
    pub(super) fn find(&self, subject: Subject) -> Option<(usize, &Entry<'a>)> {
        self.indexes.get(&subject).map(|&index| (index, &self.entries[index]))
    }

    /// The entries of one class, each with its index.
    pub(super) fn of_class(&self, class: Class) -> impl Iterator<Item = (usize, &Entry<'a>)> + Clone {
        self.entries.iter().enumerate().filter(move |(_, entry)| entry.class == class)
    }
}

impl Report<'_> {
    pub(super) fn spelling(&self, name: Name) -> String {
        self.names.spelling(name).to_string()
    }

    pub(super) fn psect_name(&self, psect: PsectId) -> String {
        self.spelling(self.module.psect(psect).name)
    }
}

/// What an entry is about. A register is the same under any name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Subject {
    Symbol(Name),
    Macro(Name),
    Register(u8),
}

impl Subject {
    pub(super) fn of(reference: &Reference) -> Subject {
        match reference.role {
            Role::MacroDefined | Role::MacroCalled => Subject::Macro(reference.name),
            Role::RegisterDefined(index) | Role::RegisterRead(index) | Role::RegisterWritten(index) => {
                Subject::Register(index)
            }
            _ => Subject::Symbol(reference.name),
        }
    }
}

/// A name can be in more than one class at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Class {
    Symbol,
    Macro,
    Register,
}

pub(super) struct Entry<'a> {
    pub(super) subject: Subject,
    pub(super) name: String,
    pub(super) class: Class,
    /// How the source wrote it. Only a register has more than one name.
    pub(super) written_as: Vec<Name>,
    pub(super) meaning: Meaning<'a>,
    /// By group and then by statement, with no repeats.
    pub(super) mentions: Vec<Mention>,
    /// Whether it is a supplied macro, or a name that one of those made up.
    pub(super) supplied: bool,
}

impl Entry<'_> {
    pub(super) fn group(&self, group: Group) -> &[Mention] {
        let start = self.mentions.partition_point(|mention| mention.group < group);
        let end = self.mentions.partition_point(|mention| mention.group <= group);
        &self.mentions[start..end]
    }

    /// Whether it is one of the user's symbols, and only ever defined or declared.
    pub(super) fn is_unused(&self) -> bool {
        self.class == Class::Symbol && !self.supplied && self.group(Group::Used).is_empty()
    }
}

/// What a symbol stands for at the end of the module.
#[derive(Clone, Copy)]
pub(super) enum Meaning<'a> {
    Numeric(&'a Symbol),
    String(&'a [u8]),
    Equate(&'a [u8]),
    Predefined,
    /// Only asked about, as by `.IF DEFINED`. Macros and registers have this too.
    None,
}

impl<'a> Meaning<'a> {
    pub(super) fn symbol(self) -> Option<&'a Symbol> {
        match self {
            Meaning::Numeric(symbol) => Some(symbol),
            _ => None,
        }
    }

    pub(super) fn text(self) -> Option<&'a [u8]> {
        match self {
            Meaning::String(text) | Meaning::Equate(text) => Some(text),
            _ => None,
        }
    }

    pub(super) fn kind(self) -> &'static str {
        match self {
            Meaning::Numeric(Symbol { value: Value { psect: Some(_), .. }, .. }) => "relocatable",
            Meaning::Numeric(Symbol { value: Value { symbol: Some(_), .. }, .. }) => "external",
            Meaning::Numeric(_) => "absolute",
            Meaning::String(_) => "string",
            Meaning::Equate(_) => "equate",
            Meaning::Predefined => "predefined",
            Meaning::None => "undefined",
        }
    }

    /// The directive or instruction that it labels. For a procedure that is not the first field of its descriptor.
    pub(super) fn type_name(self, report: &Report) -> Option<String> {
        match self.symbol()? {
            Symbol { kind: SymbolKind::Procedure, binding: Binding::Local, .. } => {
                Some(".LOCAL_PROCEDURE_DESCRIPTOR".into())
            }
            Symbol { kind: SymbolKind::Procedure, .. } => Some(".PROCEDURE_DESCRIPTOR".into()),
            symbol => symbol.labelled.map(|name| report.spelling(name)),
        }
    }

    /// What `^L` gives for a label or an assigned symbol.
    pub(super) fn length(self) -> Option<u32> {
        let symbol = self.symbol()?;
        matches!(symbol.kind, SymbolKind::Label | SymbolKind::Assigned).then_some(symbol.length)
    }

    pub(super) fn binding(self) -> &'static str {
        match self.symbol().map_or(Binding::Local, |symbol| symbol.binding) {
            Binding::Local => "local",
            Binding::Global => "global",
            Binding::Weak => "weak",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Mention {
    pub(super) group: Group,
    pub(super) statement: u32,
    pub(super) purpose: Purpose,
    /// The index in the journal of the statement's first such reference.
    pub(super) reference: u32,
    /// The user's line, kept here since the mentions of one name lie far apart in the journal.
    position: Position,
}

/// The lists that an entry's mentions are shown in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Group {
    Defined,
    Declared,
    Used,
    Called,
    Read,
    Written,
}

impl Group {
    pub(super) fn label(self) -> &'static str {
        match self {
            Group::Defined => "defined",
            Group::Declared => "declared",
            Group::Used => "used",
            Group::Called => "called",
            Group::Read => "read",
            Group::Written => "written",
        }
    }
}

/// What a symbol is used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Purpose {
    Branch,
    Store,
    Other,
}

impl Purpose {
    /// What a listing puts after the number.
    pub(super) fn letter(self) -> &'static str {
        match self {
            Purpose::Branch => "B",
            Purpose::Store => "S",
            Purpose::Other => "",
        }
    }
}
