//! Damages the cases at random and asks for every output: nothing may panic, hang, or fail in silence.
//!
//! This is the quick, repeatable relative of the fuzzer in `.fuzz/`.

use std::fs;
use std::io::sink;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use mar64::{DiagnosticStyle, ListingOptions, NameCase, Options, Severity, Show};

use crate::support::{
    Elf, assemble_with, case_files, has_control_codes, messages, object_bytes, with_limits,
};

const MUTANTS: u64 = 3000;

/// Text that is apt to upset a scanner or a computation.
const FRAGMENTS: &[&[u8]] = &[
    b"<",
    b">",
    b"\"",
    b"'",
    b"\\",
    b"%",
    b"%%",
    b"(",
    b")",
    b"[",
    b"]",
    b"^",
    b"^L",
    b"^A",
    b",",
    b";",
    b":",
    b"::",
    b":=",
    b"=",
    b"==",
    b".",
    b"?",
    b"#",
    b"/",
    b"-\n",
    b"\n",
    b"\r",
    b"\t",
    b"\0",
    b"\x1b",
    b"\xff",
    b"\xe2\x80",
    b"0",
    b"-1",
    b"1$",
    b"65536",
    b"1@31",
    b"1@63",
    b"^XFFFFFFFFFFFFFFFF",
    b"R31",
    b"FAR",
];

fn mutate(text: &mut Vec<u8>, cases: &[Vec<u8>], rng: &mut Rng) {
    let start = rng.usize(..=text.len());
    let end = text.len().min(start + rng.usize(..6));
    let other = &cases[rng.usize(..cases.len())];
    let lines: Vec<&[u8]> = other.split_inclusive(|&byte| byte == b'\n').collect();
    let line_start = text[..start].iter().rposition(|&byte| byte == b'\n').map_or(0, |newline| newline + 1);
    let (range, replacement) = match rng.u8(..16) {
        0 => (start..text.len(), &[][..]),
        1..4 => (start..end, &[][..]),
        4..9 => (line_start..line_start, rng.choice(lines).unwrap_or_default()),
        9..13 => (start..end, *rng.choice(FRAGMENTS).unwrap()),
        _ => (start..start, *rng.choice(FRAGMENTS).unwrap()),
    };
    text.splice(range, replacement.iter().copied());
}

fn random_options(rng: &mut Rng) -> Options {
    let mut listing = ListingOptions::default();
    let kinds = [Show::Expansions, Show::Binary, Show::Conditionals, Show::Include, Show::Library];
    listing.show = kinds.map(|kind| (kind, rng.bool())).into();
    (listing.machine_code, listing.cross_reference) = (true, true);

    let mut options = with_limits(&[("expansion", 300_000), ("object-size", 1 << 20), ("messages", 20)]);
    options.listing = Some(listing);
    (options.cross_reference, options.keep_expanded_source) = (true, true);
    (options.strict, options.align_data) = (rng.bool(), rng.bool());
    options.names = rng.choice([NameCase::Upper, NameCase::Lower, NameCase::AsIs]).unwrap();
    options.debug_folder = rng.bool().then(|| "/source".into());
    options
}

fn exercise(source: &[u8], options: &Options) {
    // The mutant stands in for the files that some cases read.
    let assembly = assemble_with(source, options, &[("_included.mar", source), ("_library.mar", source)]);
    let has_error = assembly.diagnostics().iter().any(|found| found.severity() == Severity::Error);
    assert_eq!(assembly.succeeded(), !has_error);
    if assembly.succeeded() {
        Elf::parse(&object_bytes(&assembly));
    }

    for style in [DiagnosticStyle::Rich, DiagnosticStyle::Short] {
        assert!(!has_control_codes(&messages(&assembly, style)));
    }
    assert_eq!(messages(&assembly, DiagnosticStyle::Coloured).is_empty(), assembly.diagnostics().is_empty());
    for line in messages(&assembly, DiagnosticStyle::Json).lines() {
        serde_json::from_str::<serde_json::Value>(line).unwrap();
    }

    assembly.write_listing(&mut sink()).unwrap();
    assembly.write_listing_html(&mut sink()).unwrap();
    let mut references = Vec::new();
    assembly.write_cross_reference(&mut references).unwrap();
    serde_json::from_slice::<serde_json::Value>(&references).unwrap();
}

#[test]
fn damaged_programs_get_an_object_or_an_error() {
    let cases: Vec<Vec<u8>> = case_files().iter().map(|path| fs::read(path).unwrap()).collect();
    for seed in 0..MUTANTS {
        let mut rng = Rng::with_seed(seed);
        let mut mutant = cases[seed as usize % cases.len()].clone();
        for _ in 0..rng.u8(1..6) {
            mutate(&mut mutant, &cases, &mut rng);
        }
        let options = random_options(&mut rng);
        let outcome = catch_unwind(AssertUnwindSafe(|| exercise(&mutant, &options)));
        assert!(outcome.is_ok(), "seed {seed} fails on b\"{}\"", mutant.escape_ascii());
    }
}
