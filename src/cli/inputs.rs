//! What the library is given for one module: its options and its sources.

use std::collections::HashSet;
use std::env;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use mar64::{Limit, ListingOptions, Options, Source, link};

use super::arguments::Arguments;
use super::disk::{Identity, is_dash};
use super::names::asks_for_web_page;
use super::{reason, report_file_error};

pub(super) const STANDARD_INPUT: &str = "<stdin>";

/// Gathers what the command must itself provide, and reports what it cannot.
pub(super) struct Inputs<'a> {
    /// The whole command line.
    words: &'a [OsString],
    clock: Option<i64>,
    pub(super) is_complete: bool,
    /// Every file that was read, or named to be read. No output may replace one.
    pub(super) files: HashSet<Identity>,
}

impl<'a> Inputs<'a> {
    /// An error is a fault in `SOURCE_DATE_EPOCH`.
    pub(super) fn new(words: &'a [OsString]) -> Result<Inputs<'a>, String> {
        Ok(Inputs { words, clock: fixed_clock()?, is_complete: true, files: HashSet::new() })
    }

    pub(super) fn options(&mut self, arguments: &Arguments) -> Options {
        let mut options = Options::default();
        options.definitions = arguments.definitions.clone();
        options.include_folders = arguments.include_folders.clone();
        options.libraries = arguments.libraries.clone();
        options.names = arguments.names.map(Into::into).unwrap_or_default();
        options.align_data = arguments.align_data;
        options.format = arguments.format.map(Into::into).unwrap_or_default();
        options.cpu = arguments.cpu.map(Into::into);
        options.strict = arguments.strict;
        options.clock = self.clock;
        let is_web_page = matches!(&arguments.listing, Some(Some(name)) if asks_for_web_page(name));
        options.listing = arguments.wants_listing().then(|| self.listing_options(arguments, is_web_page));
        options.cross_reference = arguments.xref || arguments.xref_json.is_some();
        options.keep_expanded_source = arguments.expand || arguments.preprocess.is_some();
        for switch in &arguments.warnings {
            switch.apply(&mut options.warnings);
        }
        for &(limit, value) in &arguments.limits {
            options.limits.set(limit, value);
        }
        if arguments.debug {
            options.debug_folder = self.attempt("find the current folder", env::current_dir(), arguments);
        }
        options
    }

    fn listing_options(&self, arguments: &Arguments, is_web_page: bool) -> ListingOptions {
        let mut listing = ListingOptions::default();
        listing.show = arguments.shown.clone();
        listing.machine_code = arguments.machine_code;
        listing.cross_reference = arguments.xref;
        listing.text_only = !is_web_page;
        listing.command = format!("mar64 {}", self.words.join(" ".as_ref()).display());
        listing
    }

    pub(super) fn sources(&mut self, arguments: &Arguments, options: &Options) -> Vec<Source> {
        let source = |file: &PathBuf| match is_dash(file) {
            true => Some(Source::text(STANDARD_INPUT, self.read(file, arguments, options)?)),
            false => Some(Source::file(source_of_program(file).unwrap_or_else(|| file.clone()))),
        };
        arguments.files.iter().filter_map(source).collect()
    }

    /// The contents of a file or of standard input, up to one byte more than the limit allows.
    pub(super) fn read(&mut self, file: &Path, arguments: &Arguments, options: &Options) -> Option<Vec<u8>> {
        let (at_most, mut bytes) = (file_size_limit(options).saturating_add(1), Vec::new());
        if is_dash(file) {
            self.attempt(
                "read standard input",
                io::stdin().lock().take(at_most).read_to_end(&mut bytes),
                arguments,
            )?;
        } else {
            let read = File::open(file).and_then(|file| file.take(at_most).read_to_end(&mut bytes));
            self.attempt(&format!("read {}", file.display()), read, arguments)?;
        }
        Some(bytes)
    }

    /// Notes the files that a module named, and those that it turned out to read.
    pub(super) fn note_files(&mut self, arguments: &Arguments, read: &[PathBuf]) {
        let named = arguments.files.iter().chain(&arguments.libraries);
        let unread = named.filter(|path| !read.contains(path) && source_of_program(path).is_none());
        let identify =
            |path: &PathBuf| if is_dash(path) { Identity::of_standard_input() } else { Identity::of(path) };
        // A name without a type that stood for `NAME.mar` leaves `NAME` free for the program.
        let exists = |identity: &Identity| read.is_empty() || !matches!(identity, Identity::Future(..));
        self.files.extend(unread.chain(read).filter_map(identify).filter(exists));
    }

    pub(super) fn attempt<T>(
        &mut self,
        what: &str,
        result: io::Result<T>,
        arguments: &Arguments,
    ) -> Option<T> {
        self.is_complete &= result.is_ok();
        result
            .map_err(|error| {
                report_file_error(format!("cannot {what}: {}", reason(&error)), arguments.style())
            })
            .ok()
    }
}

pub(super) fn file_size_limit(options: &Options) -> u64 {
    let limit = Limit::all().iter().find(|limit| limit.name() == "file-size");
    limit.map_or(u64::MAX, |&limit| options.limits.get(limit))
}

/// Whether `path` is an object, as its first bytes tell. A pipe is left unread, since it can be read only once.
pub(super) fn is_object(path: &Path) -> bool {
    let mut start = Vec::new();
    path.is_file()
        && File::open(path).and_then(|file| file.take(8).read_to_end(&mut start)).is_ok()
        && link::is_object(&start)
}

/// Once `mar64 --link hello` has made `hello`, that name still means `hello.mar`.
pub(super) fn source_of_program(path: &Path) -> Option<PathBuf> {
    if path.extension().is_some() || !is_object(path) {
        return None;
    }
    ["m64", "mar", "M64", "MAR"]
        .into_iter()
        .map(|kind| path.with_extension(kind))
        .find(|source| source.is_file())
}

/// The time that `SOURCE_DATE_EPOCH` sets.
fn fixed_clock() -> Result<Option<i64>, String> {
    let Some(text) = env::var_os("SOURCE_DATE_EPOCH").filter(|text| !text.is_empty()) else {
        return Ok(None);
    };
    match text.to_str().and_then(|text| text.parse().ok()) {
        Some(seconds) if jiff::Timestamp::from_second(seconds).is_ok() => Ok(Some(seconds)),
        _ => Err(format!(
            "SOURCE_DATE_EPOCH is '{}', which is not a time in seconds since 1970",
            text.display()
        )),
    }
}
