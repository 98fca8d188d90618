//! Where an output goes: a file, which is replaced whole or not at all, or a stream.

mod identity;
mod replace;

use std::fmt;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

pub(super) use identity::Identity;

/// Linux gives up on a chain of symbolic links at this length.
const MAX_LINKS: usize = 40;
const BUFFER_SIZE: usize = 64 * 1024;

/// Produces an output's bytes. It may be asked more than once.
pub(super) type Contents<'a> = dyn Fn(&mut dyn Write) -> io::Result<()> + 'a;

/// A place to write to.
pub(super) struct Destination {
    name: PathBuf,
    route: Route,
    identity: Option<Identity>,
    /// Whether a file made here may be run.
    pub(super) is_executable: bool,
}

enum Route {
    StandardOutput,
    StandardError,
    /// A device, a pipe or an inherited descriptor: written to, and never replaced or removed.
    Stream,
    /// An ordinary file, or none yet, with symbolic links followed to this path.
    File(PathBuf),
}

impl Destination {
    pub(super) fn new(name: PathBuf) -> Self {
        if name == Path::new("/dev/stdout") {
            return Self::standard_output();
        }
        let route = if name == Path::new("/dev/stderr") { Route::StandardError } else { route(&name) };
        let identity = Identity::of(if let Route::File(path) = &route { path } else { &name });
        Destination { name, route, identity, is_executable: false }
    }

    pub(super) fn standard_output() -> Self {
        Destination {
            name: "-".into(),
            route: Route::StandardOutput,
            identity: Some(Identity::of_standard_output()),
            is_executable: false,
        }
    }

    /// The name by which it was asked for.
    pub(super) fn name(&self) -> &Path {
        &self.name
    }

    pub(super) fn identity(&self) -> Option<&Identity> {
        self.identity.as_ref()
    }

    pub(super) fn is_standard_output(&self) -> bool {
        matches!(self.route, Route::StandardOutput)
    }

    pub(super) fn write(&self, contents: &Contents) -> io::Result<()> {
        match &self.route {
            Route::StandardOutput => fill(io::stdout().lock(), contents),
            Route::StandardError => fill(io::stderr().lock(), contents),
            Route::Stream => fill(File::options().append(true).open(&self.name)?, contents),
            Route::File(path) => {
                replace::replace(path, if self.is_executable { 0o777 } else { 0o666 }, contents)
            }
        }
    }

    /// Removes the file, if there is one.
    pub(super) fn remove(&self) -> io::Result<()> {
        match &self.route {
            Route::File(path) if path.exists() => fs::remove_file(path),
            _ => Ok(()),
        }
    }
}

impl fmt::Display for Destination {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.is_standard_output() {
            out.write_str("standard output")
        } else {
            self.name.display().fmt(out)
        }
    }
}

/// Whether this is the name that stands for standard input or output.
pub(super) fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn route(name: &Path) -> Route {
    if cfg!(windows) && name.as_os_str().eq_ignore_ascii_case("NUL") {
        return Route::Stream;
    }
    let mut path = name.to_owned();
    for _ in 0..MAX_LINKS {
        // Replacing the file behind a descriptor would hide the output from whoever holds it.
        if path.starts_with("/dev/fd") || path.starts_with("/proc/self/fd") {
            break;
        }
        match fs::symlink_metadata(&path) {
            Ok(found) if found.is_symlink() => match fs::read_link(&path) {
                Ok(target) => path = folder_of(&path).join(target),
                Err(_) => break,
            },
            Ok(found) if !found.is_file() => break,
            _ => return Route::File(path),
        }
    }
    // A folder or a loop of links ends here too, and opening it gives the right error.
    Route::Stream
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn fill(sink: impl Write, contents: &Contents) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER_SIZE, sink);
    contents(&mut out)?;
    out.flush()
}
