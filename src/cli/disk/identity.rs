//! Whether two paths are one file, however they are spelt or linked.

use std::ffi::OsString;
use std::fs;
use std::io;
use std::path::Path;

use super::folder_of;

/// Equal for two ways to one file. A device has none, since writing to it destroys nothing.
#[derive(PartialEq, Eq, Hash)]
pub(crate) enum Identity {
    Existing(platform::Key),
    /// A name that its folder does not hold yet.
    Future(platform::Key, OsString),
    /// Standard output, when it is not a file.
    StandardOutput,
}

impl Identity {
    pub(crate) fn of(path: &Path) -> Option<Self> {
        if let Ok(found) = fs::metadata(path) {
            return platform::key(path, &found).filter(|_| found.is_file()).map(Identity::Existing);
        }
        let (folder, name) = (folder_of(path), path.file_name()?);
        // The usual file systems of Windows and macOS take no notice of letter case.
        let name =
            if cfg!(any(windows, target_os = "macos")) { name.to_ascii_lowercase() } else { name.into() };
        Some(Identity::Future(platform::key(folder, &fs::metadata(folder).ok()?)?, name))
    }

    /// The file from which standard input is redirected.
    pub(crate) fn of_standard_input() -> Option<Self> {
        platform::file_behind(io::stdin()).map(Identity::Existing)
    }

    pub(super) fn of_standard_output() -> Self {
        platform::file_behind(io::stdout()).map_or(Identity::StandardOutput, Identity::Existing)
    }
}

#[cfg(unix)]
mod platform {
    use std::fs::{File, Metadata};
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;
    use std::path::Path;

    /// A device and an inode.
    pub(super) type Key = (u64, u64);

    pub(super) fn key(_: &Path, found: &Metadata) -> Option<Key> {
        Some((found.dev(), found.ino()))
    }

    pub(super) fn file_behind(stream: impl AsFd) -> Option<Key> {
        let found = File::from(stream.as_fd().try_clone_to_owned().ok()?).metadata().ok()?;
        found.is_file().then(|| (found.dev(), found.ino()))
    }
}

/// Elsewhere the standard library gives no inodes, and a file is known by its canonical path.
#[cfg(not(unix))]
mod platform {
    use std::fs::Metadata;
    use std::path::{Path, PathBuf};

    pub(super) type Key = PathBuf;

    pub(super) fn key(path: &Path, _: &Metadata) -> Option<Key> {
        path.canonicalize().ok()
    }

    pub(super) fn file_behind<Stream>(_: Stream) -> Option<Key> {
        None
    }
}
