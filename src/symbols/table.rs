//! What each name stands for.
//!
//! Registers, string symbols and equates have entries beside labels and numbers, because a name can
//! be only one of them. The text of the last two stays with the text stage.

use std::fmt;

use super::Traits;
use crate::diagnostics::Suggester;
use crate::isa::{Bank, Register};
use crate::layout::Value;
use crate::names::{Name, Names};
use crate::source::Site;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Undefined,
    Label,
    Procedure,
    Assigned,
    /// Its definition had an error, so its uses need none.
    Faulty,
    External,
    Register,
    String,
    Equate,
}

impl fmt::Display for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Kind::Undefined => "an undefined name",
            Kind::Label => "a label",
            Kind::Procedure => "a procedure",
            Kind::Assigned | Kind::Faulty => "a numeric symbol",
            Kind::External => "an external",
            Kind::Register => "a register",
            Kind::String => "a string symbol",
            Kind::Equate => "an equate",
        })
    }
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Flags: u8 {
        const GLOBAL = 1 << 0;
        const WEAK = 1 << 1;
        /// It was named before it was defined.
        const AWAITED = 1 << 2;
        const TEMPORARY = 1 << 3;
        const PREDEFINED = 1 << 4;
        /// Its length will be that of the next datum.
        const UNMEASURED = 1 << 5;
        /// It is external only because nothing defines or declares it.
        const IMPLIED = 1 << 6;
    }
}

/// There can be millions of these, so it is kept to 32 bytes.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) value: Value,
    /// Its first definition or, until then, its first use.
    pub(crate) site: Site,
    pub(crate) length: u32,
    /// One more than the index of the keyword that it labels, or 0.
    labelled: u16,
    pub(crate) kind: Kind,
    pub(crate) flags: Flags,
}

impl Entry {
    pub(crate) const UNDEFINED: Entry = Entry {
        value: Value { offset: 0, psect: None, symbol: None },
        site: Site::NONE,
        length: 1,
        labelled: 0,
        kind: Kind::Undefined,
        flags: Flags::empty(),
    };

    #[inline]
    pub(crate) fn register(&self) -> Option<Register> {
        (self.kind == Kind::Register).then(|| Register::from_index(self.value.offset as u8))
    }

    pub(crate) fn make_register(&mut self, register: Register) {
        self.kind = Kind::Register;
        self.value = Value::absolute(register.index().into());
    }

    /// What `name`, whose entry this is, stands for in an expression.
    #[inline]
    pub(crate) fn term(&self, name: Name) -> Option<Value> {
        match self.kind {
            Kind::Assigned if self.flags.contains(Flags::WEAK) && self.value.psect.is_some() => {
                Some(Value { symbol: Some(name), ..self.value })
            }
            Kind::Label | Kind::Procedure | Kind::Assigned | Kind::External => Some(self.value),
            _ => None,
        }
    }

    pub(crate) fn labelled(&self) -> Option<Name> {
        self.labelled.checked_sub(1).map(|index| Name::from_index(index.into()))
    }

    /// Sets the attributes of a label that stands on `keyword`.
    pub(crate) fn measure(&mut self, keyword: Name, length: u32) {
        self.flags.remove(Flags::UNMEASURED);
        self.length = length;
        self.labelled = keyword.index() as u16 + 1;
    }

    /// Where the source defines it, unless it is built in.
    pub(crate) fn definition(&self) -> Option<Site> {
        (self.kind != Kind::Undefined && !self.flags.contains(Flags::PREDEFINED)).then_some(self.site)
    }

    pub(crate) fn traits(&self) -> Traits {
        let weak = if self.flags.contains(Flags::WEAK) { Traits::WEAK } else { Traits::empty() };
        weak | match self.kind {
            Kind::Undefined | Kind::Equate => Traits::empty(),
            Kind::Label => Traits::LABEL,
            Kind::Procedure => Traits::PROC_DESC,
            Kind::Assigned | Kind::Faulty => Traits::SYMBOL,
            Kind::External => Traits::EXTERN,
            Kind::String => Traits::STRING,
            Kind::Register if self.register().is_some_and(|register| register.bank == Bank::Integer) => {
                Traits::GENREG
            }
            Kind::Register => Traits::FLTREG,
        }
    }
}

pub(crate) struct SymbolTable {
    /// Indexed by name.
    entries: Vec<Entry>,
    suggestions: Suggester,
}

impl SymbolTable {
    /// A table of the predefined names, in both letter cases.
    pub(crate) fn new(names: &Names) -> SymbolTable {
        let mut table = SymbolTable { entries: Vec::new(), suggestions: Suggester::default() };
        let mut predefine = |spelling: &str, kind, number| {
            let lower = names.keep_case().then(|| spelling.to_ascii_lowercase());
            for spelling in std::iter::once(spelling).chain(lower.as_deref()) {
                let (value, flags) = (Value::absolute(number), Flags::PREDEFINED);
                *table.entry(names.intern(spelling.as_bytes())) =
                    Entry { kind, value, flags, ..Entry::UNDEFINED };
            }
        };
        for index in 0..64 {
            predefine(&Register::from_index(index).to_string(), Kind::Register, index.into());
        }
        predefine("FP", Kind::Register, 29);
        predefine("SP", Kind::Register, 30);
        predefine("MACRO64$", Kind::Assigned, 1);
        for (suffix, mask) in Traits::all().iter_names() {
            predefine(&format!("MACRO64$TYPE_{suffix}"), Kind::Assigned, mask.bits().into());
        }
        table
    }

    #[inline]
    pub(crate) fn get(&self, name: Name) -> &Entry {
        self.entries.get(name.index()).unwrap_or(&Entry::UNDEFINED)
    }

    /// The number of `name`, if it is a register of `bank`.
    #[inline]
    pub(crate) fn register_in(&self, name: Name, bank: Bank) -> Option<u8> {
        let entry = self.entries.get(name.index()).filter(|entry| entry.kind == Kind::Register)?;
        Some(entry.value.offset as u8 ^ bank as u8).filter(|&number| number < 32)
    }

    #[inline]
    pub(crate) fn entry(&mut self, name: Name) -> &mut Entry {
        if name.index() >= self.entries.len() {
            self.entries.resize(name.index() + 1, Entry::UNDEFINED);
        }
        &mut self.entries[name.index()]
    }

    pub(crate) fn into_entries(self) -> impl Iterator<Item = (Name, Entry)> {
        self.entries.into_iter().enumerate().map(|(index, entry)| (Name::from_index(index), entry))
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Name, &Entry)> {
        self.entries.iter().enumerate().map(|(index, entry)| (Name::from_index(index), entry))
    }

    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = (Name, &mut Entry)> {
        self.entries.iter_mut().enumerate().map(|(index, entry)| (Name::from_index(index), entry))
    }

    /// A label or numeric symbol that `name` may be a slip for.
    pub(crate) fn likely_meant(&self, names: &Names, name: Name) -> Option<String> {
        // Names are numbered as they are met, and the one meant is rarely far from the slip.
        const REACH: usize = 1000;
        let nearby = (name.index().saturating_sub(REACH)..name.index() + REACH)
            .map(Name::from_index)
            .map(|other| (other, self.get(other)));
        let defined = nearby.filter(|&(other, entry)| {
            other != name
                && matches!(entry.kind, Kind::Label | Kind::Procedure | Kind::Assigned)
                && !entry.flags.contains(Flags::TEMPORARY)
        });
        let spellings = defined
            .filter(|&(other, _)| !names.is_inner(other))
            .map(|(other, _)| names.spelling(other).to_string());
        self.suggestions.closest(&names.spelling(name), spellings)
    }
}
