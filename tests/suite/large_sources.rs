//! A large source is always read in batches that are tokenized ahead, which must change nothing.

use std::fs;
use std::path::Path;

use mar64::{Disk, Options, Source};

/// The object, or else nothing, and the messages.
fn outcome(path: &Path, text: Vec<u8>) -> (Vec<u8>, Vec<u8>) {
    let mut options = Options::default();
    options.clock = Some(0);
    let assembly = mar64::assemble([Source::text(path, text)], &options, &Disk);
    let (mut object, mut messages) = (Vec::new(), Vec::new());
    if assembly.succeeded() {
        assembly.write_object(&mut object).unwrap();
    }
    for diagnostic in assembly.diagnostics() {
        diagnostic.write(&mut messages, mar64::DiagnosticStyle::Short).unwrap();
    }
    (object, messages)
}

#[test]
fn every_case_gives_the_same_result_far_into_a_large_file() {
    let preamble = |width| format!(";{}\n", "x".repeat(width)).repeat(300);
    let folders = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases")).unwrap();
    let files = folders.filter_map(|folder| fs::read_dir(folder.unwrap().path()).ok()).flatten();
    let cases =
        files.map(|file| file.unwrap().path()).filter(|path| path.extension() == Some("mar".as_ref()));
    let mut count = 0;
    for path in cases {
        let [small, large] =
            [0, 1000].map(|width| [preamble(width).into_bytes(), fs::read(&path).unwrap()].concat());
        assert!(outcome(&path, small) == outcome(&path, large), "{}", path.display());
        count += 1;
    }
    assert!(count > 300, "only {count} cases were found");
}

#[test]
fn a_definition_may_run_across_many_thousands_of_lines() {
    let body = "  .LONG 1, -\n 2\n".repeat(20_000);
    let plain = format!(".PSECT D, NOEXE\n.LONG 7\n{}.LONG 8\n", ".LONG 1, 2\n".repeat(20_000));
    let wrapped =
        format!(".PSECT D, NOEXE\n.MACRO M\n{body}.ENDM\n.LONG 7\nM\n.IF NE 0\n{body}.ENDC\n.LONG 8\n");
    let (expected, found) =
        (outcome("a.mar".as_ref(), plain.into()), outcome("a.mar".as_ref(), wrapped.into()));
    assert!(found.1.is_empty() && !found.0.is_empty() && found == expected);
}

#[test]
fn a_source_that_is_left_on_disk_is_still_quoted_in_messages() {
    let scratch = crate::support::Scratch::new();
    scratch.write(
        "big.mar",
        format!(".PSECT D, NOEXE\n{}.BYTE 1/0 ; last\n", ".LONG 1 ; padding\n".repeat(70_000)),
    );
    let run = scratch.mar64(&["big.mar"]).exits(1);
    crate::support::assert_holds_in_order(&run.stderr, &["DIVZERO", "big.mar:70002:7", ".BYTE 1/0 ; last"]);
}

#[test]
fn a_statement_may_run_across_many_thousands_of_lines() {
    let items = "1, - ; one\n".repeat(30_000);
    let source = format!(".PSECT D, NOEXE\n.BYTE {items}2\n.IRP X, <{items}3>\n.BYTE X\n.ENDR\n");
    assert!(
        crate::support::elf_of(source).section("D").bytes()
            == [&[1; 30_000][..], &[2], &[1; 30_000], &[3]].concat()
    );
}
