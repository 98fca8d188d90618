//! The user's file and line for each statement. Text made by a macro has those of the outermost call.

use std::fmt;

use foldhash::HashMap;

use super::{Mention, Purpose};
use crate::output::Report;

/// The file of statement 0, which stands for the definitions among the options.
const COMMAND_LINE: &str = "<command line>";

pub(in crate::output) struct Places {
    /// The command line, then the first source, then the others.
    files: Vec<File>,
    /// By statement number: an index into `files`, and a line.
    lines: Vec<(u32, u32)>,
}

struct File {
    path: String,
    /// Whether its name without the folders is enough to tell it from the others.
    name_is_unique: bool,
}

impl File {
    fn name(&self) -> &str {
        self.path.rsplit(std::path::is_separator).next().unwrap_or(&self.path)
    }
}

impl Places {
    pub(super) fn new(report: &Report) -> Places {
        let mut files = vec![File { path: COMMAND_LINE.into(), name_is_unique: true }];
        let mut lines = vec![(0, 0)];
        let mut indexes = HashMap::default();
        for statement in &report.journal.statements {
            let file = report.sources.file_at(statement.user_position);
            let index = *indexes.entry(file.start).or_insert_with(|| {
                files.push(File { path: file.name(), name_is_unique: true });
                files.len() as u32 - 1
            });
            lines.push((index, file.line_number(statement.user_position)));
        }
        let mut namesakes: HashMap<String, u32> = HashMap::default();
        for file in &files {
            *namesakes.entry(file.name().into()).or_default() += 1;
        }
        for file in &mut files {
            file.name_is_unique = namesakes[file.name()] == 1;
        }
        Places { files, lines }
    }

    /// The path of the file, and the line within it.
    pub(in crate::output) fn of(&self, statement: u32) -> (&str, u32) {
        let (file, line) = self.line(statement);
        (&self.files[file].path, line)
    }

    /// A mention as a listing writes it: `9`, `21B(9)` or `21(defs.mar:9)`.
    pub(in crate::output) fn cite(&self, mention: Mention) -> Citation<'_> {
        Citation { places: self, mention }
    }

    fn line(&self, statement: u32) -> (usize, u32) {
        self.lines.get(statement as usize).map_or((0, 0), |&(file, line)| (file as usize, line))
    }
}

pub(in crate::output) struct Citation<'a> {
    places: &'a Places,
    mention: Mention,
}

impl fmt::Display for Citation<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Mention { statement, purpose, .. } = self.mention;
        let letter = match purpose {
            Purpose::Branch => "B",
            Purpose::Store => "S",
            Purpose::Other => "",
        };
        write!(formatter, "{statement}{letter}")?;
        match self.places.line(statement) {
            (0, _) => write!(formatter, "(command)"),
            (1, line) if line == statement => Ok(()),
            (1, line) => write!(formatter, "({line})"),
            (index, line) => {
                let file = &self.places.files[index];
                write!(formatter, "({}:{line})", if file.name_is_unique { file.name() } else { &file.path })
            }
        }
    }
}
