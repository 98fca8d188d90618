//! Every mnemonic and qualifier, held against GNU as.
//!
//! The tables are the Alpha architecture's, written apart from the assembler's own.

use std::collections::BTreeSet;

use fastrand::Rng;
use mar64::{Cpu, Options};

use crate::support::{Scratch, assemble_with, elf_of, with_limits};

/// Operand shapes, and the mnemonics that take each. See [`operands`] for the letters.
const PLAIN: &[(&[&str], &str)] = &[
    (&["R,d(R)"], "LDA LDAH LDQ_U STQ_U LDL LDQ LDL_L LDQ_L STL STQ STL_C STQ_C LDBU LDWU STW STB"),
    (&["F,d(R)"], "LDF LDG LDS LDT STF STG STS STT"),
    (&["R,t"], "BR BSR BLBC BEQ BLT BLE BLBS BNE BGE BGT"),
    (&["F,t"], "FBEQ FBLT FBLE FBNE FBGE FBGT"),
    (&["t"], "BR"),
    (&["R,(R)"], "JMP JSR"),
    (&["R,(R),0"], "JMP JSR RET JSR_COROUTINE"),
    (&["(R)"], "FETCH FETCH_M ECB WH64 WH64EN"),
    (&["R"], "RPCC IMPLVER CLR"),
    (&[""], "NOP FNOP UNOP HALT DRAINA BPT BUGCHK CHMK IMB GENTRAP"),
    (&["p"], "CALL_PAL PAL19 PAL1B PAL1D PAL1E PAL1F"),
    (
        &["R,R,R", "R,l,R"],
        "ADDL S4ADDL SUBL S4SUBL CMPBGE S8ADDL S8SUBL CMPULT ADDQ S4ADDQ SUBQ S4SUBQ CMPEQ S8ADDQ S8SUBQ
         CMPULE ADDL/V SUBL/V CMPLT ADDQ/V SUBQ/V CMPLE
         AND BIC CMOVLBS CMOVLBC BIS CMOVEQ CMOVNE ORNOT XOR CMOVLT CMOVGE EQV CMOVLE CMOVGT OR ANDNOT XORNOT
         MSKBL EXTBL INSBL MSKWL EXTWL INSWL MSKLL EXTLL INSLL ZAP ZAPNOT MSKQL SRL EXTQL SLL INSQL SRA
         MSKWH INSWH EXTWH MSKLH INSLH EXTLH MSKQH INSQH EXTQH MULL MULQ UMULH MULL/V MULQ/V
         MINSB8 MINSW4 MINUB8 MINUW4 MAXUB8 MAXUW4 MAXSB8 MAXSW4",
    ),
    (&["R,R", "l,R"], "AMASK MOV NOT SEXTL NEGL NEGQ NEGL/V NEGQ/V"),
    (&["R,R"], "SEXTB SEXTW CTPOP CTLZ CTTZ UNPKBW UNPKBL PKWB PKLB"),
    (&["R,R,R"], "PERR"),
    (&["F,R"], "FTOIT FTOIS"),
];

/// Floating instructions: shape, mnemonics, trap qualifiers, rounding qualifiers.
const FLOATING: &[(&str, &str, &str, &str)] = &[
    ("F,F,F", "ADDF SUBF MULF DIVF ADDG SUBG MULG DIVG", "U S SU", "C"),
    ("F,F", "CVTDG CVTGF CVTGD SQRTF SQRTG", "U S SU", "C"),
    ("F,F", "CVTGQ", "V S SV", "C"),
    ("F,F", "CVTQF CVTQG", "", "C"),
    ("F,F,F", "CMPGEQ CMPGLT CMPGLE", "S", ""),
    ("F,F,F", "ADDS SUBS MULS DIVS ADDT SUBT MULT DIVT", "U SU SUI", "C M D"),
    ("F,F", "CVTTS SQRTS SQRTT", "U SU SUI", "C M D"),
    ("F,F", "CVTTQ", "V SV SVI", "C M D"),
    ("F,F", "CVTQS CVTQT", "SUI", "C M D"),
    ("F,F", "CVTST NEGF NEGG", "S", ""),
    ("F,F,F", "CMPTUN CMPTEQ CMPTLT CMPTLE", "SU", ""),
    ("F,F", "CVTQL", "V SV", ""),
    ("F,F", "NEGS NEGT", "SU SUI", ""),
    ("F,F", "CVTLQ FABS FMOV FNEG", "", ""),
    ("F,F,F", "CPYS CPYSN CPYSE FCMOVEQ FCMOVNE FCMOVLT FCMOVGE FCMOVLE FCMOVGT", "", ""),
    ("F", "MT_FPCR MF_FPCR FCLR", "", ""),
    ("R,F", "ITOFS ITOFF ITOFT", "", ""),
];

/// Each instruction is tried with this many sets of random operands.
const DRAWS: usize = 8;

/// An instruction in both syntaxes.
struct Pair {
    ours: String,
    theirs: String,
}

impl Pair {
    fn draw(mnemonic: &str, shape: &str, rng: &mut Rng) -> Pair {
        let operands = operands(shape, rng);
        let theirs = operands.replace('R', "$").replace('F', "$f");
        Pair {
            ours: format!("{mnemonic} {operands}"),
            theirs: format!("{} {theirs}", mnemonic.to_lowercase()),
        }
    }
}

/// Fills in a shape: `R` and `F` registers, `l`iteral, `d`isplacement, branch `t`arget, `p`alcode function.
fn operands(shape: &str, rng: &mut Rng) -> String {
    let fill = |letter| match letter {
        'R' | 'F' => format!("{letter}{}", rng.u8(..32)),
        'l' => rng.u8(..).to_string(),
        'd' => rng.i16(..).to_string(),
        't' => format!(".{:+}", 4 * rng.i32(-1_000_000..1_000_000)),
        'p' => rng.u32(..1 << 26).to_string(),
        _ => letter.to_string(),
    };
    shape.chars().map(fill).collect()
}

/// Each trap part with each rounding part; either may be left out.
fn qualifiers(traps: &str, roundings: &str) -> Vec<String> {
    let choices = |list| [""].into_iter().chain(str::split_whitespace(list));
    choices(traps)
        .flat_map(|trap| choices(roundings).map(move |rounding| format!("{trap}{rounding}")))
        .collect()
}

fn qualified(mnemonic: &str, qualifier: &str) -> String {
    if qualifier.is_empty() { mnemonic.into() } else { format!("{mnemonic}/{qualifier}") }
}

/// Our word for each pair must be GNU's with the bits of `difference` set.
#[track_caller]
fn compare(pairs: &[Pair], difference: u32) {
    let ours: String = pairs.iter().map(|pair| format!("{}\n", pair.ours)).collect();
    let theirs: String = pairs.iter().map(|pair| format!("{}\n", pair.theirs)).collect();
    let scratch = Scratch::new();
    scratch.write("gnu.s", format!(".section CODE,\"ax\"\n.set noat\n.set nomacro\n{theirs}"));
    scratch.tool("alpha-linux-gnu-as", &["-mev6", "-o", "gnu.o", "gnu.s"]).succeeds();
    let expected = scratch.read_elf("gnu.o").section("CODE").longs();
    let found = elf_of(format!(".PSECT CODE, EXE\n{ours}")).section("CODE").longs();

    assert_eq!((found.len(), expected.len()), (pairs.len(), pairs.len()), "one word for each instruction");
    for ((pair, found), expected) in pairs.iter().zip(found).zip(expected) {
        assert_eq!(format!("{found:08X}"), format!("{:08X}", expected | difference), "{}", pair.ours);
    }
}

#[test]
fn integer_memory_and_control_instructions() {
    let mut rng = Rng::with_seed(1);
    let mut pairs = Vec::new();
    for (shapes, mnemonics) in PLAIN {
        for mnemonic in mnemonics.split_whitespace() {
            pairs.extend(shapes.repeat(DRAWS).iter().map(|shape| Pair::draw(mnemonic, shape, &mut rng)));
        }
    }
    compare(&pairs, 0);
}

#[test]
fn floating_instructions_with_every_qualifier() {
    let mut rng = Rng::with_seed(2);
    let mut pairs = Vec::new();
    for (shape, mnemonics, traps, roundings) in FLOATING {
        for mnemonic in mnemonics.split_whitespace() {
            for qualifier in qualifiers(traps, roundings) {
                pairs.extend(
                    (0..DRAWS).map(|_| Pair::draw(&qualified(mnemonic, &qualifier), shape, &mut rng)),
                );
            }
        }
    }
    compare(&pairs, 0);
}

#[test]
fn every_other_set_of_qualifier_letters_is_refused() {
    // In this order, the letters of any set are in their usual spelling.
    let letter_sets = (0..1 << 7).map(|set: u8| {
        let members = "SUVICMD".chars().enumerate().filter(|(bit, _)| set >> bit & 1 == 1);
        members.map(|(_, letter)| letter).collect::<String>()
    });
    let mut rng = Rng::with_seed(3);
    for (shape, mnemonics, traps, roundings) in FLOATING {
        let valid = qualifiers(traps, roundings);
        for mnemonic in mnemonics.split_whitespace() {
            let lines: Vec<String> = (letter_sets.clone().filter(|letters| !valid.contains(letters)))
                .map(|letters| Pair::draw(&qualified(mnemonic, &letters), shape, &mut rng).ours)
                .collect();
            let source = format!(".PSECT CODE, EXE\n{}\n", lines.join("\n"));
            let assembly = assemble_with(source, &with_limits(&[("messages", 1000)]), &[]);
            let refused: BTreeSet<u32> =
                assembly.diagnostics().iter().map(|error| error.location().unwrap().line).collect();
            for (line, number) in lines.iter().zip(2..) {
                assert!(refused.contains(&number), "{line} is accepted");
            }
        }
    }
}

#[test]
fn register_fields_that_gnu_leaves_zero_hold_31() {
    let (ra, rb) = (31 << 21, 31 << 16);
    let mut rng = Rng::with_seed(4);
    compare(&["MB", "WMB", "TRAPB", "EXCB"].map(|mnemonic| Pair::draw(mnemonic, "", &mut rng)), ra | rb);
    compare(&["RC", "RS"].map(|mnemonic| Pair::draw(mnemonic, "R", &mut rng)), rb);
}

#[test]
fn a_return_has_hint_1_where_gnu_has_0() {
    compare(&[Pair { ours: "RET R31,(R9)".into(), theirs: "ret $31,($9)".into() }], 1);
}

#[test]
fn other_spellings_of_the_same_word() {
    let pairs = [
        ("JMP R1,(R2),5", "jmp $1,($2),20"),
        ("JSR R26,R27,100", "jsr $26,($27),400"),
        ("JMP (R2)", "jmp $31,($2)"),
        ("RET R5", "ret $31,($5),1"),
        ("JSR_COROUTINE R1,(R2)", "jcr $1,($2),0"),
        ("RPCC R1,(R2)", "rpcc $1,$2"),
        ("FETCH 0(R2)", "fetch ($2)"),
        ("MOV 1000,R1", "lda $1,1000($31)"),
        ("LDA R1,^XFFFF(R2)", "lda $1,-1($2)"),
        ("RESPAL1B 77", "pal1b 77"),
    ];
    compare(&pairs.map(|(ours, theirs)| Pair { ours: ours.into(), theirs: theirs.into() }), 0);
}

#[test]
fn each_processor_refuses_what_gnu_refuses_for_it() {
    let mut rng = Rng::with_seed(5);
    let plain = PLAIN.iter().map(|&(shapes, mnemonics)| (shapes[0], mnemonics));
    let rows = plain.chain(FLOATING.iter().map(|&(shape, mnemonics, ..)| (shape, mnemonics)));
    let shapes = rows
        .flat_map(|(shape, mnemonics)| mnemonics.split_whitespace().map(move |mnemonic| (mnemonic, shape)));
    let pairs: Vec<Pair> = shapes.map(|(mnemonic, shape)| Pair::draw(mnemonic, shape, &mut rng)).collect();
    let ours: String = pairs.iter().map(|pair| format!("{}\n", pair.ours)).collect();
    let theirs: String = pairs.iter().map(|pair| format!("{}\n", pair.theirs)).collect();
    let mnemonic_on = |line: usize| pairs[line - 2].ours.split(' ').next().unwrap();
    let scratch = Scratch::new();
    scratch.write("gnu.s", format!(".set noat; .set nomacro\n{theirs}"));

    for cpu in [Cpu::Ev4, Cpu::Ev5, Cpu::Ev56, Cpu::Pca56, Cpu::Ev6, Cpu::Ev67] {
        let complaints =
            scratch.tool("alpha-linux-gnu-as", &[&format!("-m{cpu:?}").to_lowercase(), "gnu.s"]).stderr;
        let lines = complaints.lines().filter_map(|line| line.split(':').nth(1)?.parse().ok());
        let mut expected: BTreeSet<&str> = lines.map(mnemonic_on).collect();
        // GNU as has one set for FIX and CIX, but the counts came only with the 21264A.
        if cpu == Cpu::Ev6 {
            expected.extend(["CTPOP", "CTLZ", "CTTZ"]);
        }
        let mut options = Options::default();
        options.cpu = Some(cpu);
        let assembly = assemble_with(format!(".PSECT CODE, EXE\n{ours}"), &options, &[]);
        let refused =
            assembly.diagnostics().iter().map(|error| mnemonic_on(error.location().unwrap().line as usize));
        assert_eq!(refused.collect::<BTreeSet<_>>(), expected, "{cpu:?}");
    }
}
