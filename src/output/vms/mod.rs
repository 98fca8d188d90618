//! The module as an OpenVMS Alpha object, with its records in the order that DEC's assembler gives them.
//!
//! `docs/vms.md` has the mapping, and [`crate::vms::format`] the numbers.

mod check;
mod contents;
mod records;
mod symbols;
mod traceback;

use std::io::{self, Write};

pub(crate) use check::{check_object, check_relocation};

use records::{RECORD_LIMIT, Records};

use super::Report;
use crate::layout::{Attributes, Psect, PsectId};
use crate::module::{Address, Module, Target};
use crate::vms::format::{STRUCTURE_LEVEL, header, record, status};

const ASSEMBLER: &str = concat!("mar64 ", env!("CARGO_PKG_VERSION"));

/// The psect that every module has, which holds its constants.
const ABSOLUTE_PSECT: &[u8] = b"$ABS$";
const ABSOLUTE_PSECT_NUMBER: u32 = 0;

pub(crate) fn write_object(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let numbers = PsectNumbers::of(report.module);
    let mut records = Records::new(out);
    write_headers(report, &mut records)?;
    symbols::write(report, &numbers, &mut records)?;
    contents::write(report, &numbers, &mut records)?;
    if report.options.debug_folder.is_some() {
        traceback::write(report, &numbers, &mut records)?;
    }
    write_end(report.module, &numbers, &mut records)
}

/// The psects that are written. An `ABS` one is not: its labels are constants.
fn relocatable_psects(module: &Module) -> impl Iterator<Item = (PsectId, &Psect)> {
    let all = module.psects.iter().enumerate().map(|(index, psect)| (PsectId::from_index(index), psect));
    all.filter(|(_, psect)| !psect.attributes.contains(Attributes::ABS))
}

/// The code that needs a descriptor added, because `.END` names a plain label and VMS starts at a descriptor.
fn plain_start(module: &Module) -> Option<(PsectId, i64)> {
    module.transfer.filter(|transfer| !transfer.is_procedure).map(|transfer| transfer.code)
}

fn module_name(module: &Module) -> Vec<u8> {
    module.heading.module_name().to_ascii_uppercase()
}

/// The number that each psect has in the object.
struct PsectNumbers {
    by_id: Vec<u32>,
    /// That of the added descriptor's psect, which comes last.
    transfer: u32,
}

impl PsectNumbers {
    fn of(module: &Module) -> PsectNumbers {
        let (mut by_id, mut next) = (vec![ABSOLUTE_PSECT_NUMBER; module.psects.len()], 1);
        for (id, _) in relocatable_psects(module) {
            by_id[id.index()] = next;
            next += 1;
        }
        PsectNumbers { by_id, transfer: next }
    }

    fn get(&self, psect: PsectId) -> u32 {
        self.by_id[psect.index()]
    }
}

fn write_headers(report: &Report, records: &mut Records) -> io::Result<()> {
    // DEC's assembler writes one blank for a module with no version.
    let ident = report.module.heading.ident.as_deref().filter(|ident| !ident.is_empty()).unwrap_or(b" ");
    let (created, patched) = (format!("{:17.17}", report.time.text()), [0; 17]);
    records.begin(record::EMH)?.word(header::MAIN).bytes(&[STRUCTURE_LEVEL, 0]).quad(0);
    records.body().long(RECORD_LIMIT as u32).name(&module_name(report.module)).name(ident);
    records.body().bytes(created.as_bytes()).bytes(&patched);
    records.begin(record::EMH)?.word(header::LANGUAGE).bytes(ASSEMBLER.as_bytes());
    Ok(())
}

fn write_end(module: &Module, numbers: &PsectNumbers, records: &mut Records) -> io::Result<()> {
    let (numbered_linkage_pairs, transfer_flags) = (0, 0);
    let end = records.begin(record::EEOM)?.long(numbered_linkage_pairs).word(status::SUCCESS);
    let descriptor = module.transfer.map(|transfer| match transfer.value {
        Address { target: Target::Psect(psect), addend } if transfer.is_procedure => {
            (numbers.get(psect), addend)
        }
        _ => (numbers.transfer, 0),
    });
    if let Some((psect, offset)) = descriptor {
        end.word(transfer_flags).long(psect).quad(offset);
    }
    records.flush()
}
