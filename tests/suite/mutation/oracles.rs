//! What must hold of any input, however damaged. The fuzzer in `.fuzz/` compiles this file too.
//!
//! Besides these checks, nothing may panic or hang. That takes in the library's debug assertions, one
//! of which is that an error suppressed as the consequence of another implies that one was reported.

use std::io::{self, sink};
use std::path::Path;

use mar64::link::{Form, Input, link};
use mar64::{
    Assembly, Code, Diagnostic, DiagnosticStyle, Files, Limit, ListingOptions, NameCase, ObjectFormat,
    Options, Severity, Show, Source,
};

use crate::support::object_file::Elf;
use crate::vms::agreement::assert_agree;
use crate::vms::load::Vms;

/// Low enough that a runaway ends in a millisecond or two.
const LIMITS: [(&str, u64); 7] = [
    ("file-size", 1 << 18),
    ("line-length", 1 << 14),
    ("string-length", 1 << 12),
    ("expansion", 30_000),
    ("memory", 8 << 20),
    ("object-size", 1 << 16),
    ("messages", 4),
];

/// A file system in which every file of one type has the same contents, and there is no other.
struct Everywhere<'a> {
    extension: &'a str,
    contents: &'a [u8],
}

const NO_FILES: Everywhere = Everywhere { extension: "/", contents: b"" };

impl Files for Everywhere<'_> {
    fn read(&self, path: &Path, _at_most: u64) -> io::Result<Vec<u8>> {
        match path.extension() {
            Some(extension) if extension.eq_ignore_ascii_case(self.extension) => Ok(self.contents.to_vec()),
            _ => Err(io::ErrorKind::NotFound.into()),
        }
    }
}

fn limited_options() -> Options {
    let mut options = Options::default();
    for (name, value) in LIMITS {
        options.limits.set(*Limit::all().iter().find(|limit| limit.name() == name).unwrap(), value);
    }
    options.clock = Some(0);
    options
}

fn assemble(source: &[u8], options: &Options, files: &Everywhere) -> Assembly {
    mar64::assemble([Source::text("test.mar", source)], options, files)
}

fn object(assembly: &Assembly) -> Option<Vec<u8>> {
    let mut object = Vec::new();
    let was_written = assembly.write_object(&mut object).is_ok();
    assert_eq!(was_written, errors(assembly.diagnostics()).is_empty(), "neither an object nor an error");
    was_written.then_some(object)
}

fn errors(diagnostics: &[Diagnostic]) -> Vec<&'static str> {
    let errors = diagnostics.iter().filter(|diagnostic| diagnostic.severity() == Severity::Error);
    errors.map(|error| error.code().name()).collect()
}

fn shown(diagnostic: &Diagnostic, style: DiagnosticStyle) -> String {
    let mut text = Vec::new();
    diagnostic.write(&mut text, style).unwrap();
    String::from_utf8(text).unwrap()
}

/// No message may hold a character that a terminal would obey.
fn check_messages<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
    for diagnostic in diagnostics {
        let text = shown(diagnostic, DiagnosticStyle::Rich) + &shown(diagnostic, DiagnosticStyle::Short);
        assert!(!text.contains(|c: char| c.is_control() && c != '\n' && c != '\t'), "{text:?}");
        serde_json::from_str::<serde_json::Value>(&shown(diagnostic, DiagnosticStyle::Json)).unwrap();
    }
}

/// Which of the checks an input gets. One at a time keeps the fuzzer quick.
#[derive(Clone, Copy)]
pub(crate) enum Oracle {
    /// Every message, listing and table can be written.
    Outputs,
    /// Each word of the source can be looked up, as an editor does.
    Index,
    /// The output of `-E` assembles to the same program.
    RoundTrip,
    /// The VMS object and the ELF object are the same program.
    Formats,
}

pub(crate) const ORACLES: [Oracle; 4] = [Oracle::Outputs, Oracle::Index, Oracle::RoundTrip, Oracle::Formats];

/// `other` is what every `.INCLUDE` and `.LIBRARY` finds. Each bit of the first two bytes of `switches`
/// turns an option on, and the rest is a `-D`.
pub(crate) fn check_source(oracle: Oracle, source: &[u8], other: &[u8], switches: &[u8]) {
    let is_on = |switch: usize| switches.get(switch / 8).is_some_and(|byte| byte >> (switch % 8) & 1 == 1);
    let (mut options, files) = (limited_options(), Everywhere { extension: "mar", contents: other });
    options.names = match (is_on(0), is_on(1)) {
        (false, false) => NameCase::Upper,
        (true, false) => NameCase::Lower,
        (_, true) => NameCase::AsIs,
    };
    (options.strict, options.align_data) = (is_on(2), is_on(3));
    options.libraries.extend(is_on(4).then(|| "library.mar".into()));
    options.debug_folder = (!is_on(5)).then(|| "/source".into());
    options.definitions.extend(switches.get(2..).filter(|rest| !rest.is_empty()).map(Vec::from));
    match oracle {
        Oracle::Outputs => {
            let kinds = [Show::Expansions, Show::Binary, Show::Conditionals, Show::Include, Show::Library];
            let mut listing = ListingOptions::default();
            listing.show = kinds.into_iter().zip(8..).map(|(kind, switch)| (kind, !is_on(switch))).collect();
            (listing.machine_code, listing.cross_reference) = (true, true);
            (options.listing, options.cross_reference) = (Some(listing), true);
            options.warnings.as_errors = is_on(6);
            options.warnings.requested.extend(if is_on(7) { Code::all() } else { &[] });
            check_outputs(&assemble(source, &options, &files));
        }
        Oracle::Index => {
            options.index = true;
            check_index(&assemble(source, &options, &files));
        }
        Oracle::RoundTrip => check_round_trip(source, options, &files),
        Oracle::Formats => check_formats(source, options, &files),
    }
}

fn check_outputs(assembly: &Assembly) {
    check_messages(assembly.diagnostics());
    assembly.write_listing(&mut sink()).unwrap();
    assembly.write_listing_html(&mut sink()).unwrap();
    let mut references = Vec::new();
    assembly.write_cross_reference(&mut references).unwrap();
    serde_json::from_slice::<serde::de::IgnoredAny>(&references).unwrap();
    object(assembly);
}

fn check_index(assembly: &Assembly) {
    let index = assembly.index();
    for token in index.files().flat_map(|(path, _)| index.tokens(path, 1..=u32::MAX)) {
        assert!(!index.text(&token).is_empty());
        index.symbol(&token);
    }
}

fn check_round_trip(source: &[u8], mut options: Options, files: &Everywhere) {
    (options.keep_expanded_source, options.debug_folder) = (true, None);
    let first = assemble(source, &options, files);
    let Some(original) = object(&first) else { return };

    // The output stands alone: it needs no other file, and no option but for the case of names.
    let mut plain = limited_options();
    plain.names = options.names;
    let second = assemble(first.expanded_source(), &plain, &NO_FILES);
    let expanded = String::from_utf8_lossy(first.expanded_source());
    match object(&second) {
        Some(again) => {
            let (original, again) = (Elf::parse(&original), Elf::parse(&again));
            assert!(original.allocated() == again.allocated(), "-E changed the program:\n{expanded}");
        }
        None => {
            let errors = errors(second.diagnostics());
            // Text that is nearly binary may tip over when lines of it are left out or repeated.
            let is_excused = errors.contains(&"LIMIT") || errors == ["NOTTEXT"];
            assert!(is_excused, "the output of -E gives {errors:?}:\n{expanded}");
        }
    }
}

fn check_formats(source: &[u8], mut options: Options, files: &Everywhere) {
    let for_elf = assemble(source, &options, files);
    // A format's complaint about a name that was never declared is put as that name's being undefined.
    let is_of_format = |code: &&str| ["NOTELF", "NOTVMS", "LABELNOTDEF", "LIMIT"].contains(code);
    if !errors(for_elf.diagnostics()).iter().all(is_of_format) {
        return;
    }
    options.format = ObjectFormat::Vms;
    let for_vms = assemble(source, &options, files);
    match (object(&for_vms).map(|vms| Vms::load(&vms)), object(&for_elf)) {
        (Some(vms), Some(elf)) => assert_agree(&vms, &Elf::parse(&elf)),
        (None, Some(_)) => {
            let errors = errors(for_vms.diagnostics());
            assert!(errors.iter().all(is_of_format), "only the VMS object has the errors {errors:?}");
        }
        (_, None) => {}
    }
}

/// The macros of the libraries that are the start of the search for faults.
pub(crate) fn library_members() -> Vec<(String, String)> {
    let member = |n: usize| (format!("M{n}"), format!("\t.MACRO\tM{n} A=<{n}>\n\t.BYTE\tA\n\n\t.ENDM\tM{n}"));
    (0..15).map(member).collect()
}

/// A binary library gives macros, or an error that names it.
pub(crate) fn check_library(library: &[u8]) {
    let source = b".LIBRARY \"LIB.MLB\"\n.PSECT D, NOEXE\nM0\nM7 1\n.MCALL M14\n";
    let assembly = assemble(source, &limited_options(), &Everywhere { extension: "mlb", contents: library });
    check_messages(assembly.diagnostics());
    for complaint in assembly.diagnostics().iter().filter(|found| found.code().name() == "BADLIB") {
        assert!(shown(complaint, DiagnosticStyle::Rich).to_uppercase().contains("LIB.MLB"));
    }
    object(&assembly);
}

/// Modules that link by themselves, and have between them every kind of record and most commands.
const SOUND_MODULES: [&str; 3] = [
    ".PSECT C, NOWRT\nGO: NOP\nRET\n.END GO\n",
    ".WEAK W, X\nN == 5\n.PSECT D, NOEXE, OVR\nW: .LONG W+1, X-W, .-X, W*2, 9/W, W&7, W!X, W\\1, W@-1\n\
     .BLKB 3\nG:: .BYTE X\n.WORD X\n.QUAD G, X, X+8\n.PSECT E, NOEXE\n.BLKQ 9\n",
    ".WEAK P\n.PSECT D, NOEXE, OCTA\n.PROCEDURE_DESCRIPTOR P, CODE\n.QUAD ^X3008, CODE\n\
     .LINKAGE_PAIR P\n.CODE_ADDRESS P\n.PSECT C, NOWRT\nCODE: RET\n.END P\n",
];

/// The objects that are the start of the search for faults. The last has several modules.
pub(crate) fn sound_objects() -> Vec<Vec<u8>> {
    let mut options = limited_options();
    (options.format, options.debug_folder) = (ObjectFormat::Vms, Some("/source".into()));
    let object_of = |source: &str| object(&assemble(source.as_bytes(), &options, &NO_FILES)).expect(source);
    let objects = SOUND_MODULES.map(object_of);
    objects.iter().cloned().chain([objects[1..].concat()]).collect()
}

/// A VMS object links, or gets an error. Its length chooses between an image and an executable.
pub(crate) fn check_object(object: &[u8]) {
    let form = if object.len().is_multiple_of(4) { Form::Image { origin: 0 } } else { Form::Executable };
    let program = link([Input::object("test.obj", object)], form, &limited_options(), &NO_FILES);
    check_messages(program.diagnostics());
    let has_error = program.diagnostics().any(|diagnostic| diagnostic.severity() == Severity::Error);
    assert_eq!(program.write(&mut sink()).is_err(), has_error, "neither a program nor an error");
    assert_eq!(program.write_map(&mut sink()).is_err(), has_error);
}
