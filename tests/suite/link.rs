//! The linker, the run-time library and `--run`. `tests/cases/linking` has the rules one by one.

mod command;
mod messages;
mod model;
mod running;
mod runtime;

use crate::support::Scratch;

/// A whole program, which calls the run-time library.
const GREETING: &str = include_str!("../../samples/greeting.mar");

/// A program whose one routine has `data` in its data section and runs `code`. R2 and R3 are the bases
/// of the linkage and the data, R4 to R6 are free, and the frame has 64 bytes from `$RSA_END` on.
fn program(data: &str, code: &str) -> String {
    format!(
        "$ROUTINE TEST, KIND=STACK, SAVED_REGS=<R2,R3,R4,R5,R6>, DATA_SECTION_POINTER=TRUE, SIZE=$RSA_END+64
        $DATA_SECTION\n{data}
        $CODE_SECTION
        MOV R27, R2\n.BASE R2, $LS\nLDQ R3, $DP\n.BASE R3, $DS\n{code}
        MOV 1, R0\n$RETURN\n$END_ROUTINE TEST\n.END TEST\n"
    )
}

/// A folder with these files in it.
fn folder(files: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::new();
    for (name, text) in files {
        scratch.write(name, text);
    }
    scratch
}
