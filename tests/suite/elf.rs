//! How a module maps to ELF, and what GNU's linker and archiver make of it.

use mar64::DiagnosticStyle;
use object::SymbolKind;

use crate::support::object_file::Place;
use crate::support::{Scratch, assemble, assert_holds_in_order, elf_of, messages, object_bytes};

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
fn data_that_only_reserves_space_is_nobits() {
    let elf = elf_of(
        ".PSECT ROOM, NOEXE\n.BLKQ 10\n. = .+20\n.PSECT ZERO, NOEXE\n.BLKQ 10\n.BYTE 0\n.PSECT CODE, MIX\n.BLKB 4",
    );
    assert_eq!((elf.section("ROOM").size, &elf.section("ROOM").stored), (100, &None));
    assert_eq!(elf.section("ZERO").stored, Some(vec![0; 81]));
    assert_eq!(elf.section("CODE").stored, Some(vec![0; 4]));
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
fn an_overlaid_psect_is_a_common_symbol_until_it_stores_data() {
    let elf =
        elf_of(".PSECT BLOCK, OVR, NOEXE, OCTA\n.BLKB 8\nFIELD: .BLKB 16\n.PSECT DATA, NOEXE\n.QUAD FIELD");
    let block = elf.symbol("BLOCK");
    assert_eq!((&block.place, block.size), (&Place::Common { alignment: 16 }, 24));
    assert!(elf.find_section("BLOCK").is_none());
    let relocation = &elf.section("DATA").relocations[&0];
    assert_eq!((relocation.symbol.as_str(), relocation.offset), ("BLOCK", 8));

    let elf = elf_of(".PSECT BLOCK, OVR, NOEXE\n.QUAD 5");
    assert_eq!((elf.symbol("BLOCK").binding, &elf.symbol("BLOCK").place), ("global", &place("BLOCK", 0)));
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
    assert_eq!(scratch.read_elf("program").symbol("BLOCK").size, 800);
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

#[test]
fn a_psect_named_like_one_of_elfs_sections_works_or_is_refused() {
    for name in
        ".text .data .bss .rodata .symtab .strtab .shstrtab .comment .rela.text .relalink .got .debug_info"
            .split(' ')
    {
        let scratch = Scratch::new();
        let data = format!("AT: .ADDRESS VALUE\n.PSECT {name}, NOEXE\nVALUE: .QUAD 42");
        scratch.write("main.mar", program(&data, "LDQ R1, AT\nLDQ R16, (R1)"));
        let run = scratch.mar64(&["--names=lower_case", "--diagnostics=short", "main.mar"]);
        if run.status == Some(0) {
            assert_eq!(scratch.link_and_run(&["main.o"]).status, Some(42), "{name}");
        } else {
            assert!(![".text", ".data", ".rodata"].contains(&name), "{}", run.stderr);
            assert_holds_in_order(&run.exits(1).stderr, &["main.mar:5:", "error", name]);
        }
    }
}

#[test]
fn start_up_code_has_its_own_section_and_weak_names() {
    let elf = elf_of(".PSECT CODE\nGO: RET\n.END GO");
    assert_eq!(elf.section("CODE").size, 4);
    for name in ["_start", "main"] {
        let symbol = elf.symbol(name);
        assert_eq!(symbol.binding, "weak");
        assert!(matches!(&symbol.place, Place::Section(section, _) if section != "CODE"), "{symbol:?}");
    }
    assert!(elf_of(".PSECT CODE\nGO: RET\n.END").find_symbol("_start").is_none());
}

#[test]
fn a_name_of_the_start_up_code_stays_the_modules_if_it_defines_it() {
    let scratch = Scratch::new();
    scratch.write("own.mar", ".PSECT CODE, NOWRT\nNOP\nMAIN:: MOV 1, R0\nRET\n.END MAIN\n");
    scratch.mar64(&["--names=lower_case", "own.mar"]).succeeds();
    let elf = scratch.read_elf("own.o");
    assert_eq!(elf.symbols.iter().filter(|symbol| symbol.name == "main").count(), 1);
    assert_eq!((elf.symbol("main").binding, &elf.symbol("main").place), ("global", &place("code", 4)));
    scratch.link_and_run(&["own.o"]).succeeds();
}

#[test]
fn two_names_cannot_share_one_global_symbol() {
    for source in [
        "A == 1\nB == 2\n.ALIAS A, \"B\"",
        ".PSECT BLOCK, OVR, NOEXE\n.BLKQ\n.PSECT DATA, NOEXE\nBLOCK:: .QUAD 0",
    ] {
        let assembly = assemble(source);
        assert!(!assembly.succeeded(), "{source}\n{}", messages(&assembly, DiagnosticStyle::Short));
    }
}
