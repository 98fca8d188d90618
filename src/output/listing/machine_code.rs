//! The machine-code section: what each psect that takes code holds in the end, in order of address.

use std::io;

use super::Listing;
use super::restate::INDENT;
use super::rows::{Origin, Row};
use super::values::Stored;
use crate::module::Procedure;

impl<'a> Listing<'a> {
    /// Hands each row of the section to `emit`.
    pub(super) fn machine_code(&self, mut emit: impl FnMut(Row<'a>) -> io::Result<()>) -> io::Result<()> {
        let mut routines: Vec<&Procedure> = self.report.module.procedures.iter().collect();
        routines.sort_by_key(|routine| (routine.psect, routine.entry));
        for code in self.code().chunk_by(|left, right| left.psect == right.psect) {
            let psect = code[0].psect;
            emit(remark(format!("{INDENT}.PSECT  {}", self.report.psect_name(psect))))?;
            for &stored in code {
                for &label in self.labels_at(psect, stored.offset.into()) {
                    emit(remark(format!("{}:", self.report.spelling(label))))?;
                }
                let origin = Origin::at(self.line_number(stored.statement), stored.statement);
                self.restate(stored, origin).try_for_each(&mut emit)?;
            }
            let here = &routines[routines.partition_point(|routine| routine.psect < psect)..];
            for routine in here.iter().take_while(|routine| routine.psect == psect) {
                emit(remark(self.routine_summary(routine)))?;
            }
            emit(Row::default())?;
        }
        Ok(())
    }

    /// Each datum that survives in a psect that takes code.
    fn code(&self) -> Vec<Stored> {
        let takes_code = |stored: &Stored| self.report.module.psect(stored.psect).attributes.takes_code();
        let data = self.report.journal.events.iter().filter_map(Stored::of);
        let mut code: Vec<Stored> = data.filter(|stored| !stored.overwritten && takes_code(stored)).collect();
        code.sort_by_key(|stored| (stored.psect, stored.offset));
        code
    }

    fn routine_summary(&self, routine: &Procedure) -> String {
        let (name, psect) = (self.report.spelling(routine.name), self.report.psect_name(routine.psect));
        format!("; Routine {name}: size {} bytes, base {psect} + {:04X}", routine.size, routine.entry)
    }
}

fn remark(text: String) -> Row<'static> {
    Row { text: text.into(), ..Row::default() }
}
