//! Damages sources, libraries and objects at random, and holds the results to [`oracles`].
//!
//! This is the quick, repeatable relative of the fuzzer in `.fuzz/`.

mod oracles;

use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;

use crate::support::case_files;
use crate::vms::librarian::{COMPRESSIONS, library};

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

fn damage_text(text: &mut Vec<u8>, cases: &[Vec<u8>], rng: &mut Rng) {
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

/// Changes a byte, mostly one that is not padding, or cuts the file short.
fn damage_binary(file: &mut Vec<u8>, rng: &mut Rng) {
    let places = std::iter::repeat_with(|| rng.usize(..=file.len())).take(4);
    let at = places.max_by_key(|&at| file.get(at).is_some_and(|&byte| byte != 0)).unwrap();
    match (file.get_mut(at), rng.u8(..16)) {
        (Some(byte), 1..6) => *byte = byte.wrapping_add_signed(rng.i8(-2..=2)),
        (Some(byte), 6..10) => *byte = rng.choice([0, 1, 0x7F, 0x80, 0xFF]).unwrap(),
        (Some(byte), 10..) => *byte = rng.u8(..),
        _ => file.truncate(at),
    }
}

/// Gives `check` each of `originals` in turn, after `damage` has changed it one to five times.
fn check_mutants(
    originals: &[Vec<u8>],
    damage: impl Fn(&mut Vec<u8>, &mut Rng),
    check: impl Fn(&[u8], &mut Rng),
) {
    let mut failures = Vec::new();
    for seed in 0..MUTANTS {
        let (mut rng, mut mutant) =
            (Rng::with_seed(seed), originals[seed as usize % originals.len()].clone());
        (0..rng.u8(1..6)).for_each(|_| damage(&mut mutant, &mut rng));
        if catch_unwind(AssertUnwindSafe(|| check(&mutant, &mut rng))).is_err() {
            failures.push(format!("seed {seed} fails on b\"{}\"", mutant.escape_ascii()));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn damaged_programs_get_an_object_or_an_error() {
    let cases: Vec<Vec<u8>> = case_files().iter().map(|path| fs::read(path).unwrap()).collect();
    let damage = |text: &mut Vec<u8>, rng: &mut Rng| damage_text(text, &cases, rng);
    check_mutants(&cases, damage, |mutant, rng| {
        let (oracle, switches) = (rng.choice(oracles::ORACLES).unwrap(), rng.u16(..).to_le_bytes());
        // The mutant stands in for the files that some cases read.
        oracles::check_source(oracle, mutant, mutant, &switches);
    });
}

#[test]
fn damaged_libraries_give_macros_or_an_error() {
    let libraries = COMPRESSIONS.map(|compression| library(&oracles::library_members(), compression));
    check_mutants(&libraries, damage_binary, |mutant, _| oracles::check_library(mutant));
}

#[test]
fn damaged_objects_link_or_get_an_error() {
    check_mutants(&oracles::sound_objects(), damage_binary, |mutant, _| oracles::check_object(mutant));
}
