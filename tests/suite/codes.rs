//! Message codes are a public contract, so the tests must name each of them.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use mar64::{Code, Options, Source};

use crate::support::{ROOT, assemble_with, case_files, codes};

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

#[test]
fn each_of_these_faults_has_its_code_and_no_other() {
    let mut options = Options::default();
    options.warnings.requested.extend(Code::all().iter().filter(|code| code.is_off_by_default()));
    for (code, source) in [
        ("ADDTRUNC", "HERE: .LONG HERE"),
        ("BADALIAS", "HERE:: .ALIAS HERE, \"\""),
        ("BADEQUATE", ".EQU N TO 1\n.EQU N TO 2"),
        ("BADOVERLAY", "N = 0\nN[60,8] = 1"),
        ("BADPARAMSTR", ".MACRO M A\n.ENDM\nM <open"),
        ("BRTODESC", ".PROCEDURE_DESCRIPTOR P, GO\nGO: BSR R26, P"),
        ("EQUATECYCLE", ".EQU A TO B, B TO A\n.BYTE A"),
        ("ESCAPE", ".ASCII \"\\n\""),
        ("EXP32BITTYPE", ".INSTRUCTION 1@32"),
        ("EXPBINEXPTERM", ".BYTE 1 2"),
        ("EXPMACRONAME", ".MACRO\n.ENDM"),
        ("ILLFLOAT", ".LONG 1.5"),
        ("INVLCA", ".LOCAL_PROCEDURE_DESCRIPTOR P, GO\nGO = 1"),
        ("LEXOPENDM", "S = \"X\"\n.MACRO M\n.ENDM%S%"),
        ("LEXOPENDR", "S = \"X\"\n.REPEAT 1\n.ENDR%S%"),
        ("MACPARAMSYNTAX", ".MACRO M A\n.ENDM\nM B=1"),
        ("NOTINSEM", ".H_FLOATING 1.0"),
        ("NOTTEXT", ".INCLUDE \"binary.mar\""),
        ("PRECEDENCE", ".BYTE 2+3*4"),
    ] {
        let files: &[(&str, &[u8])] = &[("binary.mar", b"\x7FELF\x02\x01\x01\0\0\0\0\0\x01\0\x26\x90")];
        assert_eq!(
            codes(&assemble_with(format!(".PSECT BOTH, MIX\n{source}\n"), &options, files)),
            [code],
            "{source}"
        );
    }
}

#[test]
fn a_macro_in_another_letter_case_has_its_own_code() {
    let mut options = Options::default();
    options.names = mar64::NameCase::AsIs;
    assert_eq!(codes(&assemble_with(".MACRO Twice\n.ENDM\nTWICE\n", &options, &[])), ["MACCASEMATCH"]);
}

#[test]
fn a_missing_source_has_its_own_code() {
    let no_files = std::collections::HashMap::<PathBuf, Vec<u8>>::new();
    let assembly = mar64::assemble([Source::file("absent.mar")], &Options::default(), &no_files);
    assert_eq!(codes(&assembly), ["SRCREAD"]);
}
