//! The traceback table, from which VMS names the module, routine and line of each frame in a crash.
//!
//! It is a series of entries, which commands like those for the contents store in the image. It has
//! no file names, so a line's number is that in its own file.

use std::collections::BTreeMap;
use std::io;

use super::records::{Buffer, Records};
use super::{ABSOLUTE_PSECT_NUMBER, ASSEMBLER, PsectNumbers, module_name};
use crate::layout::PsectId;
use crate::module::{LineRecord, Procedure};
use crate::output::Report;
use crate::vms::format::{command, record};

const LINES: u16 = 185;
const MODULE_BEGIN: u16 = 188;
const MODULE_END: u16 = 189;
const ROUTINE_BEGIN: u16 = 190;
const ROUTINE_END: u16 = 191;

const LANGUAGE_MACRO_64: u32 = 17;
/// The version of the table's format, as in version 1.2 of DEC's assembler.
const VERSION: [u16; 2] = [1, 14];
const MODULE_FLAGS: u8 = 2;
const ROUTINE_FLAGS: u8 = 0x80;

/// The commands of a `LINES` entry. Three in a row take a byte, a word and a longword.
const SET_ADDRESS: u8 = 16;
const SET_LINE: [u8; 3] = [19, 9, 20];
const SKIP_LINES: [u8; 3] = [2, 3, 18];
const END_LINE: [u8; 3] = [14, 15, 21];
/// These start the next line so many bytes on. For up to 128, the negated distance is the command.
const NEXT_LINE_WORD: u8 = 1;
const NEXT_LINE_LONG: u8 = 17;

/// So that a `LINES` entry stays within 255 bytes, which is all that older tables allow.
const LINES_PER_ENTRY: usize = 24;

/// A psect's number and an offset in it.
type Place = (u32, i64);

struct Routine<'a> {
    name: &'a [u8],
    code: Place,
    descriptor: Place,
    size: u32,
}

pub(super) fn write(report: &Report, numbers: &PsectNumbers, records: &mut Records) -> io::Result<()> {
    let mut code: BTreeMap<PsectId, (Vec<&Procedure>, Vec<&LineRecord>)> = BTreeMap::new();
    report.module.procedures.iter().for_each(|it| code.entry(it.psect).or_default().0.push(it));
    for lines in report.module.lines.chunk_by(|a, b| a.psect == b.psect) {
        code.entry(lines[0].psect).or_default().1.extend(lines);
    }

    let mut table = Table { report, records, pending: Buffer::default() };
    table.begin_module()?;
    for (psect, (procedures, lines)) in code {
        table.psect(numbers, psect, procedures, lines)?;
    }
    table.begin_record()?;
    table.entry(MODULE_END, 0);
    table.store_pending()
}

struct Table<'a, 'r> {
    report: &'a Report<'a>,
    records: &'a mut Records<'r>,
    /// Bytes that no command stores yet.
    pending: Buffer,
}

impl Table<'_, '_> {
    fn begin_module(&mut self) -> io::Result<()> {
        let record = self.records.begin(record::ETBT)?;
        record.item(command::STA_LW, 1, |operands| operands.long(0)).command(command::CTL_DFLOC);
        let mut body = Buffer::default();
        body.bytes(&[MODULE_FLAGS, 0]).long(LANGUAGE_MACRO_64).word(VERSION[0]).word(VERSION[1]);
        body.name(&module_name(self.report.module)).name(ASSEMBLER.as_bytes());
        self.entry(MODULE_BEGIN, body.0.len()).bytes(&body.0);
        Ok(())
    }

    /// A routine for the code ahead of the first procedure, and then one for each procedure.
    fn psect(
        &mut self,
        numbers: &PsectNumbers,
        id: PsectId,
        mut procedures: Vec<&Procedure>,
        mut lines: Vec<&LineRecord>,
    ) -> io::Result<()> {
        let (module, names) = (self.report.module, self.report.names);
        procedures.sort_by_key(|procedure| procedure.entry);
        lines.sort_by_key(|line| line.offset);
        let psect = module.psect(id);
        let first = ([b"M64$$", &*names.spelling(psect.name)].concat(), 0, (ABSOLUTE_PSECT_NUMBER, 0));
        let others = procedures.iter().map(|procedure| {
            let value = module.symbol(procedure.name).map(|symbol| symbol.value).unwrap_or_default();
            let psect = value.psect.map_or(ABSOLUTE_PSECT_NUMBER, |psect| numbers.get(psect));
            (names.spelling(procedure.name).to_vec(), procedure.entry, (psect, value.offset))
        });
        let ends = procedures.iter().map(|procedure| procedure.entry).chain([psect.size]);

        let mut rest = &lines[..];
        for ((name, start, descriptor), end) in [first].into_iter().chain(others).zip(ends) {
            let (own, later) = rest.split_at(rest.partition_point(|line| u64::from(line.offset) < end));
            let (name, size) = (&name[..name.len().min(255)], end.saturating_sub(start) as u32);
            self.routine(
                &Routine { name, code: (numbers.get(id), start.cast_signed()), descriptor, size },
                own,
            )?;
            rest = later;
        }
        Ok(())
    }

    fn routine(&mut self, routine: &Routine, lines: &[&LineRecord]) -> io::Result<()> {
        self.begin_record()?;
        self.entry(ROUTINE_BEGIN, 1 + 4 + 4 + 1 + routine.name.len()).bytes(&[ROUTINE_FLAGS]);
        self.address(routine.code)?;
        self.address(routine.descriptor)?;
        self.pending.name(routine.name);
        if let Some(last) = lines.last() {
            self.entry(LINES, 1 + 4).bytes(&[SET_ADDRESS]);
            self.address(routine.code)?;
            let starts = self.line_starts(lines);
            self.lines(routine.code.1 as u32, &starts, last.offset + 4);
        }
        self.begin_record()?;
        self.entry(ROUTINE_END, 1 + 4).bytes(&[0]).long(routine.size);
        Ok(())
    }

    /// The offset at which each line starts, and its number.
    fn line_starts(&self, lines: &[&LineRecord]) -> Vec<(u32, u32)> {
        // Where an instruction was stored over another, the later one stands.
        let standing = lines.chunk_by(|a, b| a.offset == b.offset).filter_map(|same| same.last());
        let mut firsts: Vec<_> = standing.collect();
        firsts.dedup_by_key(|line| line.position);
        let number = |position| self.report.sources.file_at(position).line_number(position);
        firsts.into_iter().map(|line| (line.offset, number(line.position))).collect()
    }

    fn lines(&mut self, mut address: u32, starts: &[(u32, u32)], end: u32) {
        let (mut commands, mut line) = (Buffer::default(), None);
        let mut groups = starts.chunks(LINES_PER_ENTRY).peekable();
        while let Some(group) = groups.next() {
            for &(offset, number) in group {
                // The step to the next line adds the last 1.
                match line.replace(number).and_then(|line| (number - 1).checked_sub(line)) {
                    Some(0) => {}
                    Some(skipped) => sized_command(&mut commands, SKIP_LINES, skipped),
                    None => sized_command(&mut commands, SET_LINE, number - 1),
                }
                match offset - std::mem::replace(&mut address, offset) {
                    step @ 0..=128 => commands.bytes(&[(step as u8).wrapping_neg()]),
                    step @ 129..=0xFFFF => commands.bytes(&[NEXT_LINE_WORD]).word(step as u16),
                    step => commands.bytes(&[NEXT_LINE_LONG]).long(step),
                };
            }
            if groups.peek().is_none() {
                sized_command(&mut commands, END_LINE, end - address);
            }
            self.entry(LINES, commands.0.len()).bytes(&commands.0);
            commands.0.clear();
        }
    }

    /// Starts an entry whose body has `size` bytes. Its length is one short of its whole size.
    fn entry(&mut self, kind: u16, size: usize) -> &mut Buffer {
        self.pending.word((4 + size - 1) as u16).word(kind)
    }

    fn address(&mut self, (psect, offset): Place) -> io::Result<()> {
        self.store_pending()?;
        self.records.with_room()?.push_address(psect, offset).command(command::STO_LW);
        Ok(())
    }

    fn begin_record(&mut self) -> io::Result<()> {
        self.store_pending()?;
        self.records.begin(record::ETBT).map(drop)
    }

    fn store_pending(&mut self) -> io::Result<()> {
        self.records.store(&self.pending.0)?;
        self.pending.0.clear();
        Ok(())
    }
}

/// The shortest of a command's three forms that holds `operand`.
fn sized_command(commands: &mut Buffer, [byte, word, long]: [u8; 3], operand: u32) {
    match operand {
        ..=0xFF => commands.bytes(&[byte, operand as u8]),
        0x100..=0xFFFF => commands.bytes(&[word]).word(operand as u16),
        _ => commands.bytes(&[long]).long(operand),
    };
}
