//! Assembles a case with the command, and holds the result against what the case expects.

use std::path::Path;
use std::process::Command;

use crate::case::{Case, Fact, Mark};
use crate::linked;
use crate::support::{Elf, Run, Scratch, assert_holds_in_order};

pub(crate) fn check(case: &Case) {
    let scratch = Scratch::new();
    let name = case.path.file_name().unwrap().to_str().unwrap();
    if case.link.is_some() || !case.images.is_empty() {
        return linked::check(case, name, &scratch);
    }
    let run = Run::of(mar64(case, &scratch).arg("-o").arg(scratch.path("case.o")).arg(name));
    check_marks(&case.marks, name, &run.stderr);
    assert_holds_in_order(&[&*run.stdout, &run.stderr].concat(), &case.printed);
    run.exits(case.fails().into());
    assert_eq!(scratch.has("case.o"), !case.fails(), "there is an object exactly when there is no error");
    if case.fails() {
        return;
    }

    let elf = scratch.read_elf("case.o");
    for (psect, expected) in &case.contents {
        check_contents(psect, &elf.section(psect).bytes(), expected);
    }
    for fact in &case.facts {
        check_fact(fact, &elf);
    }
    if let Some(behaviour) = &case.behaviour {
        scratch.link(&["case.o"]).succeeds();
        linked::check_behaviour(behaviour, &scratch, "GNU ld");
        Run::of(mar64(case, &scratch).args(["--link", name, "-o"]).arg(scratch.path("program"))).succeeds();
        linked::check_behaviour(behaviour, &scratch, "mar64");
    }
    check_expanded_source(case, name, &elf, &scratch);
}

pub(crate) fn mar64(case: &Case, scratch: &Scratch) -> Command {
    let mut command = scratch.mar64_command();
    command.current_dir(case.path.parent().unwrap()).arg("--diagnostics=short").args(&case.flags);
    command
}

/// A diagnostic, with the lines of the case that it and its notes point at.
struct Report<'a> {
    severity: &'a str,
    code: &'a str,
    lines: Vec<usize>,
    text: &'a str,
}

impl Report<'_> {
    fn meets(&self, mark: &Mark) -> bool {
        self.severity == mark.severity
            && self.lines.contains(&mark.line)
            && mark.code.as_ref().is_none_or(|code| code == self.code)
    }
}

/// Reads lines of the form `FILE:LINE:COLUMN: SEVERITY[CODE]: text`.
fn reports<'a>(case_name: &str, messages: &'a str) -> Vec<Report<'a>> {
    let mut reports: Vec<Report> = Vec::new();
    for text in messages.lines() {
        let mut parts = text.split(": ");
        let (Some(place), Some(kind)) = (parts.next(), parts.next()) else { continue };
        if let Some((severity, code)) = kind.strip_suffix(']').and_then(|kind| kind.split_once('[')) {
            reports.push(Report { severity, code, lines: Vec::new(), text });
        }
        if let [file, line, _column] = place.split(':').collect::<Vec<_>>()[..]
            && Path::new(file).ends_with(case_name)
            && let Some(report) = reports.last_mut()
        {
            report.lines.push(line.parse().unwrap());
        }
    }
    reports
}

/// Every mark has its diagnostic, and every error and warning has its mark.
pub(crate) fn check_marks(marks: &[Mark], case_name: &str, messages: &str) {
    let reports = reports(case_name, messages);
    let missing = marks.iter().filter(|mark| !reports.iter().any(|report| report.meets(mark))).map(|mark| {
        format!("line {} lacks its {} {}", mark.line, mark.severity, mark.code.as_deref().unwrap_or_default())
    });
    let unexpected = reports
        .iter()
        .filter(|report| report.severity != "info" && !marks.iter().any(|mark| report.meets(mark)))
        .map(|report| format!("unexpected: {}", report.text));
    let faults: Vec<String> = missing.chain(unexpected).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

pub(crate) fn check_contents(psect: &str, found: &[u8], expected: &[Option<u8>]) {
    for (offset, (&byte, &expected)) in found.iter().zip(expected).enumerate() {
        let expected = expected.unwrap_or(byte);
        assert!(
            byte == expected,
            "{psect}+{offset} is {byte:02x}, not {expected:02x}, in \"{}\"",
            found.escape_ascii()
        );
    }
    assert_eq!(found.len(), expected.len(), "the size of {psect}, which holds \"{}\"", found.escape_ascii());
}

fn check_fact(fact: &Fact, elf: &Elf) {
    match fact {
        Fact::Size { psect, bytes } => assert_eq!(elf.section(psect).size, *bytes, "the size of {psect}"),
        Fact::Alignment { psect, bytes } => {
            assert_eq!(elf.section(psect).alignment, *bytes, "the alignment of {psect}");
        }
        Fact::Symbol { name, expected } => {
            let found = elf.find_symbol(name).map(|symbol| (symbol.binding.into(), symbol.place.clone()));
            assert_eq!(&found, expected, "symbol {name}");
        }
        Fact::Relocation { at: (psect, offset), expected } => {
            let found = elf.section(psect).relocations.get(&(*offset as u64));
            let found = found.map(|found| (found.kind.into(), (found.base.clone(), found.offset)));
            assert_eq!(&found, expected, "the relocation at {psect}+{offset}");
        }
    }
}

/// The output of `-E` must assemble to the same sections, with the same relocations.
fn check_expanded_source(case: &Case, name: &str, original: &Elf, scratch: &Scratch) {
    let (source, object) = (scratch.path("expanded.mar"), scratch.path("expanded.o"));
    Run::of(mar64(case, scratch).args(["-E", name, "-o"]).arg(&source)).succeeds();
    let expanded = scratch.read_text(&source);
    // The output stands alone: it needs no other file, and no `-D`.
    let kept = case.flags.iter().filter(|flag| flag.starts_with("--names=") || flag.starts_with("--limit="));
    let run = Run::of(scratch.mar64_command().args(kept).arg(&source));
    assert_eq!(run.status, Some(0), "the output of -E does not assemble:\n{}\n{expanded}", run.stderr);
    assert_eq!(
        scratch.read_elf(object).allocated(),
        original.allocated(),
        "-E changed the program:\n{expanded}"
    );
}
