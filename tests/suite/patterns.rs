//! Lines of one pattern share what was made of the first. A line that is indented far enough has no pattern,
//! and indenting changes no meaning, so the indented program is the judge.

use mar64::Assembly;

use crate::support::{assemble, object_bytes};

const PRELUDE: &str = "
        .MACRO  M1 A, B=7, C
        .PRINT  <[A] [B] [C]>
        .ENDM
        .MACRO  M2 A, B
        .QUAD   A B
        .ENDM
        .PSECT  D, MIX
A = 2
B = 3
E = 5
X = 11
";

/// The starts of statements, each with the lines that close it.
const FRAMES: &[(&str, &str)] = &[
    (".QUAD ", ""),
    (".BYTE ", ""),
    (".ASCII ", ""),
    (".FLOAT ", ""),
    ("M1 ", ""),
    ("M2 ", ""),
    ("M1 C=", ""),
    ("ADDQ R1,", ""),
    ("LDQ R1, ", ""),
    ("N = ", "\n.QUAD N"),
    ("S := ", "\n.PRINT <%S%>"),
    ("1$: .LONG ", "\n.PSECT D"),
    (".IF GT,", "\n.BYTE 1\n.ENDC"),
    (".IIF GT,", ""),
    (".IIF NB,<", ""),
    (".IRP Z,", "\n.PRINT <[Z]>\n.ENDR"),
    (".IRP Z,<", "\n.PRINT <[Z]>\n.ENDR"),
    ("", ""),
];

const PARTS: &[&str] = &[
    "A",
    "B",
    "1",
    "12",
    "R2",
    "A",
    "1",
    "+",
    "+",
    "-A",
    "*",
    "/",
    ",",
    ",",
    " ",
    " ",
    "<",
    ">",
    ">",
    "(",
    ")",
    "#",
    "=",
    "\\",
    "^X1",
    "^",
    "1.",
    "$",
    "_",
    ".",
    ";",
    ";",
    "\"",
    ":",
    ", .BYTE ",
    "A_NAME_THAT_IS_LONGER_THAN_A_PIECE",
];

const SOUND: &[&str] = &["1", "A+1", "<A*2>-1", "^X1A&7", "A, B", "1(R1)", "A;B>", "/A;B/", "A>, .BYTE 1"];

/// A statement, and then others that differ from it in letters and digits, in blanks at the end, and in what
/// follows a semicolon.
fn family(random: &mut fastrand::Rng) -> String {
    let parts = |random: &mut fastrand::Rng, most| -> String {
        (0..random.usize(..=most)).map(|_| PARTS[random.usize(..PARTS.len())]).collect()
    };
    let (start, end) = FRAMES[random.usize(..FRAMES.len())];
    let operands = if random.bool() { parts(random, 6) } else { SOUND[random.usize(..SOUND.len())].into() };
    let mut lines = String::new();
    for _ in 0..12 {
        let varied = operands.chars().map(|character| match character {
            _ if !character.is_ascii_alphanumeric() || random.u8(..4) > 0 => character,
            '0'..='9' => random.choice(['0', '1', '7', '9', 'E']).unwrap(),
            _ => random.choice(['A', 'B', 'C', 'E', 'Q', 'X']).unwrap(),
        });
        let varied: String = varied.collect();
        let comment = if random.bool() { format!(";{}", parts(random, 3)) } else { String::new() };
        lines += &format!("{start}{varied}{}{comment}{end}\n", " ".repeat(random.usize(..2)));
    }
    lines
}

/// The messages, and the object if there is one.
fn result(assembly: &Assembly) -> (Vec<String>, Vec<u8>) {
    let messages = assembly
        .diagnostics()
        .iter()
        .map(|found| format!("{:?} {}", found.location().map(|location| location.line), found.message()));

    (messages.collect(), if assembly.succeeded() { object_bytes(assembly) } else { Vec::new() })
}

#[test]
fn a_line_means_the_same_with_a_pattern_as_without() {
    let (mut random, mut succeeded) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..3000 {
        let equate = if random.bool() { ".EQUATE Q TO 13\n" } else { "" };
        let source = format!("{PRELUDE}{equate}{}", family(&mut random));
        let indented: String = source.lines().map(|line| format!("{:200}{line}\n", "")).collect();
        let assembly = assemble(&source);
        assert_eq!(result(&assembly), result(&assemble(indented)), "{source}");
        succeeded += usize::from(assembly.succeeded());
    }
    assert!(succeeded > 300, "only {succeeded} programs had bytes to compare");
}
