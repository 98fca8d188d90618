//! Seeded random programs, each held against a small model that shares no code with the assembler.

mod expressions;
mod floating;
mod layout;
mod strings;

use std::fmt::Write;

use fastrand::Rng;

use crate::support::elf_of;

/// Statements that store some bytes, and the bytes that the model says they store.
struct Example {
    source: String,
    expected: Vec<u8>,
}

/// Assembles `count` examples as one program, between `prologue` and `epilogue`, each in a psect of its own.
///
/// `generate` gets the example's number, which is also its seed, to make names of its own with.
#[track_caller]
fn check(prologue: &str, epilogue: &str, count: u64, generate: impl Fn(&mut Rng, u64) -> Example) {
    let examples: Vec<Example> = (0..count).map(|seed| generate(&mut Rng::with_seed(seed), seed)).collect();
    let mut program = format!("{prologue}\n");
    for (seed, example) in examples.iter().enumerate() {
        writeln!(program, ".PSECT SEED_{seed}, NOEXE\n{}", example.source).unwrap();
    }
    let elf = elf_of(program + epilogue);
    for (seed, Example { source, expected }) in examples.iter().enumerate() {
        assert_eq!(&elf.section(&format!("SEED_{seed}")).bytes(), expected, "seed {seed}:\n{source}");
    }
}

#[track_caller]
fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}
