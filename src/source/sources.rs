//! The texts of one assembly, laid end to end so that one number says where a line is.

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use foldhash::HashMap;

use super::Files;
use super::decode::decode;
use super::file_text::FileText;
use super::folder::Folder;
use super::line_index::LineIndex;
use super::mlb::{self, BinaryLibrary, LibraryError};
use super::text::displayed;

/// An offset into all the texts together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Position(pub(super) u32);

impl Position {
    pub(crate) fn advanced(self, bytes: usize) -> Position {
        Position(self.0 + bytes as u32)
    }

    pub(crate) fn offset_from(self, start: Position) -> usize {
        (self.0 - start.0) as usize
    }
}

/// What a file is wanted for, which gives the types to try and the contents to accept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FileType {
    /// One of the module's own sources.
    Main,
    Included,
    Library,
    /// For `.INCBIN`.
    Data,
}

/// The contents of a file that has no text.
pub(crate) enum Binary {
    Library(BinaryLibrary),
    Data(Vec<u8>),
}

pub(crate) struct SourceFile {
    pub(crate) path: PathBuf,
    pub(crate) text: FileText,
    pub(crate) binary: Option<Binary>,
    pub(crate) start: Position,
    /// Made on first use: a clean assembly never counts lines.
    lines: OnceLock<LineIndex>,
}

impl SourceFile {
    /// The path, safe to show.
    pub(crate) fn name(&self) -> String {
        displayed(self.path.as_os_str().as_encoded_bytes())
    }

    /// The number, from 1, of the line that holds `position`.
    pub(crate) fn line_number(&self, position: Position) -> u32 {
        self.lines.get_or_init(|| LineIndex::new(&self.text)).line_of(position.offset_from(self.start))
    }

    /// The physical lines from `position` to the end of the file, with the position of each.
    pub(crate) fn lines_from(&self, position: Position) -> impl Iterator<Item = (Position, &[u8])> {
        let rest = self.text.get(position.offset_from(self.start)..).unwrap_or_default();
        bstr::ByteSlice::split_str(rest, b"\n").scan(position, |next, line: &[u8]| {
            Some((std::mem::replace(next, next.advanced(line.len() + 1)), line))
        })
    }

    pub(crate) fn line_at(&self, position: Position) -> &[u8] {
        self.lines_from(position).next().map_or(&[], |(_, line)| line)
    }
}

pub(crate) enum OpenError {
    NotFound,
    Unreadable(PathBuf, io::Error),
    TooLarge(PathBuf),
    Library(PathBuf, LibraryError),
    Binary { path: PathBuf, like_utf16: bool },
}

pub(crate) struct Sources {
    size_limit: u64,
    state: RefCell<State>,
}

#[derive(Default)]
struct State {
    files: Vec<Arc<SourceFile>>,
    /// With whether it was read as data.
    by_path: HashMap<(PathBuf, bool), Arc<SourceFile>>,
    folders: HashMap<PathBuf, Arc<Folder>>,
    paths_read: Vec<PathBuf>,
    /// Bytes charged to the limit, which the assembler's own texts are not.
    charged: u64,
    end: Position,
}

impl Sources {
    pub(crate) fn new(size_limit: u64) -> Sources {
        // Leave room in the 31 bits of a position for the supplied macros.
        Sources { size_limit: size_limit.min(2000 << 20), state: RefCell::default() }
    }

    /// Reads the file at `path`, unless it has been read before.
    pub(crate) fn open(
        &self,
        files: &dyn Files,
        path: &Path,
        kind: FileType,
    ) -> Result<Arc<SourceFile>, OpenError> {
        let key = (path.to_owned(), kind == FileType::Data);
        let earlier = self.state.borrow().by_path.get(&key).cloned();
        let file = earlier.map_or_else(|| self.read(files, path, kind), Ok)?;
        self.state.borrow_mut().by_path.insert(key, Arc::clone(&file));
        if matches!(kind, FileType::Main | FileType::Included) && file.binary.is_some() {
            return Err(OpenError::Binary { path: path.to_owned(), like_utf16: false });
        }
        Ok(file)
    }

    fn read(&self, files: &dyn Files, path: &Path, kind: FileType) -> Result<Arc<SourceFile>, OpenError> {
        if let Some(text) = (kind == FileType::Main).then(|| FileText::on_disk(files.open(path)?)).flatten() {
            self.state.borrow_mut().paths_read.push(path.to_owned());
            return self.charge(path, text.size()).map(|()| self.register(path.to_owned(), text, None));
        }
        let bytes = files.read(path, self.room() + 1).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => OpenError::NotFound,
            // Windows allows no `<` in a name, and VMS does.
            io::ErrorKind::InvalidFilename if cfg!(windows) => OpenError::NotFound,
            _ => OpenError::Unreadable(path.to_owned(), error),
        })?;
        self.state.borrow_mut().paths_read.push(path.to_owned());
        if kind != FileType::Data && !(kind == FileType::Library && mlb::is_library(&bytes)) {
            return self.add(path.to_owned(), bytes);
        }
        self.charge(path, bytes.len())?;
        let binary = match kind {
            FileType::Data => Binary::Data(bytes),
            _ => Binary::Library(
                BinaryLibrary::open(bytes).map_err(|error| OpenError::Library(path.to_owned(), error))?,
            ),
        };
        Ok(self.register(path.to_owned(), Vec::new().into(), Some(binary)))
    }

    /// Takes in a text file's raw contents.
    pub(crate) fn add(&self, path: PathBuf, bytes: Vec<u8>) -> Result<Arc<SourceFile>, OpenError> {
        let raw_size = bytes.len();
        self.charge(&path, raw_size)?;
        match decode(bytes) {
            Ok(text) => {
                self.charge(&path, text.len().saturating_sub(raw_size)).map(|()| self.add_own(path, text))
            }
            Err(binary) => Err(OpenError::Binary { path, like_utf16: binary.like_utf16 }),
        }
    }

    fn room(&self) -> u64 {
        self.size_limit.saturating_sub(self.state.borrow().charged)
    }

    fn charge(&self, path: &Path, size: usize) -> Result<(), OpenError> {
        if size as u64 > self.room() {
            return Err(OpenError::TooLarge(path.to_owned()));
        }
        self.state.borrow_mut().charged += size as u64;
        Ok(())
    }

    /// Takes in text that the assembler itself provides.
    pub(crate) fn add_own(&self, path: PathBuf, text: Vec<u8>) -> Arc<SourceFile> {
        self.register(path, text.into(), None)
    }

    fn register(&self, path: PathBuf, text: FileText, binary: Option<Binary>) -> Arc<SourceFile> {
        let mut state = self.state.borrow_mut();
        let start = state.end;
        state.end = start.advanced(text.size() + 1);
        let file = Arc::new(SourceFile { path, text, binary, start, lines: OnceLock::new() });
        state.files.push(Arc::clone(&file));
        file
    }

    /// The names in the folder at `path`, which is listed only once.
    pub(super) fn folder(&self, files: &dyn Files, path: &Path) -> Arc<Folder> {
        let folders = &mut self.state.borrow_mut().folders;
        Arc::clone(folders.entry(path.to_owned()).or_insert_with(|| Arc::new(Folder::new(files.list(path)))))
    }

    pub(crate) fn file_at(&self, position: Position) -> Arc<SourceFile> {
        let files = &self.state.borrow().files;
        Arc::clone(&files[files.partition_point(|file| file.start <= position) - 1])
    }

    /// In order of position.
    pub(crate) fn files(&self) -> Vec<Arc<SourceFile>> {
        self.state.borrow().files.clone()
    }

    pub(crate) fn size(&self) -> u64 {
        self.state.borrow().charged
    }

    /// Every path that was read, even if its contents were of no use.
    pub(crate) fn paths_read(&self) -> Vec<PathBuf> {
        let mut seen = foldhash::HashSet::default();
        self.state.borrow().paths_read.iter().filter(|&path| seen.insert(path.clone())).cloned().collect()
    }
}
