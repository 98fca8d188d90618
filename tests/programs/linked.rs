//! Links a case with mar64, from its sources and again from their VMS objects.

use std::ffi::OsString;
use std::fs::File;

use crate::case::{Behaviour, Case};
use crate::check::{check_contents, check_marks, mar64};
use crate::support::{Run, Scratch, assert_holds_in_order};

pub(crate) fn check(case: &Case, name: &str, scratch: &Scratch) {
    let others = case.link.iter().flatten().map(String::as_str);
    let sources: Vec<OsString> = [name].into_iter().chain(others).map(OsString::from).collect();
    let messages = check_program(case, &sources, scratch, "sources");
    check_marks(&case.marks, name, &messages);
    assert_holds_in_order(&messages, &case.printed);
    if case.fails() {
        return;
    }
    let assemble = |(number, source): (usize, &OsString)| {
        let object = scratch.path(format!("{number}.obj"));
        Run::of(mar64(case, scratch).args(["--format=vms", "-o"]).arg(&object).arg(source)).succeeds();
        object.into_os_string()
    };
    let objects: Vec<OsString> = sources.iter().enumerate().map(assemble).collect();
    check_program(case, &objects, scratch, "VMS objects");
}

/// Returns the messages of the last link.
fn check_program(case: &Case, modules: &[OsString], scratch: &Scratch, from: &str) -> String {
    let link = |options: &[&str]| {
        let run =
            Run::of(mar64(case, scratch).args(options).arg("-o").arg(scratch.path("program")).args(modules));
        let run = run.exits(case.fails().into());
        assert_eq!(
            scratch.has("program"),
            !case.fails(),
            "there is a program exactly when there is no error"
        );
        run.stderr
    };
    let mut messages = None;
    for (origin, expected) in &case.images {
        messages = Some(link(&["--image", "--origin", origin]));
        check_contents(&format!("the image from {from}"), &scratch.read("program"), expected);
    }
    if let Some(behaviour) = &case.behaviour {
        messages = Some(link(&["--link"]));
        check_behaviour(behaviour, scratch, &format!("mar64 from {from}"));
    }
    messages.unwrap_or_else(|| link(&["--link"]))
}

/// Runs `program` in the scratch folder.
pub(crate) fn check_behaviour(behaviour: &Behaviour, scratch: &Scratch, linker: &str) {
    let input = File::open(scratch.write("input", &behaviour.stdin).path("input")).unwrap();
    let run = Run::of(scratch.command("qemu-alpha").arg("./program").stdin(input));
    assert_eq!(run.status, Some(behaviour.exit), "linked by {linker}, after:\n{}{}", run.stdout, run.stderr);
    if let Some(stdout) = &behaviour.stdout {
        assert_eq!(
            run.stdout,
            String::from_utf8_lossy(stdout),
            "what the program prints, linked by {linker}"
        );
    }
}
