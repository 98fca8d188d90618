//! The whole text of the advice on habits from other assemblers, and that what it recommends assembles.

use mar64::DiagnosticStyle;

use crate::support::{Scratch, assemble, codes, messages};

/// The words of the one message that `statement` gets, and then each line of help.
#[track_caller]
fn told(statement: &str) -> Vec<String> {
    let assembly = assemble(format!(".PSECT BOTH, MIX\n {statement}\n"));
    let [diagnostic] = assembly.diagnostics() else {
        panic!("{statement} should get one message:\n{}", messages(&assembly, DiagnosticStyle::Short))
    };
    let rich = messages(&assembly, DiagnosticStyle::Rich);
    let help = rich.lines().filter_map(|line| Some(line.split_once("= help: ")?.1));
    [diagnostic.message()].into_iter().chain(help).map(String::from).collect()
}

#[track_caller]
fn assert_unknown(rows: &[(&str, &str)]) {
    for &(statement, help) in rows {
        let operator = statement.split(' ').next().unwrap();
        assert_eq!(
            told(statement),
            [&format!("`{operator}` is not an instruction, a directive or a macro"), help]
        );
    }
}

#[test]
fn arithmetic_without_a_size_is_told_the_sizes_of_its_registers() {
    assert_unknown(&[
        ("ADD R1, R2, R3", "write `ADDQ` for 64 bits, or `ADDL` for 32"),
        ("sub r1, #1, r1", "write `SUBQ` for 64 bits, or `SUBL` for 32"),
        ("MUL COUNT, R2, R3", "write `MULQ` for 64 bits, or `MULL` for 32"),
        ("ADD F1, F2, F3", "write `ADDT` for an IEEE double, or `ADDS` for a single"),
        ("DIV F1, F2, F3", "write `DIVT` for an IEEE double, or `DIVS` for a single"),
        ("DIV R1, R2, R3", "the Alpha has no integer division: call a routine, or use floating point"),
    ]);
}

#[test]
fn a_missing_comparison_or_branch_is_told_how_the_alpha_makes_it() {
    assert_unknown(&[
        (
            "CMPNE R1, R2, R3",
            "write `CMPEQ`, and test for 0 with `BEQ` or `CMOVEQ`; `XOR Rc, #1, Rc` inverts the result",
        ),
        (
            "CMPGT R1, R2, R3",
            "swap the operands of `CMPLT`: A > B is `CMPLT B, A, Rc`; if B is a literal, test `CMPLE A, B, Rc` for 0",
        ),
        (
            "CMPUGE R1, R2, R3",
            "swap the operands of `CMPULE`: A >= B is `CMPULE B, A, Rc`; if B is a literal, test `CMPULT A, B, Rc` for 0",
        ),
        ("CMPGT F1, F2, F3", "swap the operands of `CMPTLT`: A > B is `CMPTLT B, A, Fc`"),
        ("BLTU R1, R2, DONE", "compare first: `CMPULT A, B, Rc`, and then `BNE Rc, label`"),
        ("BGTU R1, R2, DONE", "compare first: `CMPULE A, B, Rc`, and then `BEQ Rc, label`"),
    ]);
}

/// Runs each recipe for a comparison, as the advice spells it, on pairs that tell signed from unsigned.
#[test]
fn the_recipes_for_comparisons_compute_what_was_asked_for() {
    type Relation = fn(i64, i64) -> bool;
    let relations: [(&str, Relation); 8] = [
        ("CMPGT", |a, b| a > b),
        ("CMPGE", |a, b| a >= b),
        ("CMPUGT", |a, b| a as u64 > b as u64),
        ("CMPUGE", |a, b| a as u64 >= b as u64),
        ("BLTU", |a, b| (a as u64) < b as u64),
        ("BLEU", |a, b| a as u64 <= b as u64),
        ("BGTU", |a, b| a as u64 > b as u64),
        ("BGEU", |a, b| a as u64 >= b as u64),
    ];
    let mut program = String::from(".PSECT CODE, NOWRT\nSTART:\n");
    for (index, (operator, holds)) in relations.into_iter().enumerate() {
        let help = &told(&format!("{operator} R1, R2, R3"))[1];
        let quoted: Vec<&str> =
            help.split('`').skip(1).step_by(2).filter(|text| text.contains(',')).collect();
        let recipes = match quoted[..] {
            [compare, branch] if operator.starts_with('B') => vec![(compare, branch)],
            [swapped, inverted] => vec![(swapped, "BNE Rc, label"), (inverted, "BEQ Rc, label")],
            _ => panic!("{help}"),
        };
        for (compare, branch) in recipes {
            for (a, b) in [(1, 2), (2, 2), (2, 1), (-1, 1), (1, -1)] {
                let compare = compare.replace(" A,", " R1,").replace(" B,", " R2,").replace("Rc", "R3");
                let (target, otherwise) = if holds(a, b) { (".+8", "BR EXIT") } else { ("EXIT", "NOP") };
                let branch = branch.replace("Rc", "R3").replace("label", target);
                program += &format!(
                    "MOV {}, R16\nMOV {a}, R1\nMOV {b}, R2\n{compare}\n{branch}\n{otherwise}\n",
                    index + 1
                );
            }
        }
    }
    let scratch = Scratch::new();
    scratch.write("a.mar", program + "CLR R16\nEXIT: MOV 1, R0\nCALL_PAL ^X83\n.END START\n");
    scratch.mar64(&["a.mar"]).succeeds();
    scratch.link_and_run(&["a.o"]).exits(0);
}

#[test]
fn a_directive_of_gnu_as_is_told_its_counterpart() {
    assert_unknown(&[
        (".int 1", "write `.LONG`, which has 32 bits"),
        (".short 1", "write `.WORD`, which has 16 bits"),
        (
            ".balign 8",
            "write `.ALIGN QUAD` for 8 bytes; a number after `.ALIGN` is a power of two, so that is `.ALIGN 3`",
        ),
        (
            ".balign 16",
            "write `.ALIGN OCTA` for 16 bytes; a number after `.ALIGN` is a power of two, so that is `.ALIGN 4`",
        ),
        (".balign 64", "write `.ALIGN 6` for 64 bytes: a number after `.ALIGN` is a power of two"),
        (
            ".comm buffer, 64",
            "reserve it in a psect that modules share: `.PSECT NAME, NOEXE, OVR, GBL`, and then `.BLKB size`",
        ),
        (
            ".fill 8, 1, 0",
            "`.BLKB count` gives zeros; for another value, put a `.BYTE` between `.REPEAT count` and `.ENDR`",
        ),
        (".globl main", "a label is global if it has two colons, and a symbol if it is assigned with `==`"),
        (".cfi_startproc", "`$ROUTINE` describes a routine's frame: leave the line out"),
        (
            "ldgp gp, 0(pv)",
            "there is no global pointer: R27 holds a routine's descriptor, and `.BASE R27, $LS` reaches its linkage section",
        ),
    ]);
    assert_eq!(
        told(".global main"),
        [
            "`.GLOBAL` is a directive of VAX MACRO only, and is skipped: it exports nothing",
            "a label is global if it has two colons, and a symbol if it is assigned with `==`"
        ]
    );
}

#[test]
fn a_system_macro_is_told_how_to_bring_starlet() {
    let help = "if it is one of VMS's system macros, copy `SYS$LIBRARY:STARLET.MLB` from VMS, or `LIB.MLB` for the kernel's, and name it with `--library`";
    assert_unknown(&[("$JPIDEF", help), ("$QIOW_S CHAN=1", help), ("$FABDEF GLOBAL", help), ("$RAB", help)]);
}

#[test]
fn a_system_symbol_is_told_the_macro_that_defines_it() {
    for (symbol, definer) in
        [("SS$_NORMAL", "$SSDEF"), ("IO$_READVBLK", "$IODEF"), ("STS$K_ERROR", "$STSDEF")]
    {
        let statement = format!("MOV {symbol}, R0");
        assert_eq!(told(&statement)[1..], [format!("`{definer}` defines the common symbols of this kind")]);
        assert!(assemble(format!("{definer}\n.PSECT CODE\n{statement}\n")).succeeded(), "{symbol}");
    }
}

#[test]
fn a_slip_with_the_calling_macros_is_told_what_was_left_out() {
    let in_routine = |body: &str| {
        told(&format!("$ROUTINE F, KIND=STACK\n.BASE R27, $LS\n{body}\n$CODE_SECTION\n$END_ROUTINE"))
    };
    assert_eq!(
        in_routine("LDQ R0, $DP")[1..],
        ["`$ROUTINE` defines `$DP` if it is given `DATA_SECTION_POINTER=TRUE`"]
    );
    assert_eq!(
        in_routine("$DATA_SECTION\n$RETURN"),
        [
            "`$RETURN` needs a psect that takes code, and `$DATA$` holds only data",
            "write `$CODE_SECTION` ahead of the code"
        ]
    );
}

#[test]
fn an_addressing_mode_of_the_vax_is_told_the_same_in_any_place() {
    assert_eq!(told("MOV (SP)+, R0"), told("LDQ R0, (SP)+"));
    assert!(!told("MOV (SP)+, R0").concat().contains("angle brackets"));
}

#[test]
fn the_nearest_spelling_is_of_the_same_kind() {
    for (statement, suggestion) in [
        ("ADDX R1, R2, R3", Some("ADDL")),
        ("ADDX F1, F2, F3", Some("ADDF")),
        ("LDX R1, (R2)", Some("LDA")),
        ("QUAD 1", Some(".QUAD")),
        ("SSDEF", Some("$SSDEF")),
        (".LDQX 1", None),
        ("XWORD 1", None),
        ("CPYSX R1, R2, R3", None),
    ] {
        let told = told(statement);
        let found = told[1].strip_prefix("did you mean `").and_then(|rest| rest.strip_suffix("`?"));
        assert_eq!(found, suggestion, "{statement}");
    }
}

#[test]
fn a_label_without_its_colon_is_not_taken_for_a_foreign_operator() {
    assert_unknown(&[("STORE STQ R1, (R2)", "if it is a label, write `STORE:`")]);
}

#[test]
fn an_address_outside_a_load_or_a_store_is_told_which_to_use() {
    for (statement, address, operator, help) in [
        ("MOV (R1), R2", "(R1)", "MOV", "load it: `LDQ R2, (R1)`"),
        ("MOV R2, 8(SP)", "8(SP)", "MOV", "store it: `STQ R2, 8(SP)`"),
        ("STQ 8(SP), R2", "8(SP)", "STQ", "the address comes last: `STQ R2, 8(SP)`"),
        ("FMOV (R1), F2", "(R1)", "FMOV", "load it: `LDT F2, (R1)`"),
        (
            "ADDQ R1, 8(R2), R3",
            "8(R2)",
            "ADDQ",
            "only a load or a store reaches memory, and its address comes last, as in `LDQ R1, 8(R2)`",
        ),
    ] {
        let text = format!("`{address}` is an address in memory, which `{operator}` cannot take here");
        assert_eq!(told(statement), [&text, help]);
    }
}

#[test]
fn registers_of_the_other_bank_are_told_their_mnemonic() {
    assert_eq!(told("MOV F1, F2")[1..], ["for floating registers, write `FMOV`"]);
    assert_eq!(told("LDT R1, 8(R2)")[1..], ["for integer registers, write `LDQ`"]);
    assert_eq!(told("ADDQ R1, F2, R3"), ["expected an integer register, but `F2` is of the other kind"]);
}

#[test]
fn a_branch_of_another_machine_is_told_what_the_alpha_tests() {
    let help = "a branch compares one register with zero; to compare two, put `CMPEQ`, `CMPLT` or `CMPLE` ahead of it";
    assert_eq!(told("BEQ R1, R2, .")[1..], ["write `BEQ Ra, label`", help]);
    assert_eq!(told("BNE .")[1..], ["write `BNE Ra, label`", help]);
    assert_eq!(
        told("BSR .")[1..],
        ["write `BSR Ra, label`", "Ra receives the return address; by convention it is R26"]
    );
}

#[test]
fn the_psect_that_is_recommended_for_code_links_without_a_warning() {
    let rich = messages(&assemble("NOP\n"), DiagnosticStyle::Rich);
    let psect = rich.split('`').find(|quoted| quoted.starts_with(".PSECT")).unwrap();
    let scratch = Scratch::new();
    scratch.write("a.mar", format!("{psect}\nSTART: RET\n.END START\n"));
    scratch.mar64(&["a.mar"]).succeeds();
    assert_eq!(scratch.link(&["a.o"]).succeeds().stderr, "");
}

#[test]
fn a_file_for_another_assembler_gets_one_message() {
    for source in [
        ".PSECT CODE\n.ENTRY MAIN, ^M<>\nMOVL #1, R0\nPUSHL R0\nRET\n",
        ".text\n.globl main\nmain: ldgp $29, 0($27)\naddq $1, $2, $3\n",
    ] {
        assert_eq!(codes(&assemble(source)), ["FOREIGN"], "{source}");
    }
}
