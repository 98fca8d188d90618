//! The module as an ELF64 relocatable object. `docs/linking.md` has the mapping.
//!
//! Psects are written straight from the module, so that space which was only reserved never has to
//! exist in memory.

mod check;
mod file;
mod relocations;
mod sections;
pub(crate) mod startup;
mod symbols;
mod tables;

use std::io::{self, Write};

use object::LittleEndian;
use object::elf::{self, RelocationType};
use object::write::elf::{Encoder, SectionHeader};

pub(crate) use check::check_object;
pub(crate) use file::Sparse;
pub(crate) use relocations::check_relocation;
pub(crate) use symbols::ENTRY_SUFFIX;

use super::Report;
use crate::layout::{Psect, PsectId};
use crate::names::Name;

pub(crate) const LINKER_SCRIPT: &str = include_str!("psects.ld");

pub(crate) fn write_object(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let startup = startup::Startup::of(report);
    let sections = sections::Sections::of(report, &startup)?;
    let symbols = symbols::SymbolTable::new(report, &sections, &startup);
    let mut sections = sections.into_list();
    tables::append(&mut sections, symbols);
    file::write(sections, out)
}

pub(crate) fn encoder() -> Encoder<LittleEndian> {
    Encoder::new(LittleEndian, true, elf::EM_ALPHA)
}

struct Section<'a> {
    name: Vec<u8>,
    /// Its name, offset and size are filled in as the file is laid out.
    header: SectionHeader,
    body: SectionData<'a>,
    relocations: Vec<Relocation>,
}

enum SectionData<'a> {
    Psect(&'a Psect),
    Bytes(Vec<u8>),
}

impl<'a> Section<'a> {
    fn new(name: impl Into<Vec<u8>>, header: SectionHeader, body: SectionData<'a>) -> Section<'a> {
        Section { name: name.into(), header, body, relocations: Vec::new() }
    }

    /// A section that is not loaded.
    fn note(name: &str, bytes: Vec<u8>) -> Section<'a> {
        Section::new(
            name,
            SectionHeader { sh_type: elf::SHT_PROGBITS, sh_addralign: 1, ..SectionHeader::default() },
            SectionData::Bytes(bytes),
        )
    }
}

struct Relocation {
    offset: u64,
    kind: RelocationType,
    target: RelocationTarget,
    addend: i64,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum RelocationTarget {
    Psect(PsectId),
    /// By index.
    Section(u32),
    Symbol(Name),
    /// The code of a procedure: `NAME..en`.
    Entry(Name),
}

/// A string table. Names go in as they come: merging their tails would cost more time than it saves room.
pub(crate) struct Strings(pub(crate) Vec<u8>);

impl Strings {
    pub(crate) fn new() -> Strings {
        Strings(vec![0])
    }

    /// Adds the name made of `parts`, and returns its offset.
    pub(crate) fn add(&mut self, parts: [&[u8]; 2]) -> u32 {
        let offset = self.0.len() as u32;
        parts.iter().filter(|part| !part.is_empty()).for_each(|part| self.0.extend_from_slice(part));
        self.0.push(0);
        offset
    }
}
