//! Replaces a file atomically: the new one is complete before it gets the name.
//!
//! Nothing is synced. An object can be made again after a power cut, and a build should not wait
//! for the disk.

use std::fs::File;
use std::io;
use std::path::Path;

use super::{Contents, fill, folder_of};

/// `mode` has the new file's permissions on Unix, before the umask.
pub(super) fn replace(path: &Path, mode: u32, contents: &Contents) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    if let Ok(file) = unnamed::create(folder_of(path), mode) {
        fill(&file, contents)?;
        if unnamed::give_name(&file, path).is_ok() {
            return Ok(());
        }
    }
    // Some file systems have no unnamed files, and naming one takes a mounted `/proc`.
    let file = temporary_names().make_in(folder_of(path), |name| create_new(name, mode))?;
    fill(file.as_file(), contents)?;
    file.persist(path)?;
    Ok(())
}

fn create_new(name: &Path, _mode: u32) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, _mode);
    options.write(true).create_new(true).open(name)
}

fn temporary_names() -> tempfile::Builder<'static, 'static> {
    let mut names = tempfile::Builder::new();
    names.prefix(".mar64-");
    names
}

/// A file without a name vanishes with its process, so a kill leaves no litter.
#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::Path;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, RenameFlags, linkat, open, renameat_with};

    use super::{folder_of, temporary_names};

    pub(super) fn create(folder: &Path, mode: u32) -> io::Result<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        Ok(open(folder, flags, Mode::from_raw_mode(mode))?.into())
    }

    pub(super) fn give_name(file: &File, path: &Path) -> io::Result<()> {
        let descriptor = format!("/proc/self/fd/{}", file.as_raw_fd());
        let link = |name: &Path| Ok(linkat(CWD, &descriptor, CWD, name, AtFlags::SYMLINK_FOLLOW)?);
        if link(path).is_ok() {
            return Ok(());
        }
        // A link cannot take the place of a file. A plain rename can, but ext4 then starts writing
        // the data out, which takes milliseconds. After an exchange, `spare` removes the old file.
        let spare = temporary_names().make_in(folder_of(path), link)?;
        if renameat_with(CWD, spare.path(), CWD, path, RenameFlags::EXCHANGE).is_err() {
            spare.persist(path)?;
        }
        Ok(())
    }
}
