//! The names of a module's outputs.

use std::path::{Path, PathBuf, is_separator};

use super::arguments::Arguments;
use super::dcl;
use super::disk::is_dash;

pub(super) struct OutputNames<'a> {
    /// The first file's name, without its folder.
    source: &'a Path,
    specifications: &'a [PathBuf],
}

impl<'a> OutputNames<'a> {
    /// `found` is the name under which the first file was found, if that was searched for.
    pub(super) fn new(arguments: &'a Arguments, found: Option<&'a Path>) -> OutputNames<'a> {
        let source = match arguments.files.first() {
            Some(first) if !is_dash(first) => found.unwrap_or(first),
            _ => Path::new("stdin"),
        };
        let source = Path::new(source.file_name().unwrap_or("a".as_ref()));
        OutputNames { source, specifications: &arguments.specifications }
    }

    /// The name given; or the default one, in the folder given or else the current one.
    pub(super) fn choose(&self, given: Option<&Path>, file_type: &str) -> PathBuf {
        let default = self.source.with_extension(file_type);
        match given {
            Some(path) if path.to_string_lossy().ends_with(is_separator) => path.join(default),
            Some(path) if self.specifications.iter().any(|specification| specification == path) => {
                dcl::with_defaults(path, &default)
            }
            Some(path) => path.to_owned(),
            None => default,
        }
    }
}

/// Whether a listing of this name is a web page.
pub(super) fn is_web_page(path: &Path) -> bool {
    path.extension().is_some_and(|kind| kind.eq_ignore_ascii_case("html"))
}

/// Whether `path` is of a listing that will be a web page. VMS lets `.HTML` stand for a whole name.
pub(super) fn asks_for_web_page(path: &Path) -> bool {
    is_web_page(path) || path.file_name().is_some_and(|name| name.eq_ignore_ascii_case(".html"))
}
