//! gdb on a program assembled with `-g`, running under QEMU.

use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::Duration;

use crate::support::{Run, Scratch};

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
    let scratch = Scratch::new();
    scratch.write("twice.mar", SOURCE).mar64(&["-g", "twice.mar"]).succeeds();
    scratch.link(&["twice.o"]).succeeds();

    let _target = Target::start(&scratch);
    let mut gdb = scratch.command("gdb-multiarch");
    gdb.args(["-nx", "-batch", "program", "-ex", "target remote gdb.socket"]);
    let run = Run::of(gdb.args(commands.iter().flat_map(|command| ["-ex", command])));

    let mut rest = run.stdout.as_str();
    for piece in pieces {
        let Some((_, after)) = rest.split_once(piece) else {
            panic!("gdb did not go on to show {piece:?}:\n{}{}", run.stdout, run.stderr);
        };
        rest = after;
    }
}

#[test]
fn stops_at_a_source_line_and_names_its_routine() {
    session_shows(
        &["break twice.mar:4", "continue", "print/d $t0", "continue"],
        &["Breakpoint 1, TWICE", "twice.mar:4", "MOV     R1, R0", "= 42", "exited normally"],
    );
}

#[test]
fn steps_line_by_line_and_back_into_the_caller() {
    session_shows(
        &["break twice.mar:3", "continue", "step", "step", "stepi"],
        &["; line 3", "; line 4", "; line 5", "OUTER", "; line 11"],
    );
}

#[test]
fn prints_data_by_its_label() {
    session_shows(
        &["break twice.mar:3", "continue", "print COUNT", "print RATIO", "print WORDS"],
        &["= -5", "= 2.5", "= \"two words\""],
    );
}

#[test]
fn a_macro_call_is_one_line() {
    session_shows(
        &["break twice.mar:10", "continue", "next", "print/d $v0"],
        &["Breakpoint 1, OUTER", "; line 10", "; line 11", "= 42"],
    );
}
