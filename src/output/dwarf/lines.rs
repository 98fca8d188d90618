//! The line table.
//!
//! An instruction that a macro made belongs to the line of the user's call, so that stepping goes
//! through the source as it was written.

use foldhash::HashMap;
use gimli::LineEncoding;
use gimli::write::{FileId, LineProgram, LineString, Range};

use super::{ENCODING, address, path_bytes};
use crate::module::LineRecord;
use crate::output::Report;
use crate::source::Position;

pub(super) struct Lines<'a> {
    report: &'a Report<'a>,
    pub(super) program: LineProgram,
    /// By where each file starts.
    files: HashMap<Position, FileId>,
}

impl<'a> Lines<'a> {
    pub(super) fn new(report: &'a Report<'a>, folder: &[u8], source: &[u8]) -> Lines<'a> {
        let (folder, source) = (LineString::String(folder.into()), LineString::String(source.into()));
        let program = LineProgram::new(ENCODING, LineEncoding::default(), folder, None, source, None);
        Lines { report, program, files: HashMap::default() }
    }

    pub(super) fn locate(&mut self, position: Position) -> (FileId, u64) {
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

    /// Adds a sequence of rows for each psect that has code, and returns their extents.
    pub(super) fn add_sequences(&mut self) -> Vec<Range> {
        let module = self.report.module;
        // In a `MIX` psect the location counter can go back, and the last instruction at a place is the one kept.
        let mut records: Vec<LineRecord> = module.lines.iter().rev().copied().collect();
        records.sort_by_key(|record| (record.psect, record.offset));
        records.dedup_by_key(|record| (record.psect, record.offset));
        let sequences = records.chunk_by(|a, b| a.psect == b.psect).map(|records| {
            let psect = records[0].psect;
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
