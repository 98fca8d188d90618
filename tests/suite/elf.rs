//! How a module maps to ELF, and what GNU's linker and archiver make of it.

mod startup;

use mar64::{Assembly, DiagnosticStyle, NameCase, Options};
use object::SymbolKind;

use crate::support::object_file::Place;
use crate::support::{
    Run, Scratch, assemble, assemble_with, assert_holds_in_order, codes, elf_of, messages, object_bytes,
};

/// Ends a program, with R16 as its exit status.
const EXIT: &str = "MOV 1, R0\nCALL_PAL ^X83";

/// A program that runs `code` and exits with R16. Its data can be addressed by name, through R27.
fn program(data: &str, code: &str) -> String {
    format!(
        ".PSECT LINK, NOEXE, OCTA\n.LOCAL_PROCEDURE_DESCRIPTOR FIRST, GO\n.QUAD 0, GO\n{data}
         .PSECT CODE, EXE, NOWRT\nGO: .BASE R27, FIRST\n{code}\n{EXIT}\n.END FIRST\n"
    )
}

/// A folder with each source assembled into the object named beside it.
#[track_caller]
fn objects(sources: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::new();
    for (name, source) in sources {
        scratch.write(name, object_bytes(&assemble(source)));
    }
    scratch
}

fn lower_case() -> Options {
    let mut options = Options::default();
    options.names = NameCase::Lower;
    options
}

fn run_with_c_library(scratch: &Scratch) -> Run {
    scratch.tool("qemu-alpha", &["-L", "/usr/alpha-linux-gnu", "./program"])
}

fn place(psect: &str, offset: u64) -> Place {
    Place::Section(psect.into(), offset)
}

#[test]
fn exe_and_wrt_set_a_sections_flags() {
    let elf =
        elf_of(".PSECT A\n.PSECT B, NOWRT\n.PSECT C, NOEXE\n.PSECT D, NOEXE, NOWRT, MIX\n.PSECT E, ABS");
    assert_eq!(["A", "B", "C", "D"].map(|name| &elf.section(name).flags), ["WAX", "AX", "WA", "A"]);
    assert!(elf.find_section("E").is_none());
    assert_eq!(elf.section(".note.GNU-stack").flags, "");
}

#[test]
fn only_a_large_writable_array_is_left_out_of_the_file() {
    let elf = elf_of(
        ".PSECT LARGE, NOEXE\n.BLKB 2000000\n.PSECT SMALL, NOEXE\n.BLKQ 10\n. = .+20\n.PSECT FIXED, NOEXE, NOWRT\n.BLKB 2000000",
    );
    assert_eq!((elf.section("LARGE").size, &elf.section("LARGE").stored), (2_000_000, &None));
    assert_eq!(elf.section("SMALL").stored, Some(vec![0; 100]));
    assert_eq!(elf.section("FIXED").stored.as_ref().map(Vec::len), Some(2_000_000));
}

#[test]
fn a_part_that_only_reserves_space_keeps_its_place_in_the_psect() {
    let first = program("AT: .ADDRESS TOP\n.PSECT TABLE, NOEXE\nTOP: .QUAD 1", "LDQ R1, AT\nLDQ R16, 16(R1)");
    let scratch = objects(&[
        ("a.o", &first),
        ("b.o", ".PSECT TABLE, NOEXE\n.BLKQ 1"),
        ("c.o", ".PSECT TABLE, NOEXE\n.QUAD 42"),
    ]);
    scratch.link_and_run(&["a.o", "b.o", "c.o"]).exits(42);
}

#[test]
fn the_title_is_the_file_symbol_and_the_ident_a_comment() {
    let file_symbol =
        |source| elf_of(source).symbols.into_iter().find(|s| s.kind == SymbolKind::File).unwrap().name;
    assert_eq!(file_symbol(".TITLE FIRST\n.TITLE last some words"), "LAST");
    assert_eq!(file_symbol(".TITLE \"Quoted\" \"Heading\""), "Quoted");

    let comment = elf_of(".IDENT \"V1\"\n.IDENT /V2.0-x/").section(".comment").bytes();
    let comment = String::from_utf8_lossy(&comment);
    assert!(comment.contains("V2.0-x") && !comment.contains("V1"), "{comment}");
}

#[test]
fn a_procedures_code_is_a_function() {
    let elf = elf_of(".PSECT LINK, NOEXE\n.PROCEDURE_DESCRIPTOR P, GO\n.PSECT CODE\nNOP\nGO: RET");
    let code = elf.symbol("P..en");
    assert_eq!((code.kind, code.binding, &code.place), (SymbolKind::Text, "global", &place("CODE", 4)));
}

#[test]
fn a_routine_ends_at_its_end_routine() {
    let elf = elf_of("$ROUTINE P\nNOP\nRET\n$END_ROUTINE\n.PSECT %$CODE$%\nAFTER: NOP");
    assert_eq!((elf.symbol("P..en").size, elf.section("$CODE$").size), (8, 12));
}

#[test]
fn an_overlaid_psect_is_a_common_symbol_until_it_stores_data() {
    let elf =
        elf_of(".PSECT BLOCK, OVR, NOEXE, OCTA\n.BLKB 8\nFIELD: .BLKB 16\n.PSECT DATA, NOEXE\n.QUAD FIELD");
    let block = elf.symbol("BLOCK..ov");
    assert_eq!((&block.place, block.size), (&Place::Common { alignment: 16 }, 24));
    assert!(elf.find_section("BLOCK").is_none());
    let relocation = &elf.section("DATA").relocations[&0];
    assert_eq!((relocation.symbol.as_str(), relocation.offset), ("BLOCK..ov", 8));

    let elf = elf_of(".PSECT BLOCK, OVR, NOEXE\n.QUAD 5");
    assert_eq!(
        (elf.symbol("BLOCK..ov").binding, &elf.symbol("BLOCK..ov").place),
        ("global", &place("BLOCK", 0))
    );
}

#[test]
fn modules_share_an_overlaid_psect() {
    let reader = program(
        "AT: .ADDRESS SECOND\n.PSECT BLOCK, OVR, NOEXE\n.BLKQ\nSECOND: .BLKQ",
        "LDQ R1, AT\nLDQ R16, (R1)",
    );
    let scratch = objects(&[
        ("reader.o", &reader),
        ("filler.o", ".PSECT BLOCK, OVR, NOEXE\n.QUAD 1, 42, 3"),
        ("larger.o", ".PSECT BLOCK, OVR, NOEXE\n.BLKQ 100"),
    ]);
    scratch.link_and_run(&["reader.o", "filler.o"]).exits(42);
    scratch.link_and_run(&["reader.o", "larger.o"]).exits(0);
    assert_eq!(scratch.read_elf("program").symbol("BLOCK..ov").size, 800);
}

#[test]
fn a_strong_definition_displaces_a_weak_one_even_for_its_own_module() {
    let answer = |value| format!("ANSWER:: MOV {value}, R16\nRET");
    let by_branch = program("", &format!(".WEAK ANSWER\nBSR R26, ANSWER\n{EXIT}\n{}", answer(1)));
    let by_address = program(
        "AT: .ADDRESS ANSWER",
        &format!(".WEAK ANSWER\nLDQ R1, AT\nJSR R26, R1\n{EXIT}\n{}", answer(1)),
    );
    for weak in [by_branch, by_address] {
        let scratch =
            objects(&[("weak.o", &weak), ("strong.o", &format!(".PSECT CODE, NOWRT\n{}", answer(2)))]);
        scratch.link_and_run(&["weak.o"]).exits(1);
        scratch.link_and_run(&["weak.o", "strong.o"]).exits(2);
    }
}

#[test]
fn an_unresolved_weak_reference_is_zero_and_may_be_a_branch_target() {
    let source =
        program(".WEAK MAYBE\nAT: .ADDRESS MAYBE+7", "LDQ R16, AT\nBNE R16, 1$\nBSR R26, MAYBE\n1$:");
    objects(&[("main.o", &source)]).link_and_run(&["main.o"]).exits(7);
}

#[test]
fn a_branch_out_of_the_psect_is_against_the_symbol_itself() {
    let elf = elf_of(".PSECT ONE\nBSR R26, AWAY\n.PSECT TWO\nNOP\nAWAY:: RET");
    let relocation = &elf.section("ONE").relocations[&0];
    assert_eq!((relocation.kind, relocation.symbol.as_str(), relocation.offset), ("BRADDR", "AWAY", 4));
}

#[test]
fn negative_addends_survive_the_link() {
    let main = program(
        "WIDE: .QUAD TABLE_END-16\nNARROW: .LONG TABLE_END-8",
        "LDQ R1, WIDE\nLDQ R1, (R1)\nLDL R2, NARROW\nLDQ R2, (R2)\nBSR R26, AFTER-8",
    );
    let table =
        ".PSECT TABLE, NOEXE\n.QUAD 40, 2\nTABLE_END::\n.PSECT SUM, NOWRT\nADDQ R1, R2, R16\nRET\nAFTER::";
    objects(&[("main.o", &main), ("table.o", table)]).link_and_run(&["main.o", "table.o"]).exits(42);
}

#[test]
fn an_address_minus_a_place_in_this_psect_is_self_relative() {
    let source = ".PSECT DATA, NOEXE, NOWRT\nTOP:: .QUAD FAR-.\n.LONG FAR+4-TOP\n.WORD AWAY-TOP, 0
                  .PSECT OTHER, NOEXE, NOWRT\n.BLKB 2\nAWAY:: .BYTE 1";
    let kinds: Vec<_> = elf_of(source).section("DATA").relocations.values().map(|found| found.kind).collect();
    assert_eq!(kinds, ["SREL64", "SREL32", "SREL16"]);

    let scratch = objects(&[("a.o", source), ("b.o", ".PSECT OTHER, NOEXE, NOWRT\nFAR:: .QUAD 0")]);
    scratch.link(&["a.o", "b.o"]).succeeds();
    let linked = scratch.read_elf("program");
    let address = |name| match linked.symbol(name).place {
        Place::Section(_, address) => address,
        _ => panic!("{name} is in no section"),
    };
    let (far, away) =
        (address("FAR").wrapping_sub(address("TOP")), address("AWAY").wrapping_sub(address("TOP")));
    assert_eq!(
        linked.section("DATA").quads(),
        [far, u64::from(away as u16) << 32 | u64::from(far as u32 + 4)]
    );
}

/// A program that exits with 42, and the module whose procedure it calls.
fn caller_and_callee() -> Scratch {
    let caller = program("PAIR: .LINKAGE_PAIR ANSWER", "LDQ R26, PAIR\nLDQ R27, PAIR+8\nJSR R26, R26");
    let callee = ".PSECT LINK, NOEXE, OCTA\n.PROCEDURE_DESCRIPTOR ANSWER, GO\n.QUAD 0, GO, 42
                  .PSECT CODE, EXE, NOWRT\nGO: LDQ R16, 16(R27)\nRET";
    objects(&[("caller.o", &caller), ("callee.o", callee), ("unused.o", "UNUSED == 1")])
}

#[test]
fn objects_can_be_joined_by_a_relocatable_link() {
    let scratch = caller_and_callee();
    scratch.tool("alpha-linux-gnu-ld", &["-r", "-o", "both.o", "callee.o", "caller.o"]).succeeds();
    scratch.link_and_run(&["both.o"]).exits(42);
}

#[test]
fn an_archive_gives_up_only_the_members_that_are_needed() {
    let scratch = caller_and_callee();
    scratch.write("weak.o", object_bytes(&assemble(".WEAK UNUSED\n.PSECT DATA, NOEXE\n.QUAD UNUSED")));
    scratch.tool("alpha-linux-gnu-ar", &["rcs", "shelf.a", "unused.o", "callee.o"]).succeeds();
    scratch.link_and_run(&["caller.o", "weak.o", "shelf.a"]).exits(42);
    let linked = scratch.read_elf("program");
    assert!(linked.find_symbol("UNUSED").is_none_or(|symbol| symbol.place == Place::Undefined));
}

#[test]
fn the_gnu_tools_have_nothing_to_say_about_an_object() {
    let scratch = caller_and_callee();
    assert_eq!(scratch.link(&["caller.o", "callee.o"]).succeeds().stderr, "");
    assert_eq!(scratch.tool("alpha-linux-gnu-readelf", &["--all", "caller.o"]).succeeds().stderr, "");
}

/// From 65,280 on, a section's number no longer fits in a symbol or in the file's header.
#[test]
fn more_psects_than_a_section_number_can_count() {
    let source: String = (0..66_000).map(|n| format!(".PSECT P{n}, NOEXE\nL{n}:: .LONG {n}\n")).collect();
    let scratch = objects(&[("many.o", &(source + ".LONG L65521, .\n"))]);
    let elf = scratch.read_elf("many.o");
    for n in [0, 65_279, 65_280, 65_520, 65_521, 65_535, 65_536] {
        assert_eq!(elf.symbol(&format!("L{n}")).place, place(&format!("P{n}"), 0));
        assert_eq!(elf.section(&format!("P{n}")).longs(), [n]);
    }
    let targets: Vec<_> = elf.section("P65999").relocations.values().map(|found| &found.base).collect();
    assert_eq!(targets, ["P65521", "P65999"]);
    assert_eq!(scratch.tool("alpha-linux-gnu-readelf", &["--syms", "many.o"]).succeeds().stderr, "");
}

/// A program that exits with the 42 that it keeps in a psect of this name.
fn with_psect_named(name: &str) -> Assembly {
    let data = format!("AT: .ADDRESS VALUE\n.PSECT {name}, NOEXE\nVALUE: .QUAD 42");
    assemble_with(program(&data, "LDQ R1, AT\nLDQ R16, (R1)"), &lower_case(), &[])
}

#[test]
fn a_psect_can_have_the_name_of_a_section_of_code_or_data() {
    for name in [".text", ".data", ".bss", ".rodata"] {
        Scratch::new()
            .write("main.o", object_bytes(&with_psect_named(name)))
            .link_and_run(&["main.o"])
            .exits(42);
    }
}

#[test]
fn a_psect_cannot_have_the_name_of_one_of_elfs_tables() {
    for name in ".symtab .strtab .shstrtab .comment .rela.text .relalink .got .debug_info".split(' ') {
        let shown = messages(&with_psect_named(name), DiagnosticStyle::Short);
        assert_holds_in_order(&shown, &["test.mar:5:", "error[NOTELF]", name]);
    }
}

#[test]
fn an_overlaid_psect_is_apart_from_any_symbol_of_its_name() {
    let global = ".PSECT DATA, NOEXE\nBLOCK:: .QUAD 7";
    for (contents, status) in [(".BLKQ", 0), (".QUAD 42", 42)] {
        let data = format!("AT: .ADDRESS FIELD\n.PSECT BLOCK, OVR, NOEXE\nFIELD: {contents}");
        let code = "LDQ R1, AT\nLDQ R16, (R1)";
        objects(&[("a.o", &program(&data, code)), ("b.o", global)])
            .link_and_run(&["a.o", "b.o"])
            .exits(status);
        objects(&[("a.o", &program(&format!("{data}\n{global}"), code))])
            .link_and_run(&["a.o"])
            .exits(status);
    }
}

#[test]
fn two_names_cannot_share_one_global_symbol() {
    assert_eq!(codes(&assemble("A == 1\nB == 2\n.ALIAS A, \"B\"")), ["BADALIAS"]);
}

#[test]
fn a_value_that_elf_cannot_express_is_refused_with_the_ways_out() {
    for (statement, advice) in [
        (".QUAD X*2", "`--format=vms` and `--link` take this expression"),
        (".LONG X-Y", "`--format=vms` and `--link` take this expression"),
        (".QUAD <1@30>!X", "write `+` for `!`"),
        (".WORD X", "`--format=vms` and `--link` take it"),
        (".BYTE X-.", "use `.LONG` or `.QUAD`"),
        (".OCTA X", "and then 0, with `.QUAD`"),
        ("G == X+4", "make it a local symbol"),
    ] {
        let assembly = assemble(format!(".EXTERNAL X, Y\n.PSECT D, NOEXE\n{statement}"));
        assert_eq!(codes(&assembly), ["NOTELF"], "{statement}");
        assert_holds_in_order(&messages(&assembly, DiagnosticStyle::Rich), &["test.mar:3:", advice]);
    }
}

#[test]
fn a_value_that_no_linker_takes_is_not_blamed_on_elf() {
    assert_eq!(codes(&assemble(".EXTERNAL X\n.PSECT C\nLDA R1, X*2(R31)")), ["EXPRESEXP"]);
    assert_eq!(codes(&assemble(".PSECT D, NOEXE\n.WORD MISSPELT*2")), ["LABELNOTDEF"]);
}

#[test]
fn the_linker_script_links_low_and_orders_psects_by_name() {
    for attributes in ["NOEXE, NOWRT", "NOEXE, WRT", "MIX, NOWRT"] {
        let psect = |name, contents| format!(".PSECT {name}, {attributes}\n{contents}\n");
        let ends = psect("T_C", "TAIL: .QUAD 0") + &psect("T_A", ".QUAD 0\nHEAD:");
        let main = program(
            &format!("ENDS: .LONG HEAD, TAIL\n{ends}"),
            "LDL R1, ENDS\nLDL R2, ENDS+4\nSUBQ R2, R1, R16",
        );
        let scratch = objects(&[
            ("a.o", &main),
            ("b.o", &psect("T_B", ".QUAD 1, 2, 3")),
            ("c.o", &psect("T_B", ".BLKQ 2")),
        ]);
        scratch.write("psects.ld", mar64::linker_script());
        let link = ["-T", "psects.ld", "-o", "program", "a.o", "b.o", "c.o"];
        assert_eq!(scratch.tool("alpha-linux-gnu-ld", &link).succeeds().stderr, "");
        scratch.tool("qemu-alpha", &["./program"]).exits(40);
        for mode in [&["-no-pie"][..], &["-static", "-Wl,--no-relax"]] {
            scratch.tool("alpha-linux-gnu-gcc", &[mode, &link].concat()).succeeds();
            run_with_c_library(&scratch).exits(40);
        }
    }
}
