//! The contents of the psects, as commands to the linker's stack machine.
//!
//! Reserved space is stepped over and never stored: in an `OVR` psect, zeros would wipe out the data
//! of another module.

use std::io;

use super::records::{Buffer, Records};
use super::{PsectNumbers, plain_start, relocatable_psects};
use crate::fixups::Field;
use crate::layout::{Operator, Value};
use crate::module::{Address, Binding, Complex, Expression, Module, Relocation, RelocationKind, Target};
use crate::names::{Name, Spelling};
use crate::output::Report;
use crate::vms::format::{NULL_FRAME, command, command_for, record};

pub(super) fn write(report: &Report, numbers: &PsectNumbers, records: &mut Records) -> io::Result<()> {
    let (module, fields) = (report.module, FieldWriter { report, numbers });
    let mut relocations: Vec<&Relocation> = module.relocations.iter().collect();
    relocations.sort_by_key(|relocation| (relocation.psect, relocation.offset));
    let mut relocations = relocations.into_iter().peekable();

    for (id, psect) in relocatable_psects(module).filter(|(_, psect)| !psect.contents.is_empty()) {
        records.begin(record::ETIR)?;
        let mut location = None;
        for (start, run) in psect.contents.runs().filter(|(_, run)| !run.is_empty()) {
            let end = start + run.len() as u64;
            if location.replace(end) != Some(start) {
                let record = records.with_room()?;
                record.push_address(numbers.get(id), start.cast_signed()).command(command::CTL_SETRB);
            }
            let mut done = 0;
            while let Some(next) =
                relocations.next_if(|next| next.psect == id && u64::from(next.offset) < end)
            {
                let at = (u64::from(next.offset) - start) as usize;
                records.store(&run[done..at])?;
                done = at + fields.write(records, next, &run[at..])?;
            }
            records.store(&run[done..])?;
        }
    }

    if let Some((psect, offset)) = plain_start(module) {
        records.begin(record::ETIR)?.push_address(numbers.transfer, 0).command(command::CTL_SETRB);
        records.store(&NULL_FRAME)?;
        records.body().push_address(numbers.get(psect), offset).command(command::STO_OFF);
    }
    Ok(())
}

/// How many instructions away a branch's target is, if that is in the branch's own psect.
///
/// The format has no command for a branch, so one to a weak label goes to this module's, as with DEC.
pub(super) fn branch_displacement(module: &Module, branch: &Relocation) -> Option<i64> {
    let Expression::Simple(Address { target, addend }) = branch.value else { return None };
    let base = match target {
        Target::Absolute => return None,
        Target::Psect(psect) => Value { offset: 0, psect: Some(psect), symbol: None },
        Target::Symbol(name) => module.symbol(name)?.value,
    };
    let here = Value { offset: branch.offset.into(), psect: Some(branch.psect), symbol: None };
    Field::longwords_to(base.plus(addend), here)
}

struct FieldWriter<'a> {
    report: &'a Report<'a>,
    numbers: &'a PsectNumbers,
}

impl FieldWriter<'_> {
    /// Stores the field whose bytes are at the start of `stored`, and returns its size.
    fn write(&self, records: &mut Records, relocation: &Relocation, stored: &[u8]) -> io::Result<usize> {
        let module = self.report.module;
        match (relocation.kind, &relocation.value) {
            (RelocationKind::Data { width, .. }, value) => {
                self.datum(records.with_room()?, width, value);
                Ok(width.into())
            }
            (
                RelocationKind::CodeAddress,
                &Expression::Simple(Address { target: Target::Symbol(name), .. }),
            ) => {
                self.code_address(records.with_room()?, name);
                Ok(8)
            }
            (
                RelocationKind::LinkagePair,
                &Expression::Simple(Address { target: Target::Symbol(name), .. }),
            ) => {
                self.linkage_pair(records.with_room()?, name);
                Ok(16)
            }
            _ => {
                let (displacement, word) = branch_displacement(module, relocation)
                    .zip(stored.first_chunk())
                    .ok_or_else(|| io::Error::other("a VMS object cannot hold a branch out of its psect"))?;
                records
                    .store(&(u32::from_le_bytes(*word) | displacement as u32 & 0x1F_FFFF).to_le_bytes())?;
                Ok(4)
            }
        }
    }

    fn datum(&self, record: &mut Buffer, width: u8, value: &Expression) {
        let store = match width {
            1 => command::STO_B,
            2 => command::STO_W,
            4 => command::STO_LW,
            _ => command::STO_QW,
        };
        match value {
            Expression::Simple(address) => match (self.report.module.resolve(*address), width) {
                (Address { target: Target::Symbol(name), addend: 0 }, 4 | 8) => {
                    let code = if width == 4 { command::STO_GBL_LW } else { command::STO_GBL };
                    record.command_with_name(code, &self.name(name))
                }
                (address @ Address { target: Target::Psect(_), addend }, 8) if is_longword(addend) => {
                    self.push(record, address).command(command::STO_OFF)
                }
                (address, _) => self.push(record, address).command(store),
            },
            Expression::Complex(complex) => {
                let Complex { left, operator, right } = **complex;
                let operands = if operator == Operator::Shift { [right, left] } else { [left, right] };
                for operand in operands {
                    self.push(record, self.report.module.resolve(operand));
                }
                record.command(command_for(operator)).command(store)
            }
        };
    }

    fn push<'b>(&self, record: &'b mut Buffer, Address { target, addend }: Address) -> &'b mut Buffer {
        let push_addend = |record: &'b mut Buffer| record.item(command::STA_QW, 1, |it| it.quad(addend));
        let base = match target {
            Target::Absolute => return push_addend(record),
            // Only the low 32 bits of a psect's offset are sure to count.
            Target::Psect(psect) if is_longword(addend) => {
                return record.push_address(self.numbers.get(psect), addend);
            }
            Target::Psect(psect) => record.push_address(self.numbers.get(psect), 0),
            Target::Symbol(name) => record.command_with_name(command::STA_GBL, &self.name(name)),
        };
        if addend == 0 { base } else { push_addend(base).command(command::OPR_ADD) }
    }

    fn code_address(&self, record: &mut Buffer, name: Name) {
        match self.own_code(name) {
            Some((psect, entry)) => record.push_address(psect, entry).command(command::STO_OFF),
            None => record.command_with_name(command::STO_CA, &self.name(name)),
        };
    }

    fn linkage_pair(&self, record: &mut Buffer, name: Name) {
        if self.own_code(name).is_some() {
            self.code_address(record, name);
            self.datum(record, 8, &Expression::Simple(Value::external(name).into()));
        } else {
            // A pair with no index is one that the linker leaves as it is.
            let (index, signature) = (0, b"");
            let name = self.name(name);
            record.item(command::STC_LP_PSB, 1, |operands| operands.long(index).name(&name).name(signature));
        }
    }

    /// The psect and offset of a procedure's code, unless another module may define it.
    fn own_code(&self, name: Name) -> Option<(u32, i64)> {
        let procedure = self.report.module.procedure(name).filter(|it| it.binding != Binding::Weak)?;
        Some((self.numbers.get(procedure.psect), procedure.entry.cast_signed()))
    }

    fn name(&self, symbol: Name) -> Spelling {
        self.report.module.object_name(self.report.names, symbol)
    }
}

pub(super) fn is_longword(number: i64) -> bool {
    i32::try_from(number).is_ok()
}
