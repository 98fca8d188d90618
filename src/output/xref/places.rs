//! The user's file and line for each mention. Text made by a macro has those of the outermost call.

use std::sync::Arc;

use bstr::ByteVec;
use foldhash::HashMap;

use super::Mention;
use crate::journal::Reference;
use crate::output::Report;
use crate::source::{Position, SourceFile};

pub(in crate::output) struct Places<'a> {
    references: &'a [Reference],
    /// In order of position.
    files: Vec<File>,
}

pub(in crate::output) struct File {
    source: Arc<SourceFile>,
    pub(in crate::output) path: String,
    /// Its name without the folders, if that tells it from the others.
    pub(in crate::output) short_name: String,
    is_first_source: bool,
}

impl<'a> Places<'a> {
    pub(super) fn new(report: &Report<'a>) -> Places<'a> {
        let base_name = |path: &str| path.rsplit(std::path::is_separator).next().unwrap_or(path).to_owned();
        let mut namesakes: HashMap<String, u32> = HashMap::default();
        let sources = report.sources.files();
        sources.iter().for_each(|source| *namesakes.entry(base_name(&source.name())).or_default() += 1);
        let file = |source: Arc<SourceFile>| {
            let (path, is_first_source) = (source.name(), report.source_name == Some(&source.path));
            let short_name =
                Some(base_name(&path)).filter(|name| namesakes[name] == 1).unwrap_or_else(|| path.clone());
            File { source, path, short_name, is_first_source }
        };
        Places { references: &report.journal.references, files: sources.into_iter().map(file).collect() }
    }

    pub(in crate::output) fn reference(&self, mention: Mention) -> &'a Reference {
        &self.references[mention.reference as usize]
    }

    /// The file and the line within it. Statement 0, which stands for the definitions among the options, has none.
    pub(in crate::output) fn of(&self, mention: Mention) -> Option<(&File, u32)> {
        (mention.statement != 0).then(|| self.at(mention.position))
    }

    pub(in crate::output) fn at(&self, position: Position) -> (&File, u32) {
        let file = &self.files[self.files.partition_point(|file| file.source.start <= position) - 1];
        (file, file.source.line_number(position))
    }

    /// Appends a mention as the text listing writes it: `9`, `21B(9)` or `21(defs.mar:9)`.
    pub(in crate::output) fn cite(&self, out: &mut Vec<u8>, mention: Mention) {
        let mut digits = itoa::Buffer::new();
        out.push_str(digits.format(mention.statement));
        out.extend(mention.purpose.letter().bytes());
        let Some((file, line)) = self.of(mention) else { return out.push_str("(command)") };
        if !file.is_first_source || line != mention.statement {
            out.push(b'(');
            if !file.is_first_source {
                out.push_str(&file.short_name);
                out.push(b':');
            }
            out.push_str(digits.format(line));
            out.push(b')');
        }
    }
}
