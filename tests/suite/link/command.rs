//! `--link`, `--image` and `--map` on the command line, and the files that they write.

use std::fs::File;

use super::{GREETING, folder, program};
use crate::support::{BYTE_SOURCE, Run, assert_holds_in_order};

const HELLO: &str = "Hello from MACRO-64!\n";

#[test]
fn outputs_are_named_after_the_first_file() {
    for (line, made) in [
        ("--link src/main.mar", &["main"][..]),
        ("--link --map src/main", &["main", "main.map"]),
        ("--image --map=other.map src/main.mar src/other.mar", &["main.bin", "other.map"]),
        (
            "--link --listing --messages -o p src/main.mar src/other.mar",
            &["main.dia", "main.lis", "other.lis", "p"],
        ),
        ("--link /OBJECT=.EXE src/main.mar", &["main.EXE"]),
        ("--link --format=vms src/main.mar", &["main"]),
        ("--link --check src/main.mar", &[]),
        ("--run src/main.mar", &[]),
        ("--run --link src/main.mar", &["main"]),
    ] {
        let scratch = folder(&[("src/main.mar", GREETING), ("src/other.mar", BYTE_SOURCE)]);
        scratch.mar64(&line.split(' ').collect::<Vec<_>>()).succeeds();
        assert_eq!(scratch.names(), [made, &["src"]].concat(), "{line}");
    }
}

#[test]
fn a_name_without_a_type_can_be_linked_again_but_a_source_is_never_replaced() {
    let scratch = folder(&[("hello.mar", GREETING), ("bare", GREETING)]);
    for _ in 0..2 {
        scratch.mar64(&["--link", "hello"]).succeeds();
        assert_eq!(scratch.tool("qemu-alpha", &["./hello"]).succeeds().stdout, HELLO);
    }
    scratch.mar64(&["--link", "bare"]).exits(1).complains_of("it is an input");
    assert_eq!(scratch.read_text("bare"), GREETING);
}

#[test]
fn a_blank_parts_modules_and_a_plus_joins_them() {
    let scratch = folder(&[
        ("a.mar", "N = 1\n.PSECT D, NOEXE, BYTE\n.BYTE N\n"),
        ("b.mar", ".IIF NDF N, N = 2\n.PSECT D, NOEXE, BYTE\n.BYTE N\n"),
        ("c.mar", ".PSECT D, NOEXE, BYTE\nEMIT\n"),
        ("l.mlb", ".MACRO EMIT\n.BYTE 9\n.ENDM\n"),
    ]);
    for (line, image) in [
        ("a b", &[1, 2][..]),
        ("a,b", &[1, 2]),
        ("a+b", &[1, 1]),
        ("a + b b", &[1, 1, 2]),
        ("-- b.mar a.mar", &[2, 1]),
        ("b b/DEFINE=N=5 b", &[2, 5, 2]),
        ("a c l/LIBRARY b", &[1, 9, 2]),
        ("l/LIBRARY c a", &[9, 1]),
    ] {
        scratch
            .mar64(&["--image", "-oimage"].into_iter().chain(line.split(' ')).collect::<Vec<_>>())
            .succeeds();
        assert_eq!(scratch.read("image"), image, "{line}");
    }
}

#[test]
fn an_object_is_told_by_its_contents() {
    let scratch = folder(&[("source.obj", GREETING)]);
    scratch.mar64(&["--format=vms", "-o", "object.mar", "source.obj"]).succeeds();
    for name in ["source.obj", "object.mar"] {
        assert_eq!(scratch.mar64(&["--run", name]).succeeds().stdout, HELLO);
        let piped = Run::of(
            scratch.mar64_command().args(["--run", "-"]).stdin(File::open(scratch.path(name)).unwrap()),
        );
        assert_eq!(piped.succeeds().stdout, HELLO);
    }
}

#[test]
fn the_origin_is_decimal_or_hexadecimal() {
    let scratch = folder(&[("a.mar", ".PSECT D, NOEXE\nHERE: .QUAD HERE\n")]);
    for (text, origin) in
        [("4096", 4096_u64), ("0x8000", 0x8000), ("^XFFFFFC0000300000", 0xFFFF_FC00_0030_0000)]
    {
        scratch.mar64(&["--image", "--origin", text, "a.mar"]).succeeds();
        assert_eq!(scratch.read("a.bin"), origin.to_le_bytes());
    }
}

#[test]
fn options_that_do_not_go_together_are_refused() {
    let scratch = folder(&[("a.mar", GREETING)]);
    for line in [
        "--origin=0",
        "--link --origin=0",
        "--map",
        "--image --run",
        "--image --link",
        "--link -E",
        "--image --origin=1f",
        "--lsp",
    ] {
        scratch.mar64(&line.split(' ').chain(["a.mar"]).collect::<Vec<_>>()).exits(2);
    }
    assert_eq!(scratch.names(), ["a.mar"]);
}

#[test]
fn the_map_has_modules_psects_and_symbols() {
    let scratch = folder(&[
        ("a.mar", ".TITLE ONE\n.PSECT T, NOEXE, NOWRT\nZED:: .BYTE 1\nLOCAL: .BYTE 2\n"),
        ("b.mar", ".TITLE TWO\n.PSECT T, NOEXE, NOWRT, QUAD\nALPHA:: .LONG 3\n.WEAK N\nN == -1\n"),
    ]);
    let map = scratch.mar64(&["--image", "--origin=0x100", "--map=-", "a.mar", "b.mar"]).succeeds().stdout;
    let rows: Vec<String> =
        map.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    assert_holds_in_order(
        &rows.join("\n"),
        &[
            "\nONE a.mar\nTWO b.mar\n",
            "\nT 00000100 0000000C 8 NOPIC,CON,REL,LCL,NOSHR,NOEXE,RD,NOWRT\n",
            "ONE 00000100 00000002 a.mar\nTWO 00000108 00000004 b.mar\n",
            "\nALPHA 0000000000000108 TWO\nN FFFFFFFFFFFFFFFF TWO weak\nZED 0000000000000100 ONE",
        ],
    );
    assert!(!map.contains("LOCAL"));
}

#[test]
fn the_program_depends_on_every_file_read() {
    let scratch =
        folder(&[("a.mar", GREETING), ("b.mar", ".INCLUDE \"c.inc\"\n"), ("c.inc", ""), ("d.mar", "")]);
    scratch.mar64(&["--format=vms", "-MD", "d.mar"]).succeeds();
    assert_eq!(scratch.read_text("d.d"), "d.obj: d.mar\n");
    scratch.mar64(&["--link", "-MD", "a.mar", "b.mar", "d.obj"]).succeeds();
    assert_eq!(scratch.read_text("a.d"), "a: a.mar b.mar c.inc d.obj\n");
}

#[test]
fn gnu_tools_read_the_executable() {
    let scratch = folder(&[
        ("a.mar", GREETING),
        ("b.mar", ".PSECT D, NOEXE\nOWN: .BYTE 1\n$ROUTINE P\nRET\n$END_ROUTINE\n"),
    ]);
    scratch.mar64(&["--link", "-g", "a.mar", "b.mar"]).succeeds();
    scratch.tool("test", &["-x", "a"]).succeeds();
    let run = scratch.tool("alpha-linux-gnu-readelf", &["--all", "--debug-dump", "a"]).succeeds();
    assert_eq!(run.stderr, "");
    assert_holds_in_order(
        &run.stdout,
        &["EXEC (Executable file)", "$LINK$", "$CODE$", "LOAD", "a.mar", "b.mar"],
    );
    let symbols = scratch.tool("alpha-linux-gnu-nm", &["a"]).succeeds().stdout;
    assert_holds_in_order(&symbols, &["R GREETING\n", "T GREETING..en\n", "d OWN\n", "T _start\n"]);
}

#[test]
fn large_reserved_space_is_zeros_and_takes_no_room_in_the_file() {
    let data = ".PSECT A, NOEXE\nFIRST:: .BYTE 1\n.PSECT B, NOEXE\nZEROS:: .BLKB 100000000\n.PSECT C, NOEXE\nLAST:: .BYTE 2\n";
    let code = "$CALL SYS$FAO, ARGS=<FORM/A, #0, LINE/A, WHERE/Q, WHERE+8/Q, WHERE+16/Q, WHERE+24/Q>
        $CALL OTS$FILL, ARGS=<WHERE+16/Q, #1, #7>\n$CALL LIB$PUT_OUTPUT, ARGS=<LINE/A>";
    let main = program(
        "WHERE: .QUAD FIRST, ZEROS, LAST-1, LAST\nFORM: .ASCID \"!4(@UB)\"\nLINE: .ASCID \"....\"",
        code,
    );
    let scratch = folder(&[("a.mar", &main), ("b.mar", data)]);
    assert_eq!(scratch.mar64(&["--link", "--run", "a.mar", "b.mar"]).succeeds().stdout, "1002\n");
    assert!(scratch.read("a").len() < 100_000);
}
