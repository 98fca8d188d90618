//! Message codes are a public contract, so the tests must name each of them.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use mar64::Code;

use crate::support::{ROOT, case_files};

/// The marks of a case, each with its line and the code that it names, if any.
fn marks(case: &Path) -> Vec<(usize, Option<String>)> {
    let text = String::from_utf8_lossy(&fs::read(case).unwrap()).into_owned();
    let lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim_start().starts_with(";!"));
    lines
        .flat_map(|(number, line)| {
            line.split(";! ")
                .skip(1)
                .map(move |mark| (number, mark.split_whitespace().nth(1).map(String::from)))
        })
        .collect()
}

fn rust_files(folder: PathBuf) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| if path.is_dir() { rust_files(path) } else { vec![path] })
        .filter(|path| path.extension().is_some_and(|extension| extension == "rs"))
        .collect()
}

/// The words of a file of tests, without its comments.
fn words(file: &Path) -> Vec<String> {
    let text = fs::read_to_string(file).unwrap();
    let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
    code.flat_map(|line| line.split(|c: char| !c.is_ascii_alphanumeric() && c != '_'))
        .map(String::from)
        .collect()
}

#[test]
fn every_code_is_named_by_a_case_or_a_test() {
    let mut named: HashSet<String> =
        case_files().iter().flat_map(|case| marks(case)).filter_map(|(_, code)| code).collect();
    named.extend(rust_files(Path::new(ROOT).join("tests/suite")).iter().flat_map(|file| words(file)));
    let untested: Vec<_> = Code::all().iter().filter(|code| !named.contains(code.name())).collect();
    assert!(untested.is_empty(), "no test names {untested:?}");
}

#[test]
fn every_mark_in_a_case_names_its_code() {
    let mut bare = Vec::new();
    for case in case_files() {
        let lines = marks(&case).into_iter().filter(|(_, code)| code.is_none());
        bare.extend(lines.map(|(line, _)| format!("{}:{line}", case.display())));
    }
    assert!(bare.is_empty(), "these marks name no code:\n{}", bare.join("\n"));
}
