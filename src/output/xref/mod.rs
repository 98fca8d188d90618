//! The cross-reference: for each name, what it is and which statements mention it.
//!
//! It is built once from the journal. The listing prints it, the web page links by it, and
//! [`json`] writes it for programs.

mod build;
mod json;
mod places;

pub(crate) use json::write_cross_reference;
pub(super) use places::Places;

use super::Report;
use crate::layout::{PsectId, Value};
use crate::module::{Binding, Symbol, SymbolKind};
use crate::names::Name;

pub(super) struct CrossReference<'a> {
    /// Symbols and then macros, each in alphabetical order; then registers, from R0 to F31.
    pub(super) entries: Vec<Entry<'a>>,
    pub(super) places: Places,
}

impl<'a> CrossReference<'a> {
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

/// A name can be in more than one class at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Class {
    Symbol,
    Macro,
    Register,
}

pub(super) struct Entry<'a> {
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

    pub(super) fn has(&self, group: Group, statement: u32) -> bool {
        self.mentions
            .binary_search_by_key(&(group, statement), |mention| (mention.group, mention.statement))
            .is_ok()
    }

    pub(super) fn is_mentioned_by(&self, statement: u32) -> bool {
        Group::ALL.into_iter().any(|group| self.has(group, statement))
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

    /// What `^L` gives. An external has none.
    pub(super) fn length(self) -> Option<u32> {
        self.symbol().filter(|symbol| symbol.kind != SymbolKind::External).map(|symbol| symbol.length)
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
    const ALL: [Group; 6] =
        [Group::Defined, Group::Declared, Group::Used, Group::Called, Group::Read, Group::Written];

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
