//! The sections that describe the others: the symbol table, and the relocations that refer to it.

use object::elf;
use object::write::elf::{Rel, SectionHeader};

use super::symbols::SymbolTable;
use super::{Relocation, Section, SectionData, encoder};

pub(super) fn append(sections: &mut Vec<Section>, mut symbols: SymbolTable) {
    let (encoder, contents) = (encoder(), sections.len() as u32);
    let (table, strings, large_indexes) = symbols.take_bytes();
    let symtab = add(
        sections,
        Section::new(
            ".symtab",
            encoder.symtab_section_header(contents + 2, symbols.locals()),
            SectionData::Bytes(table),
        ),
    );
    add(sections, Section::new(".strtab", encoder.strtab_section_header(), SectionData::Bytes(strings)));
    if !large_indexes.is_empty() {
        add(
            sections,
            Section::new(
                ".symtab_shndx",
                encoder.symtab_shndx_section_header(symtab),
                SectionData::Bytes(large_indexes),
            ),
        );
    }
    for index in 1..=contents {
        let section = &mut sections[index as usize - 1];
        let mut bytes = Vec::new();
        for Relocation { offset, kind, target, addend } in std::mem::take(&mut section.relocations) {
            let (r_sym, shift) = symbols.index_of(target);
            encoder.relocation(
                &mut bytes,
                true,
                &Rel { r_offset: offset, r_sym, r_type: kind, r_addend: addend.wrapping_add(shift) },
            );
        }
        if !bytes.is_empty() {
            let name = [b".rela", &section.name[..]].concat();
            let header = SectionHeader {
                sh_flags: elf::SHF_INFO_LINK,
                sh_link: symtab,
                sh_info: index,
                ..encoder.relocation_section_header(true)
            };
            add(sections, Section::new(name, header, SectionData::Bytes(bytes)));
        }
    }
}

/// Returns the section's number.
fn add<'a>(sections: &mut Vec<Section<'a>>, section: Section<'a>) -> u32 {
    sections.push(section);
    sections.len() as u32
}
