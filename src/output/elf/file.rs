//! Lays the sections out, and writes the file from front to back.

use std::io::{self, Read, Write};

use object::elf;
use object::write::elf::{FileHeader, FileHeaderLayout};

use super::{Section, SectionData, Strings, encoder};

/// A section's alignment is for memory. In the file, this is all that any reader needs.
const FILE_ALIGNMENT: u64 = 8;

pub(super) fn write(mut sections: Vec<Section>, out: &mut dyn Write) -> io::Result<()> {
    let encoder = encoder();
    add_names(&mut sections);
    let mut end = encoder.file_header_size();
    for Section { header, body, .. } in &mut sections {
        header.sh_offset = end.next_multiple_of(FILE_ALIGNMENT);
        header.sh_size = match body {
            SectionData::Psect(psect) => psect.size,
            SectionData::Bytes(bytes) => bytes.len() as u64,
        };
        end = header.sh_offset + if header.sh_type == elf::SHT_NOBITS { 0 } else { header.sh_size };
    }
    let count = sections.len() as u32;
    let layout = FileHeaderLayout {
        e_phoff: 0,
        segment_num: 0,
        e_shoff: end.next_multiple_of(FILE_ALIGNMENT),
        section_num: count + 1,
        shstrtab_index: count,
    };
    let header = FileHeader {
        os_abi: elf::ELFOSABI_NONE,
        abi_version: 0,
        e_type: elf::ET_REL,
        e_machine: elf::EM_ALPHA,
        e_entry: 0,
        e_flags: Default::default(),
    };

    let (mut file, mut headers) = (Sparse::new(out), Vec::new());
    encoder.file_header(&mut headers, &header, &layout).map_err(io::Error::other)?;
    file.write_at(0, &headers)?;
    headers.clear();
    encoder.null_section_header(&mut headers, &layout);
    for Section { header, body, .. } in &sections {
        encoder.section_header(&mut headers, header);
        match body {
            SectionData::Psect(psect) => psect
                .contents
                .runs()
                .try_for_each(|(offset, run)| file.write_at(header.sh_offset + offset, run))?,
            SectionData::Bytes(bytes) => file.write_at(header.sh_offset, bytes)?,
        }
    }
    file.write_at(layout.e_shoff, &headers)
}

/// Adds the table of section names, as the last section.
fn add_names(sections: &mut Vec<Section>) {
    let mut names = Strings::new();
    let mut header = encoder().strtab_section_header();
    header.sh_name = names.add([b".shstrtab", b""]);
    for section in sections.iter_mut() {
        section.header.sh_name = names.add([&section.name, b""]);
    }
    sections.push(Section::new("", header, SectionData::Bytes(names.0)));
}

/// Writes pieces at rising offsets, with zeros between them.
pub(crate) struct Sparse<'a> {
    out: &'a mut dyn Write,
    written: u64,
}

impl<'a> Sparse<'a> {
    pub(crate) fn new(out: &'a mut dyn Write) -> Sparse<'a> {
        Sparse { out, written: 0 }
    }

    pub(crate) fn write_at(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        if offset > self.written {
            io::copy(&mut io::repeat(0).take(offset - self.written), self.out)?;
        }
        self.written = offset + bytes.len() as u64;
        self.out.write_all(bytes)
    }
}
