//! Assembles one module: its arguments become the library's options and sources.

use std::env;
use std::ffi::OsString;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use mar64::{Assembly, Disk, Limit, ListingOptions, Options, Source};

use super::arguments::Arguments;
use super::disk::Identity;
use super::{reason, report, report_file_error};

/// A module, assembled but not yet written.
pub(super) struct Job {
    pub(super) arguments: Arguments,
    pub(super) assembly: Assembly,
    /// Whether the command got what it must itself provide: standard input and the current folder.
    prepared: bool,
}

impl Job {
    /// Assembles the module and reports its diagnostics. `words` is the whole command line.
    pub(super) fn assemble(arguments: Arguments, words: &[OsString], clock: Option<i64>) -> Job {
        let mut prepared = true;
        let mut fail = |what: &str, error: io::Error| {
            report_file_error(format!("cannot {what}: {}", reason(&error)), arguments.style());
            prepared = false;
        };
        let mut options = options(&arguments, words);
        options.clock = clock;
        if arguments.debug {
            options.debug_folder =
                env::current_dir().map_err(|error| fail("find the current folder", error)).ok();
        }
        let sources = arguments.files.iter().filter_map(|file| {
            source(file, &options).map_err(|error| fail("read standard input", error)).ok()
        });
        let assembly = mar64::assemble(sources, &options, &Disk);
        report(assembly.diagnostics(), arguments.style());
        Job { arguments, assembly, prepared }
    }

    pub(super) fn succeeded(&self) -> bool {
        self.prepared && self.assembly.succeeded()
    }

    /// The first source's name with another type, and no folder.
    pub(super) fn default_name(&self, file_type: &str) -> PathBuf {
        let source = match self.arguments.files.first() {
            Some(first) if !is_dash(first) => self.assembly.source_name().unwrap_or(first),
            _ => Path::new("stdin"),
        };
        Path::new(source.file_name().unwrap_or("a".as_ref())).with_extension(file_type)
    }

    /// Every file that was read, or named to be read.
    pub(super) fn inputs(&self) -> impl Iterator<Item = Identity> {
        let read = self.assembly.files_read();
        let named = self.arguments.files.iter().chain(&self.arguments.libraries);
        let identify =
            |path: &PathBuf| if is_dash(path) { Identity::of_standard_input() } else { Identity::of(path) };
        named.filter(|path| !read.contains(path)).chain(read).filter_map(identify)
    }
}

/// Whether this is the name that stands for standard input or output.
pub(super) fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Whether a listing of this name is a web page.
pub(super) fn is_web_page(path: &Path) -> bool {
    path.extension().is_some_and(|kind| kind.eq_ignore_ascii_case("html"))
}

/// The time that `SOURCE_DATE_EPOCH` sets.
pub(super) fn fixed_clock() -> Result<Option<i64>, String> {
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

fn options(arguments: &Arguments, words: &[OsString]) -> Options {
    let mut options = Options::default();
    options.definitions = arguments.definitions.clone();
    options.include_folders = arguments.include_folders.clone();
    options.libraries = arguments.libraries.clone();
    options.names = arguments.names.map(Into::into).unwrap_or_default();
    options.align_data = arguments.align_data;
    options.format = arguments.format.map(Into::into).unwrap_or_default();
    options.cpu = arguments.cpu.map(Into::into);
    options.strict = arguments.strict;
    options.listing =
        (arguments.listing.is_some() || arguments.xref).then(|| listing_options(arguments, words));
    // A web page links each name to its uses.
    let is_linked = matches!(&arguments.listing, Some(Some(name)) if is_web_page(name));
    options.cross_reference = arguments.xref || arguments.xref_json.is_some() || is_linked;
    options.keep_expanded_source = arguments.expand || arguments.preprocess.is_some();
    for switch in &arguments.warnings {
        switch.apply(&mut options.warnings);
    }
    for &(limit, value) in &arguments.limits {
        options.limits.set(limit, value);
    }
    options
}

fn listing_options(arguments: &Arguments, words: &[OsString]) -> ListingOptions {
    let mut listing = ListingOptions::default();
    listing.show = arguments.shown.clone();
    listing.machine_code = arguments.machine_code;
    listing.cross_reference = arguments.xref;
    listing.command = format!("mar64 {}", words.join(" ".as_ref()).display());
    listing
}

fn source(file: &Path, options: &Options) -> io::Result<Source> {
    if !is_dash(file) {
        return Ok(Source::file(file));
    }
    // One byte too many is enough for the library to report the limit.
    let limit = Limit::all().iter().find(|limit| limit.name() == "file-size");
    let at_most = limit.map_or(u64::MAX, |&limit| options.limits.get(limit) + 1);
    let mut text = Vec::new();
    io::stdin().lock().take(at_most).read_to_end(&mut text)?;
    Ok(Source::text("<stdin>", text))
}
