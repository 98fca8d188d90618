//! The parts of the test suite that the fuzzer shares, under the paths that they have there.

// The test suite uses more of each than the fuzzer does.
#![allow(dead_code)]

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

/// The first inputs for a target that reads binary files.
pub fn seeds(target: &str) -> Vec<Vec<u8>> {
    let library = |compression| vms::librarian::library(&oracles::library_members(), compression);
    match target {
        "library" => vms::librarian::COMPRESSIONS.map(library).into(),
        "object" => oracles::sound_objects(),
        _ => Vec::new(),
    }
}
