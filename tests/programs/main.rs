//! Runs each program in `tests/cases` as a test named after its file.
//!
//! A case states its own result in `;!` comments; `tests/cases/README.md` has the format.

mod case;
mod check;
mod linked;
#[path = "../suite/support.rs"]
mod support;

use std::path::Path;
use std::process::ExitCode;

use libtest_mimic::{Arguments, Trial};

use case::Case;

fn main() -> ExitCode {
    let folder = Path::new(support::ROOT).join("tests/cases");
    let trials = support::case_files().into_iter().map(|path| {
        let name = path.strip_prefix(&folder).unwrap().with_extension("");
        Trial::test(name.to_string_lossy(), move || {
            check::check(&Case::read(&path)?);
            Ok(())
        })
    });
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit_code()
}
