//! Where a program starts, linked alone or with the C library.

use super::{EXIT, lower_case, objects, place, run_with_c_library};
use crate::support::object_file::Place;
use crate::support::{Scratch, assemble_with, elf_of, object_bytes};

/// A folder with each source assembled under `--names=lower_case`, into `0.o`, `1.o` and so on.
#[track_caller]
fn lower_case_objects(sources: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    for (index, source) in sources.iter().enumerate() {
        scratch.write(format!("{index}.o"), object_bytes(&assemble_with(source, &lower_case(), &[])));
    }
    scratch
}

/// A routine that exits with `status`, which it finds through R27.
fn routine(name: &str, status: u8) -> String {
    format!(
        "$ROUTINE {name}\n$LINKAGE_SECTION\nS{status}: .QUAD {status}\n$CODE_SECTION
         .BASE R27, $LS\nLDQ R16, S{status}\n{EXIT}\n$END_ROUTINE\n"
    )
}

#[track_caller]
fn exits_under_gcc(scratch: &Scratch, arguments: &[&str], status: i32) {
    let link = scratch.tool("alpha-linux-gnu-gcc", &[&["-o", "program"], arguments].concat());
    assert_eq!(link.succeeds().stderr, "");
    run_with_c_library(scratch).exits(status);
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
fn a_global_label_with_a_start_up_name_keeps_it() {
    let scratch = lower_case_objects(&[".PSECT CODE, NOWRT\nNOP\nMAIN:: MOV 1, R0\nRET\n.END MAIN"]);
    let elf = scratch.read_elf("0.o");
    assert_eq!(elf.symbols.iter().filter(|symbol| symbol.name == "main").count(), 1);
    assert_eq!((elf.symbol("main").binding, &elf.symbol("main").place), ("global", &place("code", 4)));
    scratch.link_and_run(&["0.o"]).succeeds();
}

#[test]
fn a_local_label_or_a_reference_does_not_displace_the_start_up_code() {
    for mention in ["MAIN: _START: .QUAD 0", ".QUAD MAIN, _START"] {
        let scratch =
            lower_case_objects(&[&format!(".PSECT D, NOEXE\n{mention}\n{}.END GO", routine("GO", 42))]);
        scratch.link_and_run(&["0.o"]).exits(42);
        exits_under_gcc(&scratch, &["-no-pie", "0.o"], 42);
    }
}

#[test]
fn a_routine_with_a_start_up_name_is_entered_at_its_code() {
    for end in ["", ".END MAIN"] {
        exits_under_gcc(&lower_case_objects(&[&(routine("MAIN", 42) + end)]), &["-no-pie", "0.o"], 42);
    }
    lower_case_objects(&[&routine("_START", 42)]).link_and_run(&["0.o"]).exits(42);

    let both = lower_case_objects(&[&(routine("MAIN", 42) + &routine("GO", 7) + ".END GO")]);
    both.link_and_run(&["0.o"]).exits(7);
    exits_under_gcc(&both, &["-no-pie", "0.o"], 42);
}

#[test]
fn another_module_can_call_a_routine_named_main() {
    let caller = "$ROUTINE GO, KIND=STACK\n.BASE R27, $LS\n$CALL MAIN\n$RETURN\n$END_ROUTINE\n.END GO";
    lower_case_objects(&[caller, &routine("MAIN", 42)]).link_and_run(&["0.o", "1.o"]).exits(42);
}

#[test]
fn a_procedure_in_an_absolute_psect_can_be_the_start() {
    let source = format!(
        ".PSECT A, ABS, NOEXE\n.BLKB 40\n.PROCEDURE_DESCRIPTOR P, GO\n.PSECT C, NOWRT\nGO: MOV R27, R16\n{EXIT}\n.END P"
    );
    objects(&[("a.o", &source)]).link_and_run(&["a.o"]).exits(40);
}

#[test]
fn a_program_with_a_writable_linkage_section_can_be_position_independent() {
    let source = format!("$LINK$ = \"$LINK$, OCTA, NOEXE, WRT\"\n{}.END GO", routine("GO", 42));
    exits_under_gcc(&objects(&[("a.o", &source)]), &["-pie", "a.o"], 42);
}
