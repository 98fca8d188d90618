//! Each limit, and programs that run away. Limits are lowered here so that reaching them is quick.

use mar64::{Assembly, DiagnosticStyle, Limit, Options, Severity};

use crate::support::{
    Elf, Run, Scratch, assemble, assemble_with, assert_holds_in_order, codes, elf_of, messages, object_bytes,
    with_limits,
};

/// Makes statements that need about `n` of what some limit counts.
type Shape = fn(usize) -> String;

/// Each limit, a low value for it, and a shape that uses it.
const SHAPES: &[(&str, u64, Shape)] = &[
    ("file-size", 4000, |n| ";\n".repeat(n / 2)),
    ("line-length", 1000, |n| format!(".QUAD 0{}", "+1".repeat(n / 2))),
    ("line-length", 1000, |n| format!(".QUAD 0{}", "+1-\n".repeat(n / 2) + "+1")),
    ("line-length", 1000, |n| format!(".IRP X, 1\n.QUAD 0%REPEAT({},<+X>)\n.ENDR", n / 2)),
    ("string-length", 1000, |n| format!("N = %LENGTH(%REPEAT({n},x))")),
    ("string-length", 1000, |n| format!("S = \"{}\"", "x".repeat(n))),
    ("string-length", 1000, |n| format!("S := {}", "x".repeat(n))),
    ("string-length", 1000, |n| format!("S[{n},1] := x")),
    ("string-length", 1000, |n| format!("S[{n}*8,8] = 1")),
    ("bracket-depth", 20, |n| format!(".QUAD {}", nested("<", "1", ">", n))),
    ("bracket-depth", 20, |n| format!(".QUAD {}1", "^C".repeat(n))),
    ("lexical-depth", 20, |n| format!(".QUAD {}", nested("%STRING(", "1", ")", n))),
    ("lexical-depth", 20, |n| numbered(n, |i| format!(".EQU E{i} TO E{}", i + 1)) + ".QUAD E0"),
    ("lexical-operators", 20, |n| format!(".QUAD 0{}", "+%LENGTH(a)".repeat(n))),
    ("macro-depth", 20, |n| format!(".MACRO M N\n.IIF GT N, M \\N-1\n.ENDM\nM {n}")),
    ("macro-depth", 20, |n| nested(".REPEAT 1\n", "", ".ENDR\n", n)),
    ("conditional-depth", 20, |n| nested(".IF EQ 0\n", "", ".ENDC\n", n)),
    ("include-depth", 20, |n| format!("LEFT = {n}\n.INCLUDE \"again.mar\"")),
    ("expansion", 100_000, |n| format!(".REPEAT {}\nN = 1{}\n.ENDR", n / 1000, " ".repeat(1000) + "+1")),
    // Work that a line's length does not show is counted too.
    ("expansion", 2_000_000, |n| format!(".REPEAT {}\nN = %INTEGER(1 1)\n.ENDR", n / 400)),
    ("expansion", 2_000_000, |n| format!(".REPEAT {}\n.G_FLOATING 1E-300\n.ENDR", n / 250)),
    ("memory", 1 << 20, |n| format!(".REPEAT {}\n.ASCII \"%REPEAT(1000,x)\"\n.ENDR", n / 1000)),
    ("memory", 1 << 20, |n| format!(".REPEAT {}\n.PRINT \"%REPEAT(50000,x)\"\n.ENDR", n / 50_000)),
    ("psect-size", 1000, |n| format!(".BLKB {n}")),
    ("psect-size", 1000, |n| format!(". = {n}")),
    ("psect-size", 1000, |n| ".BYTE 1\n".repeat(n)),
    ("object-size", 10_000, |n| format!(".BLKB {n}\n.BYTE 1")),
    ("messages", 20, |n| numbered(n, |i| format!(".PRINT \"{i}\""))),
];

/// Programs that would never end, or would fill any memory.
const RUNAWAYS: &[&str] = &[
    ".MACRO FORK\nFORK\nFORK\n.ENDM\nFORK",
    ".MACRO FORK N\n.IF GT N\nFORK \\N-1\nFORK \\N-1\n.ENDC\n.ENDM\nFORK 60",
    ".MACRO PING\nPONG\n.ENDM\n.MACRO PONG\nPING\nPING\n.ENDM\nPING",
    ".REPEAT 65535\n.REPEAT 65535\n.REPEAT 65535\n.ENDR\n.ENDR\n.ENDR",
    ".REPEAT 65535\n.REPEAT 65535\n.QUAD LATER, FAR\n.ENDR\n.ENDR\nLATER:",
    "S = \"x\"\n.REPEAT 100\nS = \"%S%%S%\"\n.ENDR",
    "S := x\n.REPEAT 100\nS := 'S''S'\n.ENDR",
    ".MACRO DOUBLE A\nDOUBLE A''A\n.ENDM\nDOUBLE x",
    "N = %LENGTH(%REPEAT(1@40,%REPEAT(1000,x)))",
    "S[1@40,1] := x",
    "S[0,1@40] := x",
    "S[1@60,1] = 1",
    ".EQU E0 TO 1\nN = 0\n.REPEAT 60\n.EQU E%INTEGER(N+1) TO E%INTEGER(N)+E%INTEGER(N)\nN = N+1\n.ENDR\n.QUAD E60",
    ".WHILE EQ 0\n.ENDW",
    "N = 0\n.WHILE EQ 0\nN = N+1\nLABEL_%INTEGER(N):\n.ENDW",
    "N = 0\n.WHILE EQ 0\nN = N+1\n.PSECT P%INTEGER(N)\n.ENDW",
    "N = 0\n.WHILE EQ 0\nN = N+1\n.MACRO M%INTEGER(N)\nNOP\n.ENDM\n.ENDW",
    ".WHILE EQ 0\n.PRINT \"again\"\n.ENDW",
    ".WHILE EQ 0\n.BYTE 1/0\n.ENDW",
    ".WHILE EQ 0\n.IF EQ 0\n.ENDW",
    ".WHILE EQ 0\nLEFT = 1\n.INCLUDE \"again.mar\"\n.ENDW",
    ".WHILE EQ 0\n.BLKO 1@24\n.ENDW",
    ".INCLUDE \"twice.mar\"",
];

const INCLUDES: &[(&str, &[u8])] = &[
    ("again.mar", b"LEFT = LEFT-1\n.IIF GT LEFT, .INCLUDE \"again.mar\"\n"),
    ("twice.mar", b".INCLUDE \"twice.mar\"\n.INCLUDE \"twice.mar\"\n"),
];

fn nested(open: &str, inside: &str, close: &str, depth: usize) -> String {
    [open.repeat(depth), inside.into(), close.repeat(depth)].concat()
}

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|number| line(number) + "\n").collect()
}

fn assemble_data(statements: &str, options: &Options) -> Assembly {
    assemble_with(format!(".PSECT DATA, NOEXE\n{statements}\n"), options, INCLUDES)
}

/// The limits that the diagnostics name.
fn limits_named(assembly: &Assembly) -> Vec<&'static str> {
    let is_named = |name: &&str| assembly.diagnostics().iter().any(|found| found.message().contains(name));
    Limit::all().iter().map(|limit| limit.name()).filter(is_named).collect()
}

#[test]
fn every_limit_has_a_shape_here() {
    for limit in Limit::all() {
        assert!(SHAPES.iter().any(|(name, ..)| *name == limit.name()), "{}", limit.name());
    }
}

#[test]
fn a_limit_is_named_when_it_is_passed_and_only_then() {
    for &(name, value, shape) in SHAPES {
        let lowered = with_limits(&[(name, value)]);
        let (within, beyond) = (shape(value as usize / 4), shape(value as usize * 2));
        for assembly in [assemble_data(&within, &lowered), assemble_data(&beyond, &Options::default())] {
            let text = messages(&assembly, DiagnosticStyle::Short);
            assert!(
                assembly.succeeded() && limits_named(&assembly).is_empty(),
                "{name}: {within:.80}\n{text}"
            );
        }
        let assembly = assemble_data(&beyond, &lowered);
        assert_eq!(limits_named(&assembly), [name], "{beyond:.80}");
        assert_eq!(assembly.succeeded(), name == "messages", "{name}: {beyond:.80}");
    }
}

#[test]
fn decs_depths_are_the_defaults() {
    let conditionals = |depth| codes(&assemble(nested(".IF EQ 0\n", "", ".ENDC\n", depth)));
    assert_eq!((conditionals(100), conditionals(101)), (vec![], vec!["MAXIF"]));

    let includes = |depth| {
        codes(&assemble_data(&format!("LEFT = {depth}\n.INCLUDE \"again.mar\""), &Options::default()))
    };
    assert_eq!((includes(50), includes(51)), (vec![], vec!["INCLDEPTH"]));

    let chain = |depth| {
        let macros = numbered(depth, |i| format!(".MACRO M{}\nM{i}\n.ENDM", i + 1));
        codes(&assemble(format!("{macros}.MACRO M1\n.ENDM\nM{depth}")))
    };
    assert_eq!((chain(1000), chain(1001)), (vec![], vec!["MACEXPNEST"]));
}

#[test]
fn a_runaway_ends_in_an_error_that_names_a_limit() {
    let options = with_limits(&[
        ("expansion", 500_000),
        ("memory", 4 << 20),
        ("line-length", 50_000),
        ("string-length", 20_000),
        ("messages", 20),
    ]);
    for runaway in RUNAWAYS {
        let assembly = assemble_data(runaway, &options);
        assert!(!assembly.succeeded(), "{runaway}");
        assert!(
            limits_named(&assembly).iter().any(|&name| name != "messages"),
            "{runaway}\n{:?}",
            codes(&assembly)
        );
        assert!(messages(&assembly, DiagnosticStyle::Rich).len() < 100_000, "{runaway} floods the terminal");
    }
}

#[test]
fn whatever_grows_without_end_counts_as_memory() {
    let bases = numbered(20, |i| format!(".BASE R{}, .", i + 2));
    let options = with_limits(&[("expansion", 20_000_000), ("memory", 1 << 20), ("messages", u64::MAX)]);
    for statements in [
        ".OCTA 0, 0",
        ".BYTE LATER",
        ".CODE_ADDRESS LATER",
        "N = N+1\nS%INTEGER(N) = 1",
        "N = N+1\n.PSECT P%INTEGER(N)",
        "N = N+1\n$OPDEF M%INTEGER(N), MEMORY, <1>",
        "1$: .ENABLE LOCAL_BLOCK",
        ".SAVE_PSECT",
        ".ALIAS LATER, \"later\"",
        ".ASSERT EQ, LATER",
        ".BASE R1, .\nLDA R1, 0",
        ".PRINT \"again\"",
    ] {
        let source = format!(".PSECT BOTH, MIX\n{bases}N = 0\n.WHILE EQ 0\n{statements}\n.ENDW");
        assert_eq!(limits_named(&assemble_data(&source, &options)), ["memory"], "{statements}");
    }
}

#[test]
fn messages_beyond_the_limit_are_counted_and_still_fail_the_run() {
    let source = ".WARN \"w\"\n".repeat(30) + &".ERROR \"e\"\n".repeat(30);
    let assembly = assemble_with(source, &with_limits(&[("messages", 7)]), &[]);
    let shown = |code| codes(&assembly).iter().filter(|&&found| found == code).count();
    assert_eq!((shown("GENWARN"), shown("GENERROR")), (7, 7));
    assert_holds_in_order(&messages(&assembly, DiagnosticStyle::Short), &["23"]);

    let silent = assemble_with(".ERROR \"e\"", &with_limits(&[("messages", 0)]), &[]);
    assert!(!silent.succeeded());
    assert!(silent.diagnostics().iter().any(|diagnostic| diagnostic.severity() == Severity::Error));
}

#[test]
fn a_chain_of_30_000_conditions_is_read_once() {
    let source = format!(".PSECT D, NOEXE\n{}.QUAD 7\n", ".IIF EQ 0, ".repeat(30_000));
    assert_eq!(elf_of(source).section("D").quads(), [7]);
}

#[test]
fn a_sum_of_300_000_terms_is_no_deeper_than_a_short_one() {
    let source =
        format!(".PSECT DATA, NOEXE\n.QUAD 0{}, 0{}\nN = 2", "+1".repeat(300_000), "+N".repeat(300_000));
    assert_eq!(elf_of(source).section("DATA").quads(), [300_000, 600_000]);
}

#[test]
fn nesting_up_to_a_limits_maximum_fits_on_the_stack() {
    let highest =
        with_limits(&[("bracket-depth", u64::MAX), ("lexical-depth", u64::MAX), ("macro-depth", u64::MAX)]);
    for statements in [
        format!(".QUAD {}", nested("<0+", "1", ">", 9_000)),
        format!(".QUAD {}\nLATER = 1", nested("<0+", "LATER", ">", 9_000)),
        format!(".QUAD {}1", "^C".repeat(9_000)),
        format!(".QUAD {}", nested("%STRING(", "1", ")", 4_000)),
        format!("{}.QUAD 1", ".IIF EQ 0, ".repeat(2_000)),
        ".MACRO M N\n.IIF GT N, M \\N-1\n.ENDM\nM 50000\n.QUAD 1".into(),
    ] {
        let object = object_bytes(&assemble_data(&statements, &highest));
        assert_eq!(Elf::parse(&object).section("DATA").quads(), [1], "{statements:.60}");
    }
}

#[test]
fn nesting_far_beyond_a_limit_is_an_error() {
    for (open, close) in [("<", ">"), ("-", ""), ("%STRING(", ")"), ("<", "")] {
        let assembly =
            assemble_data(&format!(".QUAD {}", nested(open, "1", close, 100_000)), &Options::default());
        assert_eq!(limits_named(&assembly).len(), 1, "{open}: {:?}", codes(&assembly));
    }
}

#[test]
#[cfg(unix)]
fn an_endless_device_is_read_only_up_to_the_limit() {
    let scratch = Scratch::new();
    scratch.write("include.mar", ".INCLUDE \"/dev/zero\"\n").write("library.mar", ".LIBRARY \"/dev/zero\"\n");
    for source in ["/dev/zero", "include.mar", "library.mar"] {
        let run = scratch.mar64(&["--check", "--limit", "file-size=100000", source]).exits(1);
        assert_holds_in_order(&run.stderr, &["file-size"]);
    }
}

#[cfg(target_os = "linux")]
fn run_in_256_mib(scratch: &Scratch, arguments: &[&str]) -> Run {
    let mut shell = scratch.command("sh");
    shell.args(["-c", "ulimit -v 262144 && exec \"$@\"", "sh", env!("CARGO_BIN_EXE_mar64")]);
    Run::of(shell.args(arguments))
}

#[test]
#[cfg(target_os = "linux")]
fn reserved_space_costs_no_memory() {
    let scratch = Scratch::new();
    scratch.write("room.mar", ".PSECT ROOM, NOEXE\n.BLKB 1@30\n.BLKQ 1@26\n");
    scratch.write("gap.mar", ".PSECT GAP, NOEXE\n.BYTE 1\n.BLKB 1@29\n.BYTE 2\n");
    for arguments in [&["room.mar"][..], &["gap.mar", "-o", "/dev/null"]] {
        run_in_256_mib(&scratch, arguments).succeeds();
    }
    assert_eq!(scratch.read_elf("room.o").section("ROOM").size, 3 << 29);
    assert!(scratch.read("room.o").len() < 4096);
}

#[test]
#[cfg(target_os = "linux")]
fn long_lines_with_short_patterns_leave_nothing_behind() {
    let scratch = Scratch::new();
    let calls = numbered(100, |i| {
        let name = "a".repeat(i + 1);
        format!("M {name}<;>\nM {name}\n").repeat(6) + &format!("M {name}<;>{}", ",".repeat(100_000))
    });
    scratch.write("calls.mar", format!(".MACRO M A\n.ENDM\n{calls}"));
    run_in_256_mib(&scratch, &["calls.mar"]).succeeds();
}
