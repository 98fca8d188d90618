//! The program as a static ELF executable for Linux, with a section for each psect.

use std::io::{self, Write};

use object::elf::{self, ProgramFlags};
use object::write::elf::{FileHeader, FileHeaderLayout, ProgramHeader, SectionHeader};

use super::layout::{LinkedPsect, PAGE_SIZE};
use super::program::{Linked, Member};
use super::startup::Entry;
use super::{debugging, symbol_table};
use crate::layout::Attributes;
use crate::output::elf::{Sparse, Strings, encoder};

struct Section<'a> {
    name: &'a [u8],
    header: SectionHeader,
    /// Zeros make up the rest of its size.
    bytes: &'a [u8],
}

pub(super) fn write(
    members: &[Member],
    linked: &Linked,
    entry: Entry,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (encoder, psects) = (encoder(), &linked.layout.psects);
    let debugging = debugging::sections(members, &linked.layout)?;
    let symbols = symbol_table::SymbolTable::of(members, linked, entry);

    // The headers come first, and a psect needs one segment at most.
    let headers_size = encoder.file_header_size() + (psects.len() as u64 + 1) * encoder.program_header_size();
    let (mut sections, segments, mut end) = load(psects, headers_size);
    let first_table = sections.len();
    let unloaded = SectionHeader { sh_type: elf::SHT_PROGBITS, sh_addralign: 1, ..SectionHeader::default() };
    sections.extend(debugging.iter().map(|(name, bytes)| Section {
        name: name.as_bytes(),
        header: unloaded.clone(),
        bytes,
    }));
    let header = encoder.symtab_section_header(sections.len() as u32 + 2, symbols.locals);
    sections.push(Section { name: b".symtab", header, bytes: &symbols.table });
    sections.push(Section {
        name: b".strtab",
        header: encoder.strtab_section_header(),
        bytes: &symbols.strings.0,
    });

    let (mut names, mut header) = (Strings::new(), encoder.strtab_section_header());
    sections.iter_mut().for_each(|section| section.header.sh_name = names.add([section.name, b""]));
    header.sh_name = names.add([b".shstrtab", b""]);
    sections.push(Section { name: b"", header, bytes: &names.0 });
    for Section { header, bytes, .. } in &mut sections[first_table..] {
        (header.sh_offset, header.sh_size) = (end.next_multiple_of(8), bytes.len() as u64);
        end = header.sh_offset + header.sh_size;
    }

    let layout = FileHeaderLayout {
        e_phoff: encoder.file_header_size(),
        segment_num: segments.len() as u32,
        e_shoff: end.next_multiple_of(8),
        section_num: sections.len() as u32 + 1,
        shstrtab_index: sections.len() as u32,
    };
    let header = FileHeader {
        e_type: elf::ET_EXEC,
        e_machine: elf::EM_ALPHA,
        e_entry: entry.address,
        ..FileHeader::default()
    };
    let (mut file, mut headers) = (Sparse::new(out), Vec::new());
    encoder.file_header(&mut headers, &header, &layout).map_err(io::Error::other)?;
    segments.iter().for_each(|segment| encoder.program_header(&mut headers, segment));
    file.write_at(0, &headers)?;
    headers.clear();
    encoder.null_section_header(&mut headers, &layout);
    for Section { header, bytes, .. } in &sections {
        encoder.section_header(&mut headers, header);
        if !bytes.is_empty() {
            file.write_at(header.sh_offset, bytes)?;
        }
    }
    file.write_at(layout.e_shoff, &headers)
}

/// Places the psects in the file from `end` on. Gives their sections, the segments that load them, and the new end.
fn load(psects: &[LinkedPsect], mut end: u64) -> (Vec<Section<'_>>, Vec<ProgramHeader>, u64) {
    let (mut sections, mut segments) = (Vec::new(), Vec::<ProgramHeader>::new());
    for psect in psects {
        let (flags, is_in_file) = (protection(psect.attributes), !psect.is_only_reserved());
        let mut header = SectionHeader {
            sh_type: if is_in_file { elf::SHT_PROGBITS } else { elf::SHT_NOBITS },
            sh_flags: elf::SHF_ALLOC,
            sh_addr: psect.address,
            sh_offset: end,
            sh_size: psect.size,
            sh_addralign: 1 << psect.alignment,
            ..SectionHeader::default()
        };
        for (attribute, flag) in [(Attributes::EXE, elf::SHF_EXECINSTR), (Attributes::WRT, elf::SHF_WRITE)] {
            if psect.attributes.contains(attribute) {
                header.sh_flags |= flag;
            }
        }
        if psect.size > 0 {
            // Space that is not in the file can only be at the end of a segment.
            let can_grow = |last: &ProgramHeader| {
                last.p_flags == flags && (last.p_filesz == last.p_memsz || !is_in_file)
            };
            if !segments.last().is_some_and(can_grow) {
                let page = if is_in_file { end.next_multiple_of(PAGE_SIZE) } else { 0 };
                segments.push(ProgramHeader {
                    p_type: elf::PT_LOAD,
                    p_flags: flags,
                    p_offset: page + psect.address % PAGE_SIZE,
                    p_vaddr: psect.address,
                    p_paddr: psect.address,
                    p_filesz: 0,
                    p_memsz: 0,
                    p_align: PAGE_SIZE,
                });
            }
            let segment = segments.last_mut().expect("there is one now");
            segment.p_memsz = psect.address + psect.size - segment.p_vaddr;
            if is_in_file {
                segment.p_filesz = segment.p_memsz;
                end = segment.p_offset + segment.p_filesz;
                header.sh_offset = end - psect.size;
            }
        }
        sections.push(Section { name: &psect.name, header, bytes: &psect.bytes });
    }
    (sections, segments, end)
}

fn protection(attributes: Attributes) -> ProgramFlags {
    let flag_if =
        |attribute, flag| if attributes.contains(attribute) { flag } else { ProgramFlags::default() };
    elf::PF_R | flag_if(Attributes::EXE, elf::PF_X) | flag_if(Attributes::WRT, elf::PF_W)
}
