//! The index and the ranges of diagnostics, as a caller of the library sees them. `lsp` tests more of both.

use std::path::Path;

use mar64::index::{self, Access, Kind, Value};
use mar64::{Assembly, Disk, Options, Source};

use crate::support::{assemble, assemble_with, case_files, with_limits};

fn options() -> Options {
    let mut options = Options::default();
    options.index = true;
    options
}

fn indexed(text: impl AsRef<[u8]>) -> Assembly {
    assemble_with(text, &options(), &[])
}

/// The lines that mention the symbol at this place.
#[track_caller]
fn mentions(text: &str, line: u32, column: u32) -> Vec<(u32, Access)> {
    let assembly = indexed(text);
    let index = assembly.index();
    let symbol = index.token_at(Path::new("test.mar"), line, column).unwrap().symbol.unwrap();
    index.mentions(symbol).iter().map(|token| (token.range.line, token.access)).collect()
}

#[test]
fn a_name_is_found_in_the_argument_of_a_call_further_out() {
    let text = ".MACRO INNER A\nA = 1\n.ENDM\n.MACRO OUTER B\nINNER <B>\n.ENDM\nOUTER -\nB\nC = B\n";
    assert_eq!(mentions(text, 9, 4), [(8, Access::Definition), (9, Access::Use)]);
}

#[test]
fn a_temporary_label_of_a_body_is_one_symbol_in_every_call() {
    let text = ".MACRO M\nBR 1$\n1$: NOP\n.ENDM\n.PSECT CODE\nA: M\nB: M\nC: BR 1$\n1$:\n.MACRO UNCALLED\n1$: BR 1$\n.ENDM\n";
    assert_eq!(mentions(text, 2, 3), [(2, Access::Use), (3, Access::Definition)]);
    assert_eq!(mentions(text, 11, 7), [(11, Access::Definition), (11, Access::Use)]);
}

#[test]
fn a_temporary_label_reaches_across_its_routine() {
    let text = "$ROUTINE R\nBR 1$\nLATER:\n1$: RET\n$END_ROUTINE\n";
    assert_eq!(mentions(text, 2, 3), [(2, Access::Use), (4, Access::Definition)]);
}

#[test]
fn each_kind_of_symbol_has_its_value_at_the_line() {
    let assembly = indexed(
        "S = \"one\"\nT = \"%S%\"\nS = \"two\"\n.EQUATE E TO 8(FP)\n.DEFINE_FREG G F2\n.EXTERNAL X\nY = X+4\n\
        .PSECT DATA, NOEXE\n.LONG 0\n5$: .BLKB 6\n",
    );
    let index = assembly.index();
    for (line, column, kind, value) in [
        (2, 6, Kind::StringSymbol, Value::Text("one".into())),
        (3, 0, Kind::StringSymbol, Value::Text("two".into())),
        (4, 8, Kind::Equate, Value::Text("8(FP)".into())),
        (5, 13, Kind::Register, Value::Register("F2".into())),
        (7, 0, Kind::NumericSymbol, Value::External("X".into(), 4)),
        (8, 7, Kind::Psect, Value::Size(10)),
        (10, 0, Kind::TemporaryLabel, Value::Address("DATA".into(), 4)),
    ] {
        let symbol = index.symbol(&index.token_at(Path::new("test.mar"), line, column).unwrap()).unwrap();
        assert_eq!((symbol.kind, symbol.value), (kind, Some(value)), "line {line}");
    }
}

#[test]
fn ranges_count_characters_and_utf_16_units() {
    for (text, characters, utf16) in [("é😀".as_bytes(), 12..13, 13..14), (b"\xE9\xE8", 12..13, 12..13)] {
        let assembly = indexed([b"N = 1\n.PSECT D, NOEXE\n.ASCII /", text, b"/<N>"].concat());
        let token = assembly.index().tokens(Path::new("test.mar"), 3..=3).last().unwrap();
        assert_eq!((token.range.characters, token.range.utf16), (characters, utf16));
    }
}

/// Asks all that can be asked. The tokens must be in order, and within their lines.
fn check_every_answer(assembly: &Assembly) {
    let index = assembly.index();
    for (path, text) in index.files() {
        let (lines, mut last): (Vec<_>, _) = (text.split(|&byte| byte == b'\n').collect(), (0, 0));
        for token in index.tokens(path, 1..=u32::MAX) {
            let (line, columns) = (token.range.line, token.range.characters.clone());
            let text = lines[line as usize - 1];
            let is_sound =
                last <= (line, columns.start) && !columns.is_empty() && columns.end as usize <= text.len();
            assert!(is_sound, "{token:?} in {}", String::from_utf8_lossy(text));
            last = (line, columns.end);
            assert_eq!(index.symbol(&token).map(|symbol| symbol.id), token.symbol);
            assert!(index.field_at(path, line, columns.end).is_some(), "{token:?}");
        }
        for line in 1..=lines.len() as u32 {
            assert!(!index.is_skipped(path, line) || index.product(path, line).is_none());
            assert!(index.product(path, line).is_none_or(|product| product.bytes.len() <= 64));
        }
    }
}

#[test]
fn every_case_has_a_sound_index() {
    case_files()
        .iter()
        .for_each(|case| check_every_answer(&mar64::assemble([Source::file(case)], &options(), &Disk)));
}

#[test]
fn half_typed_text_has_a_sound_index() {
    const PIECES: &[&str] = &[
        "\"",
        "<",
        ">",
        "%",
        "%A%",
        "%LENGTH(",
        ")",
        "'",
        "^",
        "^A",
        "^/",
        "-\n",
        "- ;x\n",
        ";",
        ":",
        "=",
        ":=",
        ",",
        "\\",
        "/",
        "é",
        "😀",
        "\n",
        " ",
        "1$",
        "?",
        "[",
        "\n.ENDM\n",
        "\n.MACRO M A,",
        "\n.IRP A,",
        "\n.IIF ",
        "\n.EQUATE A ",
        " LIT ",
        " TO ",
    ];
    let (mut random, mut options) = (fastrand::Rng::with_seed(1), with_limits(&[("expansion", 50_000)]));
    options.index = true;
    for case in case_files().iter().cycle().take(500) {
        let mut text = std::fs::read(case).unwrap();
        for _ in 0..20 {
            let at = random.usize(..=text.len());
            text.splice(
                at..text.len().min(at + random.usize(..3)),
                PIECES[random.usize(..PIECES.len())].bytes(),
            );
        }
        check_every_answer(&assemble_with(&text, &options, &[]));
    }
}

#[test]
fn every_keyword_is_explained() {
    let unexplained: Vec<_> =
        index::keywords().filter(|keyword| keyword.summary.is_empty()).map(|it| it.name).collect();
    assert_eq!(unexplained, [""; 0]);
}

#[test]
fn a_diagnostic_in_a_macro_is_located_in_the_body_and_ranges_over_the_argument() {
    let assembly = assemble(".MACRO M N\n  ADDQ R1, N, R1\n.ENDM\n.PSECT CODE\nM 300\n");
    let [diagnostic] = assembly.diagnostics() else { panic!() };
    assert_eq!(diagnostic.location().unwrap().line, 2);
    assert_eq!(diagnostic.range().map(|range| (range.line, range.characters.clone())), Some((5, 2..5)));
    assert_eq!(diagnostic.notes().map(|note| note.range.line).collect::<Vec<_>>(), [2]);
    assert_eq!(
        (diagnostic.label(), diagnostic.assembled_text()),
        (Some("must be 0 to 255"), Some("  ADDQ R1, 300, R1"))
    );
}

#[test]
fn a_word_that_was_pasted_together_gets_no_fix() {
    let assembly = assemble(".MACRO M A\n.PSECT D, NOEX'A\n.ENDM\nM EE\n");
    let [diagnostic] = assembly.diagnostics() else { panic!() };
    assert!(diagnostic.help()[0].contains("NOEXE") && diagnostic.fixes().is_empty());
}

#[test]
fn the_tests_of_a_loop_do_not_pile_up_in_the_journal() {
    let rows = |count: u32| {
        let mut options = Options::default();
        options.listing = Some(Default::default());
        let mut listing = Vec::new();
        let assembly = assemble_with(format!("N = 0\n.WHILE LT N, {count}\nN = N+1\n.ENDW\n"), &options, &[]);
        assembly.write_listing(&mut listing).unwrap();
        listing.iter().filter(|&&byte| byte == b'\n').count()
    };
    assert_eq!(rows(1000), rows(1));
}
