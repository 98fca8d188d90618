//! Assembles arbitrary bytes, and asks for every output. Nothing may panic, hang, or fail in silence.
//!
//! An input is `SOURCE [0xFE OTHER [0xFE SWITCHES]]`, so any plain `.mar` file is a valid seed. OTHER is
//! what every `.INCLUDE` and `.LIBRARY` finds; each bit of SWITCHES turns an option on.

#![no_main]

use std::io::{self, sink};
use std::path::Path;

use libfuzzer_sys::fuzz_target;
use mar64::{
    Assembly, DiagnosticStyle, Files, Limit, ListingOptions, NameCase, Options, Severity, Show, Source,
};

const SEPARATOR: u8 = 0xFE;

/// Low enough that a runaway ends in milliseconds, and high enough for the supplied macros.
const LIMITS: [(&str, u64); 7] = [
    ("file-size", 1 << 18),
    ("line-length", 1 << 16),
    ("string-length", 1 << 14),
    ("expansion", 400_000),
    ("memory", 8 << 20),
    ("object-size", 1 << 20),
    ("messages", 20),
];

/// A file system in which every `.mar` file has the same contents, and there is no other.
struct Everywhere<'a>(&'a [u8]);

impl Files for Everywhere<'_> {
    fn read(&self, path: &Path, at_most: u64) -> io::Result<Vec<u8>> {
        match path.extension() {
            Some(kind) if kind == "mar" => Ok(self.0.iter().copied().take(at_most as usize).collect()),
            _ => Err(io::ErrorKind::NotFound.into()),
        }
    }
}

fn options(switches: &[u8]) -> Options {
    let is_on = |switch: usize| switches.get(switch / 8).is_some_and(|byte| byte >> (switch % 8) & 1 == 1);
    let mut options = Options::default();
    for (name, value) in LIMITS {
        options.limits.set(*Limit::all().iter().find(|limit| limit.name() == name).unwrap(), value);
    }
    options.clock = Some(0);
    options.names = match (is_on(0), is_on(1)) {
        (false, false) => NameCase::Upper,
        (true, false) => NameCase::Lower,
        (_, true) => NameCase::AsIs,
    };
    options.strict = is_on(2);
    options.align_data = is_on(3);
    options.warnings.as_errors = is_on(4);
    if is_on(5) {
        options.warnings.requested = mar64::Code::all().to_vec();
    }
    if is_on(6) {
        options.libraries.push("library.mlb".into());
    }
    // A plain seed gets all the outputs; this switch takes the path that keeps nothing for them.
    if !is_on(7) {
        let kinds = [Show::Expansions, Show::Binary, Show::Conditionals, Show::Include, Show::Library];
        let mut listing = ListingOptions::default();
        listing.show = kinds.into_iter().zip(8..).map(|(kind, switch)| (kind, !is_on(switch))).collect();
        (listing.machine_code, listing.cross_reference) = (true, true);
        options.listing = Some(listing);
        (options.cross_reference, options.keep_expanded_source) = (true, true);
        options.debug_folder = Some("/source".into());
    }
    // What follows the switches is a `-D`.
    options.definitions.extend(switches.get(2..).filter(|rest| !rest.is_empty()).map(Vec::from));
    options
}

fn write_everything(assembly: &Assembly, options: &Options) -> io::Result<()> {
    for diagnostic in assembly.diagnostics() {
        diagnostic.write(&mut sink(), DiagnosticStyle::Coloured)?;
        diagnostic.write(&mut sink(), DiagnosticStyle::Json)?;
        let mut text = Vec::new();
        diagnostic.write(&mut text, DiagnosticStyle::Rich)?;
        diagnostic.write(&mut text, DiagnosticStyle::Short)?;
        let text = String::from_utf8(text).unwrap();
        assert!(
            !text.contains(|c: char| c.is_control() && c != '\n' && c != '\t'),
            "a raw control character: {text:?}"
        );
    }
    if options.listing.is_some() {
        assembly.write_listing(&mut sink())?;
        assembly.write_listing_html(&mut sink())?;
        assembly.write_cross_reference(&mut sink())?;
    }
    if assembly.succeeded() { assembly.write_object(&mut sink()) } else { Ok(()) }
}

fuzz_target!(|input: &[u8]| {
    let mut parts = input.splitn(3, |&byte| byte == SEPARATOR);
    let source = parts.next().unwrap_or_default();
    let other = parts.next().unwrap_or(source);
    let options = options(parts.next().unwrap_or_default());

    let assembly = mar64::assemble([Source::text("fuzz.mar", source)], &options, &Everywhere(other));
    let has_error = assembly.diagnostics().iter().any(|found| found.severity() == Severity::Error);
    assert_eq!(assembly.succeeded(), !has_error);
    write_everything(&assembly, &options).unwrap();
});
