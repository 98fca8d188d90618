//! gdb on a program assembled with `-g`, running under QEMU.

mod unwinding;

use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::Duration;

use crate::support::{Run, Scratch, assert_holds_in_order};

const SOURCE: &str = "\
; Doubles 21.
        $ROUTINE TWICE
        ADDQ    R16, R16, R1            ; line 3
        MOV     R1, R0                  ; line 4
        RET     (R26)                   ; line 5
        $END_ROUTINE TWICE

        $ROUTINE OUTER, KIND=STACK
        .BASE   R27, $LS
        $CALL   TWICE, ARGS=<21/A>      ; line 10
        SUBQ    R0, 41, R0              ; line 11
        $RETURN
        $END_ROUTINE OUTER
        .PSECT  DATA, NOEXE
COUNT:  .LONG   -5
RATIO:: .T_FLOATING 2.5
WORDS:  .ASCIZ  \"two words\"
        .END    OUTER
";

/// QEMU, waiting for gdb on a socket in the scratch folder. It does not outlive the test.
struct Target(Child);

impl Target {
    fn start(scratch: &Scratch) -> Target {
        let mut command = scratch.command("qemu-alpha");
        command.args(["-g", "gdb.socket", "./program"]).stdout(Stdio::null()).stderr(Stdio::null());
        let mut target = Target(command.spawn().expect("qemu-alpha, from Debian's qemu-user"));
        while !scratch.has("gdb.socket") {
            assert_eq!(target.0.try_wait().unwrap(), None, "QEMU ended before it listened");
            sleep(Duration::from_millis(10));
        }
        target
    }
}

impl Drop for Target {
    fn drop(&mut self) {
        // It has usually ended by itself.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Runs gdb's `commands` on [`SOURCE`], and insists on these pieces of output, in order.
#[track_caller]
fn session_shows(commands: &[&str], pieces: &[&str]) {
    shows(SOURCE, commands, pieces);
}

/// The same for any source. gdb must find no fault in its DWARF.
#[track_caller]
fn shows(source: &str, commands: &[&str], pieces: &[&str]) {
    let shown = session(&linked(source), commands);
    assert_holds_in_order(&shown, pieces);
    assert!(!shown.contains("During symbol reading"), "{shown}");
}

/// A folder where `source`, as `test.mar`, has been made into `program`.
#[track_caller]
fn linked(source: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("test.mar", source).mar64(&["-g", "test.mar"]).succeeds();
    scratch.link(&["test.o"]).succeeds();
    scratch
}

/// What gdb prints for `commands`. Its complaints about the DWARF come last.
#[track_caller]
pub(crate) fn session(scratch: &Scratch, commands: &[&str]) -> String {
    let _target = Target::start(scratch);
    let mut gdb = scratch.command("gdb-multiarch");
    gdb.args(["-nx", "-batch", "-iex", "set complaints 10", "program", "-ex", "target remote gdb.socket"]);
    let run = Run::of(gdb.args(commands.iter().flat_map(|command| ["-ex", command])));
    run.stdout + &run.stderr
}

#[test]
fn stops_at_a_source_line_and_names_its_routine() {
    session_shows(
        &["break test.mar:4", "continue", "print/d $t0", "continue"],
        &["Breakpoint 1, TWICE", "test.mar:4", "MOV     R1, R0", "= 42", "exited normally"],
    );
}

#[test]
fn steps_line_by_line_and_back_into_the_caller() {
    session_shows(
        &["break test.mar:3", "continue", "step", "step", "stepi"],
        &["; line 3", "; line 4", "; line 5", "OUTER", "; line 11"],
    );
}

#[test]
fn prints_data_by_its_label() {
    session_shows(
        &["break test.mar:3", "continue", "print COUNT", "print RATIO", "print WORDS"],
        &["= -5", "= 2.5", "= \"two words\""],
    );
}

#[test]
fn a_macro_call_is_one_line() {
    session_shows(
        &["break test.mar:10", "continue", "next", "print/d $v0"],
        &["Breakpoint 1, OUTER", "; line 10", "; line 11", "= 42"],
    );
}

#[test]
fn code_outside_any_procedure_has_lines() {
    let source = ".PSECT C, NOWRT\nGO: NOP\nMOV 1, R0 ; line 3\nRET ; line 4\n.END GO";
    shows(
        source,
        &["break test.mar:3", "continue", "next", "continue"],
        &["Breakpoint 1, ", "; line 3", "; line 4", "exited normally"],
    );
}

#[test]
fn code_in_a_mixed_psect_has_lines_in_whatever_order_it_was_stored() {
    let source = ".PSECT C, MIX, NOWRT
         GO: BR LATE ; line 2
         . = GO + 64
         LATE: .LONG ^X47E03400 ; line 4
         BR EARLY ; line 5
         . = GO + 32
         EARLY: NOP ; replaced
         . = EARLY
         RET ; line 9
         .END GO";
    shows(
        source,
        &["break *GO", "continue", "stepi", "stepi", "stepi", "continue"],
        &["; line 2", "; line 4", "; line 5", "; line 9", "exited normally"],
    );
}
