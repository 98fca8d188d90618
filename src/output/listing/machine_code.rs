//! The machine-code section: what each psect holds in the end, in order of address.

use std::io;
use std::ops::Range;

use super::Listing;
use super::restate::{INDENT, Label};
use super::rows::{Origin, Row};
use super::values::{Cell, Content, Stored};
use crate::layout::{Attributes, PsectId};
use crate::module::Procedure;

type Emit<'e, 'a> = &'e mut dyn FnMut(Row<'a>) -> io::Result<()>;

impl<'a> Listing<'a> {
    /// Hands each row of the section to `emit`.
    pub(super) fn machine_code(&self, emit: Emit<'_, 'a>) -> io::Result<()> {
        let module = self.report.module;
        let mut data: Vec<Stored> =
            self.report.journal.events.iter().filter_map(Stored::of).filter(|it| !it.overwritten).collect();
        data.sort_by_key(|stored| (stored.psect, stored.offset));
        let mut routines: Vec<&Procedure> = module.procedures.iter().collect();
        routines.sort_by_key(|routine| (routine.psect, routine.entry));
        let (mut data, mut routines) = (data.into_iter().peekable(), routines.into_iter().peekable());

        for (index, psect) in module.psects.iter().enumerate() {
            if psect.size == 0 || psect.attributes.contains(Attributes::ABS) {
                continue;
            }
            let (id, mut end) = (PsectId::from_index(index), 0);
            emit(remark(format!("{INDENT}.PSECT  {}", self.report.psect_name(id))))?;
            while let Some(stored) = data.next_if(|stored| stored.psect <= id) {
                self.reserved(id, end..stored.offset.into(), emit)?;
                self.restate(stored, self.origin(stored.statement)).try_for_each(&mut *emit)?;
                end = i64::from(stored.offset) + i64::from(stored.length);
            }
            self.reserved(id, end..psect.size as i64, emit)?;
            while let Some(routine) = routines.next_if(|routine| routine.psect <= id) {
                emit(remark(self.routine_summary(routine)))?;
            }
            emit(Row::default())?;
        }
        Ok(())
    }

    /// The space between two data, and the labels in it and at its end.
    fn reserved(&self, psect: PsectId, space: Range<i64>, emit: Emit<'_, 'a>) -> io::Result<()> {
        let block = |start: i64, end: i64| {
            let text = format!("{INDENT}.BLKB   {}", end - start);
            (start < end).then(|| Row { cell: Cell::at(start as u32, Content::Nothing), ..remark(text) })
        };
        let mut start = space.start;
        for (&(_, offset), labels) in self.labels().range((psect, start.min(space.end))..=(psect, space.end))
        {
            let labels = labels.iter().map(|&label| match label {
                Label::Symbol(name) => remark(format!("{}:", self.report.spelling(name))),
                Label::Entry(name) => remark(format!("; The code of {}", self.report.spelling(name))),
            });
            block(start, offset).into_iter().chain(labels).try_for_each(&mut *emit)?;
            start = offset;
        }
        block(start, space.end).into_iter().try_for_each(emit)
    }

    /// The user's line for a statement: its own, or that of the outermost call.
    fn origin(&self, number: u32) -> Origin {
        let position = self.report.journal.statement(number).map(|statement| statement.user_position);
        Origin::at(
            position.map_or(0, |position| self.report.sources.file_at(position).line_number(position)),
            number,
        )
    }

    fn routine_summary(&self, routine: &Procedure) -> String {
        let (name, psect) = (self.report.spelling(routine.name), self.report.psect_name(routine.psect));
        format!("; Routine {name}: size {} bytes, base {psect} + {:04X}", routine.size, routine.entry)
    }
}

fn remark(text: String) -> Row<'static> {
    Row { text: text.into(), ..Row::default() }
}
