//! What the calling macros become under `-E`, and what they cost.

use std::fmt::Write;

use mar64::{Limit, Limits};

use crate::support::{Scratch, assemble_with, codes, with_limits};

/// The expanded source, which must be plain MACRO-64 that gives the same sections.
#[track_caller]
fn expanded(source: &str) -> String {
    let scratch = Scratch::new();
    scratch.write("source.mar", source).mar64(&["source.mar"]).succeeds();
    let text = scratch.mar64(&["-E", "source.mar"]).succeeds().stdout;
    assert!(!["$.", ".$", "%$"].iter().any(|private| text.contains(private)), "{text}");
    scratch.write("plain.mar", &text).mar64(&["--strict", "-Werror", "plain.mar"]).succeeds();
    assert_eq!(scratch.read_elf("plain.o").allocated(), scratch.read_elf("source.o").allocated(), "{text}");
    text
}

#[test]
fn the_greeting_expands_to_a_page_of_plain_statements() {
    let text = expanded(include_str!("../../samples/greeting.mar"));
    assert!(text.lines().count() <= 80, "{text}");
    assert!(text.contains("\tLDA\tSP, -32(SP)\n") && text.contains("\tJSR\tR26, (R26)\n"), "{text}");
}

#[test]
fn a_temporary_label_that_crosses_blocks_stays_in_reach() {
    let text = expanded(
        "$ROUTINE A\n BR 10$\n$LINKAGE_SECTION\nONE: .QUAD 1\n$CODE_SECTION\n10$: RET (R26)\n$END_ROUTINE\n\
         $ROUTINE B\n10$: BR AGAIN\nAGAIN:\n10$: BR 10$\n$END_ROUTINE\n",
    );
    assert_eq!(text.matches(".ENABLE\tLOCAL_BLOCK").count(), 1, "{text}");
}

#[test]
fn own_prologues_definitions_and_new_instructions_expand_to_plain_statements() {
    expanded(
        "$DSCDEF\n$OPDEF LDQ, MEMORY, ^X1B\n$OPDEF WHOLE, <CUSTOM=LITERAL>, <0:31=%OP1>\n\
         $ROUTINE A, KIND=STACK, STANDARD_PROLOGUE=FALSE\n LDA SP, -$SIZE(SP)\n$END_PROLOGUE\n\
         .BASE R2, $LS\n LDQ R1, LATER\n WHOLE OUTSIDE\n$CALL F, ARGS=<LATER, #DSC$A_POINTER>\n$CALL F\n$RETURN\n\
         $LINKAGE_SECTION\nLATER: .QUAD 0\n.PACKED 12\n$END_ROUTINE\n",
    );
}

/// A hundredth of 200,000 routines, under a hundredth of the limits.
#[test]
fn the_default_limits_leave_room_for_200_000_routines() {
    let mut source = String::new();
    for n in 0..2000 {
        writeln!(
            source,
            "$ROUTINE P{n}, KIND=STACK, SAVED_REGS=<R2,R3>\n MOV R27, R2\n.BASE R2, $LS\n\
             $CALL FIRST, ARGS=<R17, 8(R16)/L>\n$CALL P{n}, ARGS=<R0, #1>\n$RETURN\n$END_ROUTINE"
        )
        .unwrap();
    }
    let scaled = Limit::all().iter().filter(|limit| ["expansion", "memory"].contains(&limit.name()));
    let limits: Vec<_> = scaled.map(|&limit| (limit.name(), Limits::default().get(limit) / 100)).collect();
    assert_eq!(limits.len(), 2);
    assert_eq!(codes(&assemble_with(source, &with_limits(&limits), &[])), [""; 0]);
}
