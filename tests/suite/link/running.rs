//! `--run`, and gdb on a linked program.

use super::{GREETING, folder, program};
use crate::debugger::session;
use crate::support::{Run, assert_holds_in_order};

#[test]
fn the_exit_status_is_the_programs() {
    let scratch = folder(&[("a.mar", &program("", "MOV 42, R16\nMOV 1, R0\nCALL_PAL ^X83"))]);
    assert_eq!(scratch.mar64(&["--run", "a.mar"]).exits(42).stderr, "");
}

#[test]
fn a_program_that_dies_is_explained_and_leaves_nothing() {
    for (code, signal, name) in [
        ("LDQ R0, 0(R31)", 11, "SIGSEGV"),
        ("STQ R0, (R2)", 11, "SIGSEGV"),
        ("10$: LDA SP, -4096(SP)\nSTQ R0, (SP)\nBR 10$", 11, "SIGSEGV"),
        ("$CALL OTS$DIV_I, ARGS=<#1, #0>", 8, "SIGFPE"),
        (".INSTRUCTION ^X04000000", 4, "SIGILL"),
    ] {
        let scratch = folder(&[("a.mar", &program("", code))]);
        let line = format!("ulimit -S -c hard; TMPDIR=. exec '{}' --run a.mar", env!("CARGO_BIN_EXE_mar64"));
        let run = scratch.tool("bash", &["-c", &line]).exits(128 + signal);
        assert_holds_in_order(&run.stderr, &["the program died of ", name, "-g", "gdb-multiarch"]);
        assert_eq!(scratch.names(), ["a.mar"]);
    }
}

#[test]
fn a_missing_emulator_says_how_to_get_it() {
    let scratch = folder(&[("a.mar", GREETING)]);
    let run =
        |variable, value| Run::of(scratch.mar64_command().args(["--run", "a.mar"]).env(variable, value));
    run("PATH", "nowhere").exits(1).complains_of("apt-get install qemu-user");
    run("MAR64_EMULATOR", "no-such-emulator").exits(1).complains_of("MAR64_EMULATOR");
}

#[test]
fn the_emulator_may_be_any_command() {
    let scratch = folder(&[("a.mar", GREETING), ("wrap", "echo \"$1\"; shift; exec qemu-alpha \"$@\"")]);
    let run =
        Run::of(scratch.mar64_command().args(["--run", "a.mar"]).env("MAR64_EMULATOR", "sh wrap first"));
    assert_eq!(run.succeeds().stdout, "first\nHello from MACRO-64!\n");
}

#[test]
fn gdb_has_the_lines_of_every_source_and_the_vms_register_names() {
    let twice =
        "$ROUTINE TWICE\nADDQ R16, R16, R0\nRET (R26)\n$END_ROUTINE\n.PSECT D, NOEXE\nCOUNT: .LONG -5\n";
    let scratch = folder(&[("a.mar", &program("", "$CALL TWICE, ARGS=<#21>")), ("b.mar", twice)]);
    scratch.mar64(&["--link", "-g", "-o", "program", "a.mar", "b.mar"]).succeeds();
    scratch.write("alpha.gdb", scratch.mar64(&["--gdb-script"]).succeeds().stdout);
    let commands = [
        "set complaints 0",
        "source alpha.gdb",
        "break b.mar:2",
        "continue",
        "print $r16",
        "print $r29 == $gp && $r30 == $sp",
        "print COUNT",
        "backtrace",
        "next",
        "print $r0",
        "registers",
        "continue",
    ];
    let output = session(&scratch, &commands);
    assert!(
        output.contains("exited normally") && !output.contains("Error") && !output.contains("corrupt"),
        "{output}"
    );
    assert_holds_in_order(
        &output,
        &[
            "ADDQ R16, R16, R0",
            "= 21",
            "= 1",
            "= -5",
            "TEST () at a.mar:",
            "RET (R26)",
            "= 42",
            "R0  000000000000002a",
        ],
    );
}
