//! `$CALL` against a model, on seeded random calls run under QEMU.
//!
//! Before each call every register gets a known value. The callee writes out all registers and the
//! stack, which must hold the arguments as they stood before the call, and little else that is new.

mod generate;
mod model;

use std::fmt::Write;

use crate::support::Scratch;
use model::{Call, LINKAGE, MEMORY, Snapshot};

const CALLS_IN_A_PROGRAM: usize = 60;

/// PROBE writes a [`Snapshot`]. It finds room for the registers without touching one.
const PROBE: &str = "
        $ROUTINE PROBE, ENTRY=PROBE_CODE
        LDA     SP, -512(SP)
N = 0
        .REPEAT 32
        STQ     R%INTEGER(N), 8*N(SP)
        STT     F%INTEGER(N), 8*N+256(SP)
N = N+1
        .ENDR
        LDA     R0, 512(SP)
        STQ     R0, 8*30(SP)
        MOV     1, R16
        MOV     SP, R17
        MOV     SNAPSHOT_SIZE, R18
        MOV     4, R0
        CALL_PAL ^X83
        LDQ     R26, 8*26(SP)
        LDA     SP, 512(SP)
        RET     (R26)
        $END_ROUTINE
";

/// Loads all registers from 64 values, which lie in the code and are reached through R28.
const LOAD_ALL: &str = "
        .MACRO  LOAD_ALL VALUES
        .IIF NE .-$CS&4, 4, NOP
        BR      R28, .+516
        .QUAD   VALUES
        .IRP    N, <0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,29,30,28>
        LDT     F'N, 8*N+256(R28)
        LDQ     R'N, 8*N(R28)
        .ENDR
        .ENDM
";

fn list(values: &[u64]) -> String {
    values.iter().map(u64::to_string).collect::<Vec<_>>().join(",")
}

fn program(memory: &[u64], calls: &[Call]) -> String {
    let mut text = format!(
        "SNAPSHOT_SIZE = {}\n{LOAD_ALL}\n\
         .PSECT MEMORY, NOEXE, OCTA\n.BLKB {}\nEARLIER: .QUAD {}\n\
         $ROUTINE MAIN, KIND=STACK, CODE_SECTION=<CODE,MIX,OCTA>, LINKAGE_SECTION=<LINKAGE,NOEXE,OCTA>\n",
        Snapshot::SIZE,
        model::STACK_ROOM,
        list(memory),
    );
    for call in calls {
        let values = list(&[call.integers, call.floats].concat());
        writeln!(text, "LOAD_ALL <{values}>\n{call}BSR R26, PROBE_CODE").unwrap();
    }
    text + "CLR R16\nMOV 1, R0\nCALL_PAL ^X83\n$END_ROUTINE\n" + PROBE + "LATER = EARLIER\n.END MAIN\n"
}

/// What the callee saw of each call, and then what was left after it.
fn run(source: &str) -> Vec<Snapshot> {
    let scratch = Scratch::new();
    scratch.write("calls.mar", source).mar64(&["-Werror", "calls.mar"]).succeeds();
    let memory = format!("--section-start=MEMORY={:#x}", MEMORY - model::STACK_ROOM);
    scratch.link(&[&memory, &format!("--section-start=LINKAGE={LINKAGE:#x}"), "calls.o"]).succeeds();
    let output = scratch.command("qemu-alpha").arg("./program").output().expect("qemu-alpha");
    assert!(output.status.success(), "the program failed: {}", output.status);
    output.stdout.chunks(Snapshot::SIZE).map(Snapshot::parse).collect()
}

fn check(seed: u64) {
    let mut random = fastrand::Rng::with_seed(seed);
    let memory: Vec<u64> = (0..model::MEMORY_SIZE / 8).map(|_| random.u64(..)).collect();
    let calls: Vec<Call> = (0..CALLS_IN_A_PROGRAM).map(|_| generate::call(&mut random)).collect();
    let snapshots = run(&program(&memory, &calls));
    assert_eq!(snapshots.len(), 2 * calls.len(), "seed {seed}");
    for (call, seen) in calls.iter().zip(snapshots.chunks(2)) {
        let faults = call.faults(&memory, &seen[0], &seen[1]);
        assert!(faults.is_empty(), "seed {seed}:\n{call}{}", faults.join("\n"));
    }
}

#[test]
fn every_operand_is_read_as_it_stood_before_the_call() {
    (0..12).for_each(check);
}
