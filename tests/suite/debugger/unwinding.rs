//! Backtraces through routines and bridges.

use super::{linked, session};
use crate::support::object_file::Place;
use crate::support::{Scratch, assert_holds_in_order};

const ROUTINES: &str = "\
        $ROUTINE LEAF
        MOV     1, R0
        RET     (R26)
        $END_ROUTINE LEAF

        $ROUTINE IN_REGISTERS, KIND=REGISTER, SAVE_FP=R22
        MOV     1, R0
        $RETURN
        $END_ROUTINE IN_REGISTERS

        $ROUTINE HUGE, KIND=STACK, SIZE=40000, SAVED_REGS=<R2, F2>
        MOV     R27, R2
        .BASE   R2, $LS
        $CALL   LEAF
        $CALL   IN_REGISTERS
        $RETURN
        $END_ROUTINE HUGE

        $ROUTINE GROWS, KIND=STACK, SAVED_REGS=<R2>
        MOV     R27, R2
        .BASE   R2, $LS
        SUBQ    SP, #32, SP
        $CALL   HUGE, ARGS=<1/A, 2/A, 3/A, 4/A, 5/A, 6/A, 7/A>  ; seven arguments
        ADDQ    SP, #32, SP                                     ; after the call
        $RETURN
        $END_ROUTINE GROWS
";

fn with_outer_routine() -> Scratch {
    linked(&format!(
        "{ROUTINES}$ROUTINE OUTER, KIND=STACK, SAVED_REGS=<R2>\n.BASE R27, $LS\nMOV 77, R2\n$CALL GROWS\n$RETURN\n$END_ROUTINE\n.END OUTER"
    ))
}

/// The functions in a backtrace from each instruction, from the first of `callee` until it returns.
fn backtraces(scratch: &Scratch, callee: &str, more_commands: &str) -> (Vec<String>, String) {
    scratch.write(
        "walk.gdb",
        format!("break *{callee}\ncontinue\nset $back = $ra\nwhile $pc != $back\necho @\\n\nbacktrace\n{more_commands}\nstepi\nend\nkill"),
    );
    let shown = session(scratch, &["source walk.gdb"]);
    let function =
        |frame: &str| Some(frame.strip_prefix('#')?.split(" (").next()?.rsplit(' ').next()?.to_owned());
    let trace = |step: &str| step.lines().filter_map(function).collect::<Vec<_>>().join(" ");
    (shown.split('@').skip(1).map(trace).collect(), shown)
}

#[test]
fn every_instruction_of_a_routine_has_its_whole_backtrace() {
    let (mut traces, shown) = backtraces(&with_outer_routine(), "GROWS", "");
    traces.dedup();
    let (grows, huge) = ("GROWS OUTER main", "HUGE GROWS OUTER main");
    let expected = [grows, huge, &format!("LEAF {huge}"), huge, &format!("IN_REGISTERS {huge}"), huge, grows];
    assert_eq!(traces, expected, "{shown}");
}

#[test]
fn a_callers_saved_register_is_found_from_every_instruction() {
    let (traces, shown) =
        backtraces(&with_outer_routine(), "GROWS", "select-frame function OUTER\nprint/d $t1");
    assert!(traces.len() > 40, "{shown}");
    assert_eq!(shown.matches(" = 77\n").count(), traces.len(), "{shown}");
}

#[test]
fn next_steps_over_a_call_with_arguments_on_the_stack() {
    let shown = session(&with_outer_routine(), &["break test.mar:23", "continue", "next"]);
    assert_holds_in_order(&shown, &["; seven arguments", "; after the call"]);
}

#[test]
fn a_backtrace_crosses_the_bridges_to_and_from_c() {
    let source = "
        $C_IMPORT INNER
        $C_EXPORT MIDDLE, ARGS=1
        $ROUTINE MIDDLE, KIND=STACK
        .BASE   R27, $LS
        $CALL   INNER, LOCAL=TRUE, ARGS=<R16>
        $RETURN
        $END_ROUTINE MIDDLE";
    let scratch = Scratch::new();
    scratch.write("test.mar", source).mar64(&["-g", "test.mar"]).succeeds();
    scratch.write(
        "main.c",
        "long middle(long); long inner(long n) { return n; } int main(void) { return middle(0); }",
    );
    // Without `-O1`, gcc's own table is wrong in the epilogue of `inner`.
    let link = ["-g", "-O1", "-static", "-Wl,--no-relax", "-o", "program", "main.c", "test.o"];
    scratch.tool("alpha-linux-gnu-gcc", &link).succeeds();

    let elf = scratch.read_elf("test.o");
    let bridge = elf.symbol("middle");
    let Place::Section(section, start) = &bridge.place else { panic!("{bridge:?} is in no section") };
    assert_eq!((bridge.kind, start + bridge.size), (object::SymbolKind::Text, elf.section(section).size));

    let (mut traces, shown) = backtraces(&scratch, "middle", "");
    traces.dedup();
    let inward =
        ["middle main", "MIDDLE middle main", "INNER MIDDLE middle main", "inner INNER MIDDLE middle main"];
    assert_eq!(traces, [&inward[..], &[inward[2], inward[1], inward[0]]].concat(), "{shown}");
}
