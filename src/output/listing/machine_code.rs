//! The machine-code section: what each psect that takes code holds in the end, in order of address.

use std::collections::BTreeMap;
use std::io;

use super::Listing;
use super::rows::{Origin, Row};
use super::values::{Cell, Content, Stored};
use crate::isa::disassemble;
use crate::journal::Datum;
use crate::layout::PsectId;
use crate::module::{Procedure, Relocation, SymbolKind, Target};
use crate::names::Name;

const INDENT: &str = "        ";

/// The names that stand at each place in the module.
type Labels = BTreeMap<(PsectId, i64), Vec<Name>>;

impl<'a> Listing<'a> {
    /// Hands each row of the section to `emit`.
    pub(super) fn machine_code(&self, mut emit: impl FnMut(Row<'a>) -> io::Result<()>) -> io::Result<()> {
        let labels = self.labels();
        let mut routines: Vec<&Procedure> = self.report.module.procedures.iter().collect();
        routines.sort_by_key(|routine| (routine.psect, routine.entry));
        for code in self.code().chunk_by(|(left, _), (right, _)| left.psect == right.psect) {
            let psect = code[0].0.psect;
            emit(remark(format!("{INDENT}.PSECT  {}", self.report.psect_name(psect))))?;
            for &(stored, statement) in code {
                for &label in labels.get(&(psect, stored.offset.into())).into_iter().flatten() {
                    emit(remark(format!("{}:", self.report.spelling(label))))?;
                }
                let mut origin = Origin::at(self.line_number(statement), statement);
                for cell in self.values.pieces(stored) {
                    let text = format!("{INDENT}{}", self.as_source(stored, cell, &labels));
                    emit(Row { cell, origin: std::mem::take(&mut origin), text: text.into() })?;
                }
            }
            let here = &routines[routines.partition_point(|routine| routine.psect < psect)..];
            for routine in here.iter().take_while(|routine| routine.psect == psect) {
                emit(remark(self.routine_summary(routine)))?;
            }
            emit(Row::default())?;
        }
        Ok(())
    }

    /// Each datum that survives in a psect that takes code, with its statement.
    fn code(&self) -> Vec<(Stored, u32)> {
        let effects = self.report.journal.effects.iter().enumerate();
        let data = effects.filter_map(|(index, (statement, effect))| {
            Some((self.values.stored((index, effect))?, *statement))
        });
        let is_code = |stored: &Stored| {
            !stored.overwritten && self.report.module.psect(stored.psect).attributes.takes_code()
        };
        let mut code: Vec<(Stored, u32)> = data.filter(|(stored, _)| is_code(stored)).collect();
        code.sort_by_key(|(stored, _)| (stored.psect, stored.offset));
        code
    }

    fn labels(&self) -> Labels {
        let module = self.report.module;
        let labels = module.symbols.iter().filter(|symbol| symbol.kind == SymbolKind::Label);
        let labels = labels.filter_map(|label| Some(((label.value.psect?, label.value.offset), label.name)));
        let entries =
            module.procedures.iter().map(|routine| ((routine.psect, routine.entry as i64), routine.name));
        let mut by_place = Labels::new();
        for (place, name) in entries.chain(labels) {
            by_place.entry(place).or_default().push(name);
        }
        by_place
    }

    /// A statement that stores one piece of a datum, with a comment that names what it points at.
    fn as_source(&self, stored: Stored, cell: Cell, labels: &Labels) -> String {
        let offset = cell.offset.unwrap_or_default();
        let instruction = match cell.content {
            Content::Number { bits, width: 4, .. } if offset.is_multiple_of(4) => disassemble(bits as u32),
            _ => None,
        };
        let relocation = self.values.relocation(stored.psect, offset);
        let (text, comment) = match instruction {
            Some(instruction) if matches!(stored.datum, Datum::Instruction | Datum::Padding) => {
                let target =
                    instruction.branch_distance().map(|distance| i64::from(offset) + i64::from(distance));
                let name = |target| match labels.get(&(stored.psect, target)) {
                    Some(names) => self.report.spelling(names[0]),
                    None => format!("{:04X}", target as u32),
                };
                (instruction.to_string(), target.map(name))
            }
            // A longword among code is most often an instruction that was put together by hand.
            _ => (as_data(cell.content), instruction.map(|instruction| instruction.to_string())),
        };
        match relocation.map(|relocation| self.target(relocation)).or(comment) {
            Some(comment) => format!("{text:31} ; {comment}"),
            None => text,
        }
    }

    fn target(&self, relocation: &Relocation) -> String {
        let name = match relocation.target {
            Target::Psect(psect) => self.report.psect_name(psect),
            Target::Symbol(symbol) => self.report.spelling(symbol),
        };
        if relocation.addend == 0 { name } else { format!("{name}{:+}", relocation.addend) }
    }

    fn routine_summary(&self, routine: &Procedure) -> String {
        let (name, psect) = (self.report.spelling(routine.name), self.report.psect_name(routine.psect));
        format!("; Routine {name}: size {} bytes, base {psect} + {:04X}", routine.size, routine.entry)
    }
}

fn as_data(content: Content) -> String {
    match content {
        Content::Number { bits, width, .. } => {
            let directive = match width {
                1 => ".BYTE",
                2 => ".WORD",
                4 => ".LONG",
                _ => ".QUAD",
            };
            format!("{directive:7} ^X{bits:0digits$X}", digits = 2 * width)
        }
        Content::Bytes(bytes) => {
            let bytes: Vec<String> = bytes.iter().map(|byte| format!("^X{byte:02X}")).collect();
            format!(".BYTE   {}", bytes.join(", "))
        }
        _ => String::new(),
    }
}

fn remark(text: String) -> Row<'static> {
    Row { text: text.into(), ..Row::default() }
}
