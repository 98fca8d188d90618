//! Which sections the object has, and the relocations of each.

use std::io;

use foldhash::HashSet;
use object::elf::{self, SectionFlags};
use object::write::elf::SectionHeader;

use super::startup::Startup;
use super::{Relocation, RelocationTarget, Section, SectionData, relocations};
use crate::layout::{Attributes, Psect, PsectId};
use crate::module::{Binding, Module};
use crate::output::{Report, dwarf};

/// What becomes of a psect.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Home {
    /// It is `ABS`.
    Nowhere,
    /// A common symbol, which the linker merges with others of its name.
    Common,
    /// The section of this index.
    Section(u32),
}

pub(super) struct Sections<'a> {
    /// From index 1: the null section is left to the writer.
    list: Vec<Section<'a>>,
    homes: Vec<Home>,
    /// The section of the start-up code.
    pub(super) startup: Option<u32>,
}

impl<'a> Sections<'a> {
    pub(super) fn of(report: &Report<'a>, startup: &Startup) -> io::Result<Sections<'a>> {
        let module = report.module;
        let mut sections = Sections { list: Vec::new(), homes: Vec::new(), startup: None };
        let commons = common_psects(module);
        for (index, psect) in module.psects.iter().enumerate() {
            let home = match psect.attributes.contains(Attributes::ABS) {
                true => Home::Nowhere,
                false if commons.contains(&PsectId::from_index(index)) => Home::Common,
                false => Home::Section(sections.add(Section::new(
                    &*report.names.spelling(psect.name),
                    header(psect),
                    SectionData::Psect(psect),
                ))),
            };
            sections.homes.push(home);
        }
        for relocation in &module.relocations {
            if let Home::Section(index) = sections.home(relocation.psect) {
                let lowered = relocations::lower(relocation)
                    .map_err(|_| io::Error::other("ELF cannot express a value"))?;
                sections.list[index as usize - 1].relocations.extend(lowered);
            }
        }
        sections.startup = startup.section().map(|section| sections.add(section));
        if let Some(folder) = &report.options.debug_folder {
            sections.add_debugging(dwarf::describe(report, folder).map_err(io::Error::other)?);
        }
        if let Some(ident) = &module.heading.ident {
            sections.add(Section::note(".comment", [&[0], &ident[..], &[0]].concat()));
        }
        // Without this, the linker takes the module to need an executable stack.
        sections.add(Section::note(".note.GNU-stack", Vec::new()));
        Ok(sections)
    }

    fn add(&mut self, section: Section<'a>) -> u32 {
        self.list.push(section);
        self.count()
    }

    pub(super) fn count(&self) -> u32 {
        self.list.len() as u32
    }

    pub(super) fn home(&self, psect: PsectId) -> Home {
        self.homes[psect.index()]
    }

    pub(super) fn relocations(&self) -> impl Iterator<Item = &Relocation> {
        self.list.iter().flat_map(|section| &section.relocations)
    }

    fn add_debugging(&mut self, debugging: Vec<dwarf::Section>) {
        let first = self.count() + 1;
        for dwarf::Section { name, bytes, references } in debugging {
            let relocations = references.into_iter().map(|reference| Relocation {
                offset: reference.offset,
                kind: if reference.width == 8 { elf::R_ALPHA_REFQUAD } else { elf::R_ALPHA_REFLONG },
                target: match reference.to {
                    dwarf::Referent::Psect(psect) => RelocationTarget::Psect(psect),
                    dwarf::Referent::Section(index) => RelocationTarget::Section(first + index as u32),
                },
                addend: reference.addend,
            });
            self.add(Section { relocations: relocations.collect(), ..Section::note(name, bytes) });
        }
    }

    pub(super) fn into_list(self) -> Vec<Section<'a>> {
        self.list
    }
}

/// The `OVR` psects that only reserve space. One with a label that other modules use needs a section,
/// since ELF has no symbol for a place inside a common block.
pub(super) fn common_psects(module: &Module) -> HashSet<PsectId> {
    let psects = module.psects.iter().enumerate();
    let overlaid = psects.filter(|(_, psect)| {
        psect.attributes & (Attributes::OVR | Attributes::ABS) == Attributes::OVR && psect.contents.is_empty()
    });
    let mut commons: HashSet<PsectId> = overlaid.map(|(index, _)| PsectId::from_index(index)).collect();
    if !commons.is_empty() {
        let exported = module
            .symbols
            .iter()
            .filter(|symbol| symbol.binding != Binding::Local)
            .filter_map(|symbol| symbol.value.psect);
        for psect in exported.chain(module.procedures.iter().map(|procedure| procedure.psect)) {
            commons.remove(&psect);
        }
    }
    commons
}

/// Whether the file holds no zeros for the psect. ld puts such a section apart from other modules' parts
/// that have data, and Linux cannot load one that is read-only, so only a large array is worth it.
pub(super) fn is_nobits(psect: &Psect) -> bool {
    const MOST_ZEROS_IN_FILE: u64 = 1 << 20;
    psect.contents.is_empty()
        && psect.size > MOST_ZEROS_IN_FILE
        && psect.attributes & (Attributes::EXE | Attributes::WRT) == Attributes::WRT
}

fn header(psect: &Psect) -> SectionHeader {
    let flag_if =
        |attribute, flag| if psect.attributes.contains(attribute) { flag } else { SectionFlags::default() };
    SectionHeader {
        sh_type: if is_nobits(psect) { elf::SHT_NOBITS } else { elf::SHT_PROGBITS },
        sh_flags: elf::SHF_ALLOC
            | flag_if(Attributes::EXE, elf::SHF_EXECINSTR)
            | flag_if(Attributes::WRT, elf::SHF_WRITE),
        sh_addralign: 1 << psect.alignment,
        ..SectionHeader::default()
    }
}
