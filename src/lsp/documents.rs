//! The editor's buffers, and the files as the assembler sees them: those buffers over the disk.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;
use std::{fs, io};

use lsp_types::{Position, TextDocumentContentChangeEvent, Uri};
use mar64::{Disk, Files};

use super::paths;

pub(super) struct Document {
    pub(super) uri: Uri,
    pub(super) version: i32,
    /// With LF between lines, which leaves every position as it is.
    pub(super) text: Arc<String>,
}

impl Document {
    pub(super) fn new(uri: Uri, version: i32, text: &str) -> Document {
        Document { uri, version, text: Arc::new(with_line_feeds(text)) }
    }

    pub(super) fn apply(&mut self, change: &TextDocumentContentChangeEvent) {
        let (start, end) = match change.range {
            Some(range) => (self.offset(range.start), self.offset(range.end)),
            None => (0, self.text.len()),
        };
        Arc::make_mut(&mut self.text).replace_range(start..end.max(start), &with_line_feeds(&change.text));
    }

    /// The text of a line up to `position`.
    pub(super) fn line_before(&self, position: Position) -> &str {
        &self.text[self.offset(Position { character: 0, ..position })..self.offset(position)]
    }

    /// A position past the end of its line, or of the text, stands for that end.
    fn offset(&self, position: Position) -> usize {
        let feeds = memchr::memchr_iter(b'\n', self.text.as_bytes()).map(|feed| feed + 1);
        let Some(start) = [0].into_iter().chain(feeds).nth(position.line as usize) else {
            return self.text.len();
        };
        let mut units = 0;
        let is_past = |&(_, character): &(usize, char)| {
            units += character.len_utf16() as u32;
            units > position.character || character == '\n'
        };
        self.text[start..].char_indices().find(is_past).map_or(self.text.len(), |(at, _)| start + at)
    }
}

fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// What a file was when it was read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stamp {
    Buffer,
    Disk(Option<SystemTime>, u64),
    /// One that was listed, to find a name in another letter case.
    Folder(Option<SystemTime>),
    Missing,
}

impl Stamp {
    pub(super) fn on_disk(path: &Path) -> Stamp {
        match fs::metadata(path) {
            Ok(file) if file.is_file() => Stamp::Disk(file.modified().ok(), file.len()),
            Ok(folder) if folder.is_dir() => Stamp::Folder(folder.modified().ok()),
            _ => Stamp::Missing,
        }
    }
}

#[derive(Clone)]
pub(super) enum Contents {
    Buffer(Arc<String>),
    Edited(Vec<u8>),
}

pub(super) struct Overlay {
    /// By [identity](paths::identity), as are the stamps.
    pub(super) contents: HashMap<PathBuf, Contents>,
    /// Of every file that was asked for.
    pub(super) stamps: RefCell<HashMap<PathBuf, Stamp>>,
}

impl Files for Overlay {
    fn read(&self, path: &Path, at_most: u64) -> io::Result<Vec<u8>> {
        let identity = paths::identity(path);
        let contents = self.contents.get(&identity);
        let stamp = if contents.is_some() { Stamp::Buffer } else { Stamp::on_disk(path) };
        self.stamps.borrow_mut().insert(identity, stamp);
        match contents {
            Some(Contents::Buffer(text)) => Ok(text.as_bytes().to_vec()),
            Some(Contents::Edited(bytes)) => Ok(bytes.clone()),
            // Reading a pipe could wait for ever, or take the client's own messages.
            None if !matches!(stamp, Stamp::Disk(..)) => Err(io::ErrorKind::NotFound.into()),
            None => Disk.read(path, at_most),
        }
    }

    fn list(&self, folder: &Path) -> Vec<OsString> {
        let identity = paths::identity(folder);
        self.stamps.borrow_mut().insert(identity.clone(), Stamp::on_disk(&identity));
        let unsaved = self.contents.keys().filter(|path| path.parent() == Some(&identity));
        Disk.list(folder)
            .into_iter()
            .chain(unsaved.filter_map(|path| Some(path.file_name()?.to_owned())))
            .collect()
    }

    fn logical_name(&self, name: &str) -> Option<OsString> {
        Disk.logical_name(name)
    }
}
