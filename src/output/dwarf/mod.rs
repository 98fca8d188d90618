//! Debugging information: a line for each instruction, a name for each procedure and datum, and unwind tables.

mod frames;
mod lines;
mod variables;

use std::path::Path;

use gimli::write::{
    Address, AttributeValue, DebuggingInformationEntry, DwarfUnit, EndianVec, FrameTable, RangeList,
    RelocateWriter, Relocation, RelocationTarget, Sections, Unit,
};
use gimli::{Encoding, Format, LittleEndian};

use super::Report;
use crate::layout::PsectId;
use crate::module::Binding;
use lines::Lines;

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
    let mut lines = Lines::new(report, &folder, &source);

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
    // The ranges are counted from this, and gdb ignores them without it.
    unit.set(gimli::DW_AT_low_pc, AttributeValue::Address(Address::Constant(0)));
    unit.set(gimli::DW_AT_ranges, AttributeValue::RangeListRef(ranges));

    let module = report.module;
    for procedure in &module.procedures {
        let (file, line) = lines.locate(procedure.position);
        let (name, entry) =
            (report.names.spelling(procedure.name), address(procedure.psect, procedure.entry));
        let subprogram = add_subprogram(&mut dwarf.unit, &name, procedure.binding, entry, procedure.size);
        subprogram.set(gimli::DW_AT_decl_file, AttributeValue::FileIndex(Some(file)));
        subprogram.set(gimli::DW_AT_decl_line, AttributeValue::Udata(line));
    }
    for frame in &module.frames {
        let Some(function) = frame.function.and_then(|name| module.symbol(name)) else { continue };
        let (name, entry) =
            (module.object_name(report.names, function.name), address(frame.psect, frame.start.into()));
        add_subprogram(&mut dwarf.unit, &name, function.binding, entry, (frame.end - frame.start).into());
    }
    variables::add(report, &mut dwarf.unit);
    dwarf.unit.line_program = lines.program;
    encode(dwarf, &frames::table(&module.frames))
}

fn add_subprogram<'u>(
    unit: &'u mut Unit,
    name: &[u8],
    binding: Binding,
    entry: Address,
    size: u64,
) -> &'u mut DebuggingInformationEntry {
    let id = unit.add(unit.root(), gimli::DW_TAG_subprogram);
    let subprogram = unit.get_mut(id);
    subprogram.set(gimli::DW_AT_name, AttributeValue::String(name.into()));
    subprogram.set(gimli::DW_AT_external, AttributeValue::Flag(binding != Binding::Local));
    subprogram.set(gimli::DW_AT_low_pc, AttributeValue::Address(entry));
    subprogram.set(gimli::DW_AT_high_pc, AttributeValue::Udata(size));
    subprogram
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

fn encode(mut dwarf: DwarfUnit, frames: &FrameTable) -> gimli::write::Result<Vec<Section>> {
    let mut sections = Sections::new(Writer { bytes: EndianVec::new(LittleEndian), relocations: Vec::new() });
    dwarf.write(&mut sections)?;
    frames.write_debug_frame(&mut sections.debug_frame)?;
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
