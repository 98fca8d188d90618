//! Binary macro libraries.

use mar64::{Assembly, DiagnosticStyle, NameCase, Options};

use super::librarian::{BLOCK, COMPRESSIONS, Compression, library};
use crate::support::{
    Elf, Run, Scratch, assemble_with, assert_holds_in_order, codes, messages, object_bytes, with_limits,
};

/// A macro that stores `value` in a byte.
fn member(name: &str, value: usize) -> (String, String) {
    (name.into(), format!("\t.macro\t{name}\n\n\t.byte\t{value}\n\t.endm\t{name}"))
}

fn assemble_using(library: &[u8], calls: &str, options: &Options) -> Assembly {
    let source = format!(".LIBRARY \"kit.mlb\"\n.PSECT D, NOEXE\n{calls}\n");
    assemble_with(source, options, &[("kit.mlb", library)])
}

#[track_caller]
fn data(library: &[u8], calls: &str) -> Vec<u8> {
    Elf::parse(&object_bytes(&assemble_using(library, calls, &Options::default()))).section("D").bytes()
}

#[test]
fn every_macro_is_found_under_three_levels_of_index() {
    let members: Vec<_> = (0..250).map(|n| member(&format!("Macro_{n}"), n)).collect();
    let calls: String = (0..250).map(|n| format!("MACRO_{n}\n")).collect();
    for compression in COMPRESSIONS {
        assert_eq!(data(&library(&members, compression), &calls), Vec::from_iter(0..250), "{compression:?}");
    }
}

#[test]
fn a_macro_may_cross_blocks_call_another_and_define_another() {
    let text = "wörd ".repeat(400);
    let outer =
        format!(".MACRO OUTER\n.ASCII \"{text}\"\nONE\n.MACRO INNER\n.BYTE 2\n.ENDM INNER\n.ENDM OUTER");
    for compression in COMPRESSIONS {
        let library = library(&[("OUTER".into(), outer.clone()), member("ONE", 1)], compression);
        assert_eq!(data(&library, "OUTER\nINNER"), [text.as_bytes(), &[1, 2]].concat());
    }
}

#[test]
fn names_keep_their_case_when_asked_to() {
    let (library, mut options) = (library(&[member("Mixed", 7)], Compression::None), Options::default());
    options.names = NameCase::AsIs;
    assert_eq!(
        Elf::parse(&object_bytes(&assemble_using(&library, "Mixed", &options))).section("D").bytes(),
        [7]
    );
    assert!(!assemble_using(&library, "MIXED", &options).succeeded());
}

#[test]
fn an_empty_library_has_no_macros() {
    let empty = library(&[] as &[(&str, &str)], Compression::None);
    assert_eq!(data(&empty, ".BYTE 1"), [1]);
    assert_eq!(codes(&assemble_using(&empty, " ABSENT", &Options::default())), ["IDFOUND"]);
}

#[test]
fn the_command_takes_a_library_in_each_way_and_lists_it_for_make() {
    let scratch = Scratch::new();
    scratch.write("kit.mlb", library(&[member("SEVEN", 7)], Compression::OneTree));
    scratch.write("a.mar", ".PSECT D, NOEXE\nSEVEN\n");
    scratch.write("b.mar", ".LIBRARY \"KIT\"\n.MCALL SEVEN\n.PSECT D, NOEXE\nSEVEN\n");
    for sources in [&["--library", "kit.mlb", "a.mar"][..], &["a.mar+kit/LIBRARY"], &["b.mar"]] {
        scratch.mar64(&[&["-MD", "-o", "out.o"], sources].concat()).succeeds();
        assert_eq!(scratch.data("out.o"), [7]);
        assert!(scratch.read_text("out.d").contains("kit.mlb"), "{sources:?}");
    }
}

#[test]
fn starlet_comes_after_the_programs_libraries_and_ahead_of_the_supplied_definitions() {
    let scratch = Scratch::new();
    let starlet = [member("SHARED", 1), member("$SSDEF", 2), member("SYSTEM", 3), member("$DATA_SECTION", 4)];
    scratch.write("system/STARLET.MLB", library(&starlet, Compression::ThreeTrees));
    scratch.write("own.mlb", library(&[member("SHARED", 5)], Compression::None));
    scratch.write("a.mar", ".PSECT D, NOEXE\nSHARED\n$SSDEF\nSYSTEM\n$DATA_SECTION\n");
    for logical_name in ["ALPHA$LIBRARY", "SYS$LIBRARY"] {
        let mut command = scratch.mar64_command();
        Run::of(command.env(logical_name, "system").args(["--library", "own.mlb", "a.mar"])).succeeds();
        assert_eq!(scratch.data("a.o"), [5, 2, 3], "{logical_name}");
    }
}

#[test]
fn a_message_from_inside_names_the_library_and_the_macro() {
    let library = library(&[("WRONG", ".MACRO WRONG\n.BYTE 1\n.BYTE 1/0\n.ENDM")], Compression::OneTree);
    let text = messages(&assemble_using(&library, "WRONG", &Options::default()), DiagnosticStyle::Rich);
    assert_holds_in_order(&text, &["kit.mlb(WRONG):3", ".BYTE 1/0"]);
}

/// A macro, LONG, that runs from block 2 to block 4, where SHORT follows it. The index is block 5.
fn two_macros(compression: Compression) -> Vec<u8> {
    let long = format!(".MACRO LONG\n{}.ENDM", ".BYTE 1\n".repeat(110));
    library(&[("LONG".into(), long), member("SHORT", 2)], compression)
}

fn with(mut library: Vec<u8>, at: usize, bytes: &[u8]) -> Vec<u8> {
    library[at..][..bytes.len()].copy_from_slice(bytes);
    library
}

#[test]
fn a_macro_is_not_read_until_it_is_called() {
    assert_eq!(data(&with(two_macros(Compression::None), BLOCK + 2, &[0]), "SHORT"), [2]);
}

#[test]
fn a_damaged_file_gets_an_error_that_names_it() {
    let (plain, packed) = (|| two_macros(Compression::None), || two_macros(Compression::ThreeTrees));
    let (index, map) = (4 * BLOCK, (usize::from(packed()[140]) - 1) * BLOCK);
    for (library, words) in [
        (with(plain(), 0, &[7]), "it holds objects, not macros"),
        (with(plain(), 8, &[2]), "a layout that mar64 does not know"),
        (with(plain(), 196, &[1]), "a layout that mar64 does not know"),
        (plain()[..100].to_vec(), "block 1 is needed, and the file has 0"),
        (plain()[..3 * BLOCK].to_vec(), "block 5 is needed, and the file has 3"),
        (with(plain(), 110, &[3]), "counts 3 macros, and its index has 2"),
        (with(plain(), 200, &[0xFF; 4]), "block 4294967295 is needed"),
        (with(plain(), index, &[0xFF, 0xFF]), "block 5 of its index"),
        (with(plain(), index + 12, &[5, 0, 0, 0, 0xFF, 0xFF]), "block 5 twice"),
        (with(plain(), index + 16, &[1, 2]), "outside the data of block 2"),
        (with(plain(), index + 16, &[24]), "no macro starts where the index says"),
        (with(plain(), BLOCK + 2, &[0]), "its blocks end before the macro does"),
        (with(plain(), 2 * BLOCK + 2, &[2]), "block 2 twice"),
        (with(plain(), BLOCK + 33, b"X"), "does not define"),
        (with(packed(), 140, &[0]), "compression map"),
        (with(packed(), map, &[0xFF; 4]), "compression map"),
        (with(packed(), map + 20, &[9]), "compression map"),
        (with(packed(), BLOCK + 24, &[1]), "a compressed line is damaged"),
    ] {
        let assembly = assemble_using(&library, "LONG", &Options::default());
        let text = messages(&assembly, DiagnosticStyle::Short);
        assert!(text.contains("`kit.mlb`") && text.contains(words), "no {words:?} in:\n{text}");
        // If the library cannot be opened, the call is of an unknown macro too.
        assert!(matches!(codes(&assembly)[..], ["BADLIB"] | ["BADLIB", "IDFOUND"]), "{text}");
    }
}

#[test]
fn the_text_of_the_macros_counts_toward_the_limit_on_files() {
    let big = format!(".MACRO BIG\n;{}\n.ENDM", "x".repeat(30_000));
    let library = library(&[("BIG", big)], Compression::OneTree);
    assert!(library.len() < 10_000);
    assert_eq!(codes(&assemble_using(&library, "BIG", &with_limits(&[("file-size", 20_000)]))), ["LIMIT"]);
}
