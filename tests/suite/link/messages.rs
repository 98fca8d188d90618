//! The linker's messages: at the line of a source, and by file and module for an object.

use super::{GREETING, folder, program};
use crate::support::{BYTE_SOURCE, assert_holds_in_order};

const DATA: &str = ".PSECT D, NOEXE\n";

/// Links `a.mar` and `b.mar` into an image, which must fail with `code` at `place`. So must their objects.
#[track_caller]
fn both_fail(first: &str, second: &str, code: &str, place: &str, text: &str) {
    let scratch =
        folder(&[("a.mar", &format!(".TITLE ONE\n{first}")), ("b.mar", &format!(".TITLE TWO\n{second}"))]);
    scratch.write("a.bin", "stale");
    let run = scratch.mar64(&["--image", "--map", "--diagnostics=short", "a.mar", "b.mar"]).exits(1);
    assert_holds_in_order(&run.stderr, &[place, &format!("error[{code}]: "), text]);
    assert_eq!(run.stderr.matches("error[").count(), 1, "{}", run.stderr);
    assert_eq!(scratch.names(), ["a.mar", "b.mar"]);

    scratch.mar64(&["--format=vms", "a.mar,b.mar"]).succeeds();
    let run = scratch.mar64(&["--image", "--diagnostics=short", "a.obj", "b.obj"]).exits(1);
    let module = if place.starts_with('a') { "a.obj, module ONE: " } else { "b.obj, module TWO: " };
    assert_holds_in_order(&run.stderr, &[&format!("error[{code}]: {module}"), &text.replace(".mar", ".obj")]);
}

#[test]
fn each_fault_has_its_place() {
    both_fail(&format!("{DATA}.LONG 0, LOST\n.LONG LOST\n"), "", "UNDEFINED", "a.mar:3:10", "`LOST`");
    both_fail("", &format!("{DATA}.QUAD SYS$QIOW\n"), "UNDEFINED", "b.mar:3", "this is not VMS");
    both_fail("TWIN == 1\n", "\nTWIN == 1\n", "MULDEF", "b.mar:3", "`TWIN` is already defined in a.mar");
    both_fail(DATA, ".PSECT D, NOEXE, NOWRT\n", "MULPSC", "b.mar:2", "NOWRT here, but WRT in a.mar");
    both_fail(
        &format!("{DATA}.BYTE BIG\n"),
        "BIG == 256\n",
        "LINKRANGE",
        "a.mar:3",
        "256 does not fit in 8 bits",
    );
    both_fail(&format!("{DATA}.WORD BIG\n"), "BIG == -32769\n", "LINKRANGE", "a.mar:3", "-32769");
    both_fail(&format!("{DATA}.LONG 8/NIL\n"), "NIL == 0\n", "DIVZERO", "a.mar:3", "division by zero");
    both_fail(&format!("{DATA}.LINKAGE_PAIR P\n"), &format!("{DATA}P::\n"), "NOTPROC", "a.mar:3", "`P`");
}

#[test]
fn a_duplicate_shows_both_lines() {
    let scratch = folder(&[("a.mar", "; one\nTWIN == 1\n"), ("b.mar", "TWIN == 2\n")]);
    let run = scratch.mar64(&["--image", "a.mar", "b.mar"]).exits(1);
    assert_holds_in_order(
        &run.stderr,
        &["b.mar:1:1", "TWIN == 2", "a.mar:2:1", "TWIN == 1", "first defined here"],
    );
}

#[test]
fn an_undefined_name_gets_advice() {
    for (name, advice) in [
        ("LIB$PUT_OUPUT", "did you mean `LIB$PUT_OUTPUT`?"),
        ("LIB$GET_FOREIGN", "the library has LIB$FREE_VM, "),
        ("TOTLA", "did you mean `TOTAL`?"),
        ("PRIVATE", "`::` or `==` would make it global"),
    ] {
        let scratch =
            folder(&[("a.mar", &format!("{DATA}.QUAD {name}\n")), ("b.mar", "TOTAL == 1\nPRIVATE = 2\n")]);
        scratch.mar64(&["--image", "a.mar", "b.mar"]).exits(1).complains_of(advice);
    }
}

#[test]
fn what_only_sources_can_say_is_checked_too() {
    let far = ".PSECT B, NOEXE\n.BLKB 1@23\n.PSECT C, EXE\nFAR:: NOP\n";
    for (first, second, complaint) in [
        (".PSECT A, EXE\nBR FAR\n", far, "a.mar:2:4: error[LINKRANGE]"),
        (".PSECT A, EXE\nBR ODD\n", "ODD == 2\n", "a.mar:2:4: error[INVBRTGT]"),
        (".PSECT A, NOEXE\n.SIGNED_BYTE BIG\n", "BIG == 128\n", "a.mar:2:14: error[LINKRANGE]"),
        (".EXTERNAL B\nA == B+4\n", ".EXTERNAL A\nB == A\n", "in terms of itself"),
        (".PSECT A, ABS\n", ".PSECT A, NOEXE\n", "error[MULPSC]"),
    ] {
        let scratch = folder(&[("a.mar", first), ("b.mar", second)]);
        scratch.mar64(&["--image", "--diagnostics=short", "a.mar", "b.mar"]).exits(1).complains_of(complaint);
    }
}

#[test]
fn a_branch_to_another_modules_descriptor_is_warned_of() {
    let scratch = folder(&[("a.mar", ".PSECT A, EXE\nBSR R26, GREETING\n"), ("b.mar", GREETING)]);
    scratch.mar64(&["--link", "a.mar", "b.mar"]).succeeds().complains_of("warning[BRTODESC]");
}

#[test]
fn a_program_starts_in_exactly_one_place() {
    let scratch = folder(&[("a.mar", GREETING), ("b.mar", &program("", "")), ("c.mar", BYTE_SOURCE)]);
    scratch.mar64(&["--link", "c.mar"]).exits(1).complains_of("error[NOTFR]");
    let run = scratch.mar64(&["--run", "a.mar", "b.mar"]).succeeds();
    assert_holds_in_order(&run.stderr, &["warning[MULTFR]", "b.mar", "a.mar"]);
    assert_eq!(run.stdout, "Hello from MACRO-64!\n");
    assert_eq!(scratch.mar64(&["--run", "-Wno-MULTFR", "a.mar", "b.mar"]).succeeds().stderr, "");
    assert_eq!(scratch.mar64(&["--run", "-Werror=MULTFR", "a.mar", "b.mar"]).exits(1).stdout, "");
}

#[test]
fn a_program_must_fit() {
    let huge = ".PSECT HUGE, NOEXE\n.BLKB ^X7FF00000\n";
    let scratch =
        folder(&[("a.mar", GREETING), ("huge.mar", huge), ("two.mar", ".PSECT D, NOEXE\n.WORD 1\n")]);
    for (words, complaint) in [
        (
            &["--link", "a.mar", "huge.mar", "huge.mar"][..],
            "[LINKRANGE]: psect `HUGE` does not fit below 2 GiB",
        ),
        (&["--link", "a.mar", "huge.mar"], "no room below 2 GiB for its stack"),
        (&["--image", "huge.mar"], "object-size"),
        (&["--image", "--origin=0xFFFFFFFFFFFFFFFF", "two.mar"], "does not fit below 2^64"),
    ] {
        scratch.mar64(words).exits(1).complains_of(complaint);
    }
}

#[test]
fn a_bad_object_is_named() {
    let scratch = folder(&[("a.mar", GREETING), ("empty.obj", "")]);
    scratch.mar64(&["a.mar"]).succeeds();
    scratch.mar64(&["--format=vms", "a.mar"]).succeeds();
    scratch.write("cut.obj", &scratch.read("a.obj")[..150]);
    for (file, complaint) in [("a.o", "--format=vms"), ("cut.obj", "the record at byte"), ("empty.obj", "")] {
        let run = scratch.mar64(&["--link", "-o", "program", file]).exits(1);
        assert_holds_in_order(&run.stderr, &["error[BADOBJECT]: cannot link ", file, complaint]);
    }
    scratch.mar64(&["--link", "missing.obj"]).exits(1).complains_of("missing.obj");
}

#[test]
fn a_module_with_errors_brings_no_messages_from_the_linker() {
    let scratch = folder(&[("a.mar", &format!("{DATA}.QUAD LATER\n")), ("b.mar", "LATER == 1+\n")]);
    let run = scratch.mar64(&["--link", "--diagnostics=short", "a.mar", "b.mar"]).exits(1);
    assert!(run.stderr.lines().all(|line| line.starts_with("b.mar:1")), "{}", run.stderr);
}

#[test]
fn messages_are_limited() {
    let uses: String = (0..50).map(|number| format!(".QUAD LOST{number}\n")).collect();
    let scratch = folder(&[("a.mar", &format!("{DATA}{uses}"))]);
    let run = scratch.mar64(&["--image", "--limit=messages=5", "--diagnostics=short", "a.mar"]).exits(1);
    assert_eq!(run.stderr.matches("[UNDEFINED]").count(), 5);
    run.complains_of("45 more are not shown");
}
