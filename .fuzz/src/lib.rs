//! The parts of the test suite that the fuzzer shares, under the paths that they have there.

// The test suite uses more of each than the fuzzer does.
#![allow(dead_code)]

use std::fs;
use std::path::Path;

#[path = "../../tests/suite/mutation/oracles.rs"]
mod oracles;

#[path = "../../tests/suite/support"]
mod support {
    pub(crate) mod object_file;
}

#[path = "../../tests/suite/vms"]
mod vms {
    pub(crate) mod agreement;
    pub(crate) mod librarian;
    pub(crate) mod load;
}

/// An input is `SOURCE [0xFE OTHER [0xFE SWITCHES]]`, so any plain `.mar` file is a seed. Its length
/// chooses the oracle.
pub fn source(input: &[u8]) {
    let mut parts = input.splitn(3, |&byte| byte == 0xFE);
    let source = parts.next().unwrap_or_default();
    let (other, switches) = (parts.next().unwrap_or(source), parts.next().unwrap_or_default());
    oracles::check_source(oracles::ORACLES[input.len() % oracles::ORACLES.len()], source, other, switches);
}

pub fn library(input: &[u8]) {
    oracles::check_library(input);
}

pub fn object(input: &[u8]) {
    oracles::check_object(input);
}

/// Puts sound libraries in that target's corpus.
pub fn seed_libraries() {
    let library = |compression| vms::librarian::library(&oracles::library_members(), compression);
    seed("library", &vms::librarian::COMPRESSIONS.map(library));
}

/// Puts sound objects in that target's corpus.
pub fn seed_objects() {
    seed("object", &oracles::sound_objects());
}

fn seed(target: &str, inputs: &[Vec<u8>]) {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(target);
    fs::create_dir_all(&corpus).expect("a folder for the corpus");
    for (number, input) in inputs.iter().enumerate() {
        fs::write(corpus.join(format!("seed-{number}")), input).expect("a corpus that can be written");
    }
}
