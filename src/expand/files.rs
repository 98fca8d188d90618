//! Finding the files of a module: its sources, and those that they name.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bstr::ByteSlice;

use super::flow::Flow;
use crate::diagnostics::{Code, Message, Outcome, messages};
use crate::limits::Limit;
use crate::session::Session;
use crate::source::text::{abridged, to_unicode};
use crate::source::{FileType, Files, Line, OpenError, Search, Source, SourceFile, SourceKind, Span};

/// Where DEC's assembler looks for a library. The system's own is in one of the last two.
const LIBRARY_LOGICAL_NAMES: [&str; 3] = ["MACRO64$LIBRARY", "ALPHA$LIBRARY", "SYS$LIBRARY"];
const SYSTEM_LIBRARY: &str = "STARLET.MLB";
/// What looking for a file costs, in units of expansion.
const SEARCH_COST: usize = 2000;

/// A file as a directive names it.
pub(super) struct FileName<'t> {
    pub(super) name: &'t [u8],
    pub(super) span: Span,
    /// The folders to try first, with commas between them.
    pub(super) folders: Option<&'t [u8]>,
}

#[derive(Clone, Copy)]
pub(super) struct Finder<'a> {
    pub(super) session: &'a Session<'a>,
    pub(super) files: &'a dyn Files,
}

impl Finder<'_> {
    fn search<'s>(&'s self, requester: Option<&'s Path>) -> Search<'s> {
        Search::new(&self.session.sources, self.files, requester)
    }

    pub(super) fn source(&self, source: Source) -> Outcome<Arc<SourceFile>> {
        let (result, path) = match source.0 {
            SourceKind::Text(name, text) => (self.session.sources.add(name.clone(), text), name),
            SourceKind::File(path) => {
                (self.search(None).find(&path, &[PathBuf::new()], FileType::Main), path)
            }
        };
        result.map_err(|error| self.explain(error, &path, Span::STATEMENT, Code::SRCREAD))
    }

    /// A library that the options name, for the module whose first file is `source`.
    pub(super) fn given_library(&self, path: &Path, source: Option<&Path>) -> Outcome<Arc<SourceFile>> {
        let own_folder = source.and_then(Path::parent).map(Path::to_owned);
        let folders: Vec<_> = std::iter::once(PathBuf::new())
            .chain(self.session.options.include_folders.iter().cloned())
            .chain(own_folder)
            .collect();
        let found = self.search(source).find(path, &folders, FileType::Library);
        found.map_err(|error| self.explain(error, path, Span::STATEMENT, Code::BADLIB))
    }

    /// The system's library, if there is one. One that cannot be used is reported.
    pub(super) fn system_library(&self) -> Option<Arc<SourceFile>> {
        let (folders, name) =
            (self.folders_named(&LIBRARY_LOGICAL_NAMES[1..]).collect::<Vec<_>>(), Path::new(SYSTEM_LIBRARY));
        match (!folders.is_empty()).then(|| self.search(None).find(name, &folders, FileType::Library))? {
            Err(OpenError::NotFound) => None,
            found => found
                .map_err(|error| {
                    self.session.report_unplaced(self.explain(error, name, Span::STATEMENT, Code::BADLIB))
                })
                .ok(),
        }
    }

    fn folders_named(&self, logical_names: &[&str]) -> impl Iterator<Item = PathBuf> {
        logical_names.iter().filter_map(|name| self.files.logical_name(name)).map(PathBuf::from)
    }

    /// The file that a directive in `line` names.
    pub(super) fn named(
        &self,
        line: &Line,
        FileName { name, span, folders: first }: FileName,
        kind: FileType,
    ) -> Flow<Arc<SourceFile>> {
        let (session, name) = (self.session, name.to_path_lossy());
        let requester = session.sources.file_at(line.position);
        let (search, own_folder) =
            (self.search(Some(&requester.path)), requester.path.parent().unwrap_or(Path::new("")));
        let mut folders = Vec::new();
        for folder in first.map(to_unicode).iter().flat_map(|list| list.split(',').take(64)) {
            let folder = search.folder(folder.trim());
            folders.extend([own_folder.join(&folder), folder]);
        }
        folders.push(own_folder.to_owned());
        folders.extend(session.options.include_folders.iter().cloned());
        folders.push(PathBuf::new());
        if kind == FileType::Library {
            folders.extend(self.folders_named(&LIBRARY_LOGICAL_NAMES));
        }
        let found = search.find(&name, &folders, kind);
        session.spend(line, SEARCH_COST * folders.len() * if found.is_ok() { 1 } else { 100 })?;
        let missing = if kind == FileType::Library { Code::BADLIB } else { Code::INCLOPEN };
        match found {
            Ok(file) => {
                session.journal.opened(line, file.start);
                Ok(file)
            }
            Err(OpenError::TooLarge(_)) => Err(session.fatal(line, Limit::FILE_SIZE)),
            Err(error) => Err(self.explain(error, &name, span, missing).into()),
        }
    }

    pub(super) fn explain(&self, error: OpenError, wanted: &Path, span: Span, code: Code) -> Message {
        match error {
            OpenError::NotFound if code == Code::SRCREAD => {
                messages::cannot_read(span, wanted.display(), "no such file")
            }
            OpenError::NotFound => {
                messages::file_not_found(span, abridged(wanted.as_os_str().as_encoded_bytes())).coded(code)
            }
            OpenError::Unreadable(path, error) => {
                messages::cannot_read(span, path.display(), error).coded(code)
            }
            OpenError::TooLarge(path) => messages::file_too_large(
                span,
                path.display(),
                self.session.options.limits.get(Limit::FILE_SIZE),
            ),
            OpenError::Library(path, error) if error.is_damage() => {
                messages::library_damaged(span, path.display(), error)
            }
            OpenError::Library(path, error) => messages::library_unusable(span, path.display(), error),
            OpenError::Binary { path, like_utf16: true } => {
                messages::utf16_without_mark(span, path.display())
            }
            OpenError::Binary { path, .. } if code == Code::BADLIB => {
                messages::not_a_library(span, path.display())
            }
            OpenError::Binary { path, .. } => messages::binary_file(span, path.display()),
        }
    }
}
