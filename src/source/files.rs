//! The library's only way to the outside.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

/// One of the texts that make up a module.
#[derive(Clone, Debug)]
pub struct Source(pub(crate) SourceKind);

#[derive(Clone, Debug)]
pub(crate) enum SourceKind {
    File(PathBuf),
    Text(PathBuf, Vec<u8>),
}

impl Source {
    /// A file, to be read through [`Files`]. A name without a type also tries `.m64` and `.mar`.
    pub fn file(path: impl Into<PathBuf>) -> Source {
        Source(SourceKind::File(path.into()))
    }

    /// Text that is already in memory, which messages call `name`.
    pub fn text(name: impl Into<PathBuf>, text: impl Into<Vec<u8>>) -> Source {
        Source(SourceKind::Text(name.into(), text.into()))
    }
}

/// Where sources, included files and macro libraries come from.
pub trait Files {
    /// The contents of the file at `path`. Reading may stop after `at_most` bytes.
    fn read(&self, path: &Path, at_most: u64) -> io::Result<Vec<u8>>;

    /// The file at `path`, if it is one on disk. A large source is then read a piece at a time, rather than
    /// held in memory.
    fn open(&self, _path: &Path) -> Option<fs::File> {
        None
    }

    /// The names in `folder`, which let a file be found in another letter case.
    fn list(&self, _folder: &Path) -> Vec<OsString> {
        Vec::new()
    }

    /// What a VMS logical name stands for: a folder or a file.
    fn logical_name(&self, _name: &str) -> Option<OsString> {
        None
    }
}

/// The file system, with environment variables for logical names.
#[derive(Clone, Copy, Debug, Default)]
pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path, at_most: u64) -> io::Result<Vec<u8>> {
        let file = fs::File::open(path)?;
        let size = file.metadata()?.len();
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(size.min(at_most) as usize)?;
        file.take(at_most).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn open(&self, path: &Path) -> Option<fs::File> {
        // Opening a pipe, only to close it again, would lose what it holds.
        path.is_file().then(|| fs::File::open(path).ok())?
    }

    fn list(&self, folder: &Path) -> Vec<OsString> {
        let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.file_name()).collect()
    }

    fn logical_name(&self, name: &str) -> Option<OsString> {
        std::env::var_os(name)
    }
}

/// Files held in memory, by path.
impl Files for HashMap<PathBuf, Vec<u8>> {
    fn read(&self, path: &Path, _at_most: u64) -> io::Result<Vec<u8>> {
        self.get(path).cloned().ok_or_else(|| io::ErrorKind::NotFound.into())
    }

    fn list(&self, folder: &Path) -> Vec<OsString> {
        let inside = self.keys().filter_map(|path| path.strip_prefix(folder).ok()?.components().next());
        inside.map(|first| Component::as_os_str(first).to_owned()).collect()
    }
}
