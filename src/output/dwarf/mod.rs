//! Debugging information: a line for each instruction, and a name for each procedure and datum.
//!
//! An instruction that a macro made belongs to the line of the user's call, so that stepping goes
//! through the source as it was written.

mod variables;

use std::collections::BTreeMap;
use std::path::Path;

use foldhash::HashMap;
use gimli::write::{
    Address, AttributeValue, DwarfUnit, EndianVec, FileId, LineProgram, LineString, Range, RangeList,
    RelocateWriter, Relocation, RelocationTarget, Sections,
};
use gimli::{Encoding, Format, LineEncoding, LittleEndian};

use super::Report;
use crate::layout::PsectId;
use crate::module::{Binding, LineRecord};
use crate::source::Position;

const ENCODING: Encoding = Encoding { format: Format::Dwarf32, version: 4, address_size: 8 };

pub(crate) struct Section {
    pub(crate) name: &'static str,
    pub(crate) bytes: Vec<u8>,
    pub(crate) references: Vec<Reference>,
}

/// A field that the linker must fill.
pub(crate) struct Reference {
    pub(crate) offset: u64,
    pub(crate) width: u8,
    pub(crate) to: Referent,
    pub(crate) addend: i64,
}

pub(crate) enum Referent {
    Psect(PsectId),
    /// Another of these sections, by its index in the list.
    Section(usize),
}

/// The DWARF sections. Relative file names are counted from `folder`.
pub(crate) fn describe(report: &Report, folder: &Path) -> gimli::write::Result<Vec<Section>> {
    let (folder, source) = (path_bytes(folder), path_bytes(report.source_name.unwrap_or(Path::new(""))));
    let mut dwarf = DwarfUnit::new(ENCODING);
    let program = LineProgram::new(
        ENCODING,
        LineEncoding::default(),
        LineString::String(folder.clone()),
        None,
        LineString::String(source.clone()),
        None,
    );
    let mut lines = Lines { report, program, files: HashMap::default() };

    let code = lines.add_sequences();
    let ranges = dwarf.unit.ranges.add(RangeList(code));
    let root = dwarf.unit.root();
    let unit = dwarf.unit.get_mut(root);
    unit.set(
        gimli::DW_AT_producer,
        AttributeValue::String(concat!("mar64 ", env!("CARGO_PKG_VERSION")).into()),
    );
    // Debuggers take this to mean any assembly language.
    unit.set(gimli::DW_AT_language, AttributeValue::Language(gimli::DW_LANG_Mips_Assembler));
    unit.set(gimli::DW_AT_name, AttributeValue::String(source));
    unit.set(gimli::DW_AT_comp_dir, AttributeValue::String(folder));
    unit.set(gimli::DW_AT_ranges, AttributeValue::RangeListRef(ranges));

    for procedure in &report.module.procedures {
        let (file, line) = lines.locate(procedure.position);
        let id = dwarf.unit.add(root, gimli::DW_TAG_subprogram);
        let entry = dwarf.unit.get_mut(id);
        entry.set(gimli::DW_AT_name, AttributeValue::String(report.names.spelling(procedure.name).to_vec()));
        entry.set(gimli::DW_AT_external, AttributeValue::Flag(procedure.binding != Binding::Local));
        entry.set(gimli::DW_AT_decl_file, AttributeValue::FileIndex(Some(file)));
        entry.set(gimli::DW_AT_decl_line, AttributeValue::Udata(line));
        entry.set(gimli::DW_AT_low_pc, AttributeValue::Address(address(procedure.psect, procedure.entry)));
        entry.set(gimli::DW_AT_high_pc, AttributeValue::Udata(procedure.size));
    }
    variables::add(report, &mut dwarf.unit);
    dwarf.unit.line_program = lines.program;
    encode(dwarf)
}

fn address(psect: PsectId, offset: u64) -> Address {
    Address::Symbol { symbol: psect.index(), addend: offset as i64 }
}

/// DWARF's strings cannot be empty, or hold a NUL.
fn path_bytes(path: &Path) -> Vec<u8> {
    let bytes: Vec<u8> =
        path.as_os_str().as_encoded_bytes().iter().copied().filter(|&byte| byte != 0).collect();
    if bytes.is_empty() { b".".to_vec() } else { bytes }
}

struct Lines<'a> {
    report: &'a Report<'a>,
    program: LineProgram,
    /// By where each file starts.
    files: HashMap<Position, FileId>,
}

impl Lines<'_> {
    fn locate(&mut self, position: Position) -> (FileId, u64) {
        let file = self.report.sources.file_at(position);
        let id = self.files.entry(file.start).or_insert_with(|| {
            self.program.add_file(
                LineString::String(path_bytes(&file.path)),
                self.program.default_directory(),
                None,
            )
        });
        (*id, file.line_number(position).into())
    }

    /// Adds a sequence of rows for each psect of code, and returns their extents.
    fn add_sequences(&mut self) -> Vec<Range> {
        let module = self.report.module;
        let mut by_psect: BTreeMap<PsectId, Vec<LineRecord>> = BTreeMap::new();
        module.lines.iter().for_each(|record| by_psect.entry(record.psect).or_default().push(*record));
        let sequences = by_psect.into_iter().map(|(psect, records)| {
            self.program.begin_sequence(Some(address(psect, 0)));
            for run in records.chunk_by(|a, b| a.position == b.position) {
                let (file, line) = self.locate(run[0].position);
                let row = self.program.row();
                (row.address_offset, row.file, row.line) = (run[0].offset.into(), file, line);
                self.program.generate_row();
            }
            let length = module.psect(psect).size;
            self.program.end_sequence(length);
            Range::StartLength { begin: address(psect, 0), length }
        });
        sequences.collect()
    }
}

#[derive(Clone)]
struct Writer {
    bytes: EndianVec<LittleEndian>,
    relocations: Vec<Relocation>,
}

impl RelocateWriter for Writer {
    type Writer = EndianVec<LittleEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.bytes
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.bytes
    }

    fn relocate(&mut self, relocation: Relocation) {
        self.relocations.push(relocation);
    }
}

fn encode(mut dwarf: DwarfUnit) -> gimli::write::Result<Vec<Section>> {
    let mut sections = Sections::new(Writer { bytes: EndianVec::new(LittleEndian), relocations: Vec::new() });
    dwarf.write(&mut sections)?;
    let mut written = Vec::new();
    sections.for_each(|id, writer| -> gimli::write::Result<()> {
        written.extend((!writer.bytes.slice().is_empty()).then_some((id, writer)));
        Ok(())
    })?;
    let reference = |relocation: &Relocation| {
        let to = match relocation.target {
            RelocationTarget::Symbol(psect) => Referent::Psect(PsectId::from_index(psect)),
            RelocationTarget::Section(id) => {
                Referent::Section(written.iter().position(|&(other, _)| other == id)?)
            }
        };
        Some(Reference {
            offset: relocation.offset as u64,
            width: relocation.size,
            to,
            addend: relocation.addend,
        })
    };
    let section = |&(id, writer): &(gimli::SectionId, &Writer)| Section {
        name: id.name(),
        bytes: writer.bytes.slice().to_vec(),
        references: writer.relocations.iter().filter_map(reference).collect(),
    };
    Ok(written.iter().map(section).collect())
}
