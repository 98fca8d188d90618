//! Reading files: the sources of the module, and those that they include.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bstr::ByteSlice;

use super::reader::Reader;
use super::{Assembler, Expander, Flow, Stop};
use crate::diagnostics::{Code, Message, Outcome, messages};
use crate::limits::Limit;
use crate::source::text::{abridged, to_unicode};
use crate::source::{
    FileType, Frame, FrameKind, Line, OpenError, Search, Source, SourceFile, SourceKind, Span,
};
use crate::syntax::OperandSyntax;

/// Where DEC's assembler looks for a library.
const LIBRARY_LOGICAL_NAMES: [&str; 3] = ["MACRO64$LIBRARY", "ALPHA$LIBRARY", "SYS$LIBRARY"];
/// What looking for a file costs, in units of expansion.
const SEARCH_COST: usize = 2000;

impl<A: Assembler> Expander<'_, A> {
    /// Assembles the module, and returns the name of its first source.
    pub(super) fn read_module(&mut self, sources: Vec<Source>) -> Option<PathBuf> {
        let sources: Vec<_> = sources.into_iter().map(|source| self.open_source(source)).collect();
        let first = sources.first().and_then(|first| Some(first.as_ref().ok()?.path.clone()));
        let libraries: Vec<_> = self
            .session
            .options
            .libraries
            .iter()
            .map(|path| self.open_given_library(path, first.as_deref()))
            .collect();
        let (sources, libraries) = (self.all_or_report(sources), self.all_or_report(libraries));
        let flow = sources.zip(libraries).ok_or(Stop::GiveUp).and_then(|(sources, libraries)| {
            libraries.into_iter().for_each(|file| self.libraries.add_given(file));
            self.read_definitions()?;
            sources.iter().try_for_each(|file| self.read_source(file))
        });
        if matches!(flow, Err(Stop::GiveUp)) {
            self.assembler.give_up();
        } else {
            self.conditionals.unclosed().for_each(|site| {
                self.session.report_at(site, messages::unclosed_conditional(Span::STATEMENT))
            });
            self.report_equate_cycles();
            self.report_error_at_end();
        }
        first
    }

    fn all_or_report<T>(&self, results: Vec<Outcome<T>>) -> Option<Vec<T>> {
        let reported: Vec<_> = results
            .into_iter()
            .map(|result| result.map_err(|message| self.session.report_unplaced(message)).ok())
            .collect();
        reported.into_iter().collect()
    }

    fn open_source(&self, source: Source) -> Outcome<Arc<SourceFile>> {
        let sources = &self.session.sources;
        let (path, result) = match source.0 {
            SourceKind::Text(name, text) => (name.clone(), sources.add(name, text)),
            SourceKind::File(path) => {
                let result =
                    Search::new(sources, self.files, None).find(&path, &[PathBuf::new()], FileType::Source);
                (path, result)
            }
        };
        result.map_err(|error| self.explain(error, &path, Span::STATEMENT, Code::SRCREAD))
    }

    fn open_given_library(&self, path: &Path, source: Option<&Path>) -> Outcome<Arc<SourceFile>> {
        let search = Search::new(&self.session.sources, self.files, source);
        let own_folder = source.and_then(Path::parent).map(Path::to_owned);
        let folders: Vec<_> = std::iter::once(PathBuf::new())
            .chain(self.session.options.include_folders.iter().cloned())
            .chain(own_folder)
            .collect();
        search
            .find(path, &folders, FileType::Library)
            .map_err(|error| self.explain(error, path, Span::STATEMENT, Code::BADLIB))
    }

    /// Makes the assignments that the options ask for, as statement 0.
    fn read_definitions(&mut self) -> Flow {
        for definition in &self.session.options.definitions {
            let file = self.session.sources.add_own("<command line>".into(), definition.clone());
            let line = Line::new(&file.text, file.start, 0, None);
            let flow = self.whole_line(&line, &mut Reader::of_file(&file, file.text.len(), None));
            self.reporting(&line, flow)?;
        }
        Ok(())
    }

    pub(super) fn include(&mut self, line: &Line, at: usize) -> Flow {
        if self.session.exceeds(Limit::INCLUDE_DEPTH, line.include_depth() as usize + 1) {
            self.session.report(
                line,
                self.session.limit_error(Limit::INCLUDE_DEPTH, Span::STATEMENT).coded(Code::INCLDEPTH),
            );
            return if line.include_depth() == 0 { Ok(()) } else { Err(Stop::AbandonIncludes) };
        }
        let file = self.open_named(line, at, FileType::Source)?;
        let (frame, open_conditionals) =
            (Frame::new(FrameKind::Include, line, false), self.conditionals.depth());
        match self.read_nested(&mut Reader::of_file(&file, 0, Some(&frame)), line) {
            Err(Stop::AbandonIncludes) if line.include_depth() == 0 => {
                self.conditionals.close_down_to(open_conditionals);
                Ok(())
            }
            flow => flow,
        }
    }

    /// Opens the file that the operands of `.INCLUDE` or `.LIBRARY` name.
    pub(super) fn open_named(&mut self, line: &Line, at: usize, kind: FileType) -> Flow<Arc<SourceFile>> {
        let (malformed, missing) = if kind == FileType::Source {
            (Code::ILLINCL, Code::INCLOPEN)
        } else {
            (Code::FOUNDEXP, Code::BADLIB)
        };
        let tree = self
            .parser
            .parse(self.session, line, line.rest(at).into(), OperandSyntax::Strings)
            .map_err(|message| message.coded(malformed))?;
        let operands = tree.operands();
        if let Some(surplus) = operands.get(2) {
            return Err(messages::text_after_statement(surplus.span).into());
        }
        let text = |index: usize| operands.get(index).and_then(|operand| tree.text(operand));
        let (name, span) = (text(0).unwrap_or_default().to_path_lossy().into_owned(), operands[0].span);

        let asker = self.session.sources.file_at(line.position);
        let search = Search::new(&self.session.sources, self.files, Some(&asker.path));
        let own_folder = asker.path.parent().unwrap_or(Path::new(""));
        let mut folders = Vec::new();
        for folder in text(1).map(to_unicode).iter().flat_map(|list| list.split(',').take(64)) {
            let folder = search.folder(folder.trim());
            folders.extend([own_folder.join(&folder), folder]);
        }
        folders.push(own_folder.to_owned());
        folders.extend(self.session.options.include_folders.iter().cloned());
        folders.push(PathBuf::new());
        if kind == FileType::Library {
            folders.extend(
                LIBRARY_LOGICAL_NAMES
                    .iter()
                    .filter_map(|name| self.files.logical_name(name))
                    .map(PathBuf::from),
            );
        }
        let found = search.find(&name, &folders, kind);
        self.spend(line, SEARCH_COST * folders.len() * if found.is_ok() { 1 } else { 100 })?;
        match found {
            Err(OpenError::TooLarge(_)) => Err(self.give_up(line, Limit::FILE_SIZE)),
            found => found.map_err(|error| self.explain(error, &name, span, missing).into()),
        }
    }

    fn explain(&self, error: OpenError, wanted: &Path, span: Span, code: Code) -> Message {
        let shown = |path: &Path| abridged(path.as_os_str().as_encoded_bytes());
        match error {
            OpenError::NotFound if code == Code::SRCREAD => {
                messages::cannot_read(span, wanted.display(), "no such file")
            }
            OpenError::NotFound => messages::file_not_found(span, shown(wanted)).coded(code),
            OpenError::Unreadable(path, error) => {
                messages::cannot_read(span, path.display(), error).coded(code)
            }
            OpenError::TooLarge(path) => messages::file_too_large(
                span,
                path.display(),
                self.session.options.limits.get(Limit::FILE_SIZE),
            ),
            OpenError::Binary { path, like_utf16: true } => {
                messages::utf16_without_mark(span, path.display())
            }
            OpenError::Binary { path, .. } if code == Code::BADLIB => {
                messages::binary_library(span, path.display())
            }
            OpenError::Binary { path, .. } => messages::binary_file(span, path.display()),
        }
    }
}
