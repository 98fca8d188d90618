//! The listing as text: its layout and its controls.

mod browser;
mod machine_code;
mod object_values;
mod web_page;

use mar64::{Assembly, DiagnosticStyle, Disk, ListingOptions, Options, Show, Source};

use crate::support::{assemble_with, assert_holds_in_order, case_files, messages};

/// The options for a listing, after `adjust` has had them.
pub(crate) fn listing_options(adjust: impl FnOnce(&mut ListingOptions)) -> Options {
    let (mut options, mut listing) = (Options::default(), ListingOptions::default());
    adjust(&mut listing);
    options.listing = Some(listing);
    options.clock = Some(791_798_649);
    options
}

pub(crate) fn text_of(assembly: &Assembly) -> String {
    let mut text = Vec::new();
    assembly.write_listing(&mut text).unwrap();
    String::from_utf8(text).expect("a listing is UTF-8")
}

const FILES: &[(&str, &[u8])] =
    &[("inc.mar", b"INCLUDED = 1\n"), ("lib.mar", b".MACRO FROM_LIBRARY\nIN_LIBRARY = 1\n.ENDM\n")];

fn listing(source: &str, show: &[(Show, bool)]) -> String {
    text_of(&assemble_with(source, &listing_options(|listing| listing.show = show.into()), FILES))
}

/// The lines under the headers, up to the blank one before the tally.
fn body(listing: &str) -> Vec<&str> {
    let lines = listing.split('\x0C').flat_map(|page| page.lines().skip(4));
    let mut lines: Vec<&str> = lines.take_while(|line| !line.starts_with("Assembled with")).collect();
    lines.pop();
    lines
}

/// Value, offset, macro depth, include depth, mark, line, statement and text.
fn fields(line: &str) -> [&str; 8] {
    let spans = [0..17, 18..26, 27..29, 30..32, 33..34, 35..40, 41..46, 47..usize::MAX];
    spans.map(|span| line[span.start.min(line.len())..span.end.min(line.len())].trim())
}

/// The value and the offset of each row that has either.
fn left_columns(source: &str) -> Vec<String> {
    let columns = |line| fields(line)[..2].join(" ").trim().to_owned();
    body(&listing(source, &[])).into_iter().map(columns).filter(|columns| !columns.is_empty()).collect()
}

#[test]
fn a_row_has_value_offset_depths_mark_numbers_and_text() {
    let source = "\
.PSECT CODE, EXE
.MACRO TWICE R
ADDQ R, R, R
.ENDM
.INCLUDE \"inc.mar\"
TWICE R1
N = %LENGTH(<abc>)
BIS R1, -
    R2, R3
.LIBRARY \"lib.mar\"
.MCALL FROM_LIBRARY";
    let text = listing(source, &[(Show::Expansions, true), (Show::Include, true), (Show::Library, true)]);
    let row = |line: &str| if line.starts_with("===") { line.into() } else { fields(line).join("|") };
    let rows: Vec<String> = body(&text).into_iter().map(row).collect();
    let expected = [
        "|00000000||||1|1|.PSECT CODE, EXE",
        "|||||2|2|.MACRO TWICE R",
        "|||||3|3|ADDQ R, R, R",
        "|||||4|4|.ENDM",
        "|||||5|5|.INCLUDE \"inc.mar\"",
        "=== inc.mar",
        "0000000000000001|||1||1|6|INCLUDED = 1",
        "=== test.mar",
        "|||||6|7|TWICE R1",
        "40210401|0000|1||||8|ADDQ R1, R1, R1",
        "0000000000000003|||||7|9|N = %LENGTH(<abc>)",
        "||||*|||N = 3",
        "44220403|0004||||8|10|BIS R1, -",
        "|||||9||R2, R3",
        "|||||10|11|.LIBRARY \"lib.mar\"",
        "|||||11|12|.MCALL FROM_LIBRARY",
        "=== lib.mar",
        "||||L|1|13|.MACRO FROM_LIBRARY",
        "||||L|2|14|IN_LIBRARY = 1",
        "||||L|3|15|.ENDM",
    ];
    assert_eq!(rows, expected);
}

#[test]
fn values_have_their_widths_and_marks() {
    let source = "
        .PSECT DATA, NOEXE
        .BYTE 1, 2
        .WORD ^X304
HERE:   .LONG HERE + 1
        .QUAD ELSEWHERE + 2
        .OCTA ^X8102030405060708
        .ASCII \"abcde\"
        .BLKB 3
GONE:   .WORD 5
        . = GONE
        .WORD 6";
    let expected = [
        "00000000",
        "01 0000",
        "02 0001",
        "0304 0002",
        "00000005' 0004",
        "0000000000000002' 0008",
        "8102030405060708 0010",
        "FFFFFFFFFFFFFFFF 0018",
        "61 62 63 64 0020",
        "65 0024",
        "0025",
        "XXXX 0028",
        "0000000000000028'",
        "0006 0028",
    ];
    assert_eq!(left_columns(source), expected);
}

#[test]
fn a_hidden_expansion_leaves_its_value_or_its_size_on_the_call() {
    let source = "
        .PSECT DATA, NOEXE
        .MACRO FILL N
        .REPEAT N
        .LONG 7
        .ENDR
        .ENDM
        FILL 1
        FILL 3
        FILL 0";
    assert_eq!(left_columns(source), ["00000000", "00000007 0000", "[12 bytes] 0004"]);
}

#[test]
fn a_line_has_the_number_that_its_message_gives_after_a_hidden_include() {
    let assembly = assemble_with(".INCLUDE \"inc.mar\"\n.WARN \"here\"", &listing_options(|_| ()), FILES);
    assert!(messages(&assembly, DiagnosticStyle::Short).starts_with("test.mar:2:"));
    assert_eq!(fields(body(&text_of(&assembly))[1])[5..], ["2", "3", ".WARN \"here\""]);
}

#[test]
fn a_condition_shows_its_operands_and_marks_what_it_skips() {
    let text = listing(".IF GT 290+1, 300\nA = 1\n.ELSE\nA = 2\n.ENDC\n.BASE R1, 16", &[]);
    let rows: Vec<_> = body(&text).into_iter().map(fields).map(|row| [row[0], row[4], row[7]]).collect();
    let expected = [
        ["0000000000000123", "", ".IF GT 290+1, 300"],
        ["000000000000012C", "", ""],
        ["", "-", "A = 1"],
        ["", "", ".ELSE"],
        ["0000000000000002", "", "A = 2"],
        ["", "", ".ENDC"],
        ["0000000000000010", "", ".BASE R1, 16"],
    ];
    assert_eq!(rows, expected);
}

#[test]
fn a_listing_that_is_only_text_is_the_same_text() {
    for case in case_files() {
        let [whole, text_only] = [false, true].map(|text_only| {
            let options = listing_options(|it| {
                (it.text_only, it.machine_code, it.cross_reference) = (text_only, true, true)
            });
            let assembly = mar64::assemble([Source::file(&case)], &options, &Disk);
            // The line of a message is rebuilt if it was not kept, and then has no value.
            assembly.diagnostics().is_empty().then(|| text_of(&assembly))
        });
        let rows =
            whole.iter().zip(&text_only).flat_map(|(whole, text_only)| whole.lines().zip(text_only.lines()));
        rows.for_each(|(whole, text_only)| assert_eq!(whole, text_only, "{}", case.display()));
    }
}

#[test]
fn the_table_of_symbols_opens_with_the_programs_own() {
    let source = "$ROUTINE P, KIND=STACK\n.BASE R27, $LS\n$RETURN\n$END_ROUTINE";
    let text = text_of(&assemble_with(source, &listing_options(|it| it.cross_reference = true), &[]));
    let table = text.split_once("\nSymbol  ").unwrap().1.split_once("\nMacros").unwrap().0;
    let rows = table.lines().skip(1).filter(|line| !line.starts_with(' '));
    let rows: Vec<Vec<&str>> = rows.map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(
        rows[0],
        ["P", "0000000000000000'", "$LINK$", "relocatable", "global", ".PROCEDURE_DESCRIPTOR"]
    );
    assert_eq!((rows[1][0], rows.len()), ("$LS", 2));
}

const CONTROLLED: &str = "
        .PSECT  DATA, NOEXE
        .MACRO  BOTH, A
        A'_SET = 1
        .BYTE   A'_SET
        .ENDM
        BOTH    ARG
        .IF     NE, 0
        SKIPPED
        .ENDC
        .INCLUDE \"inc.mar\"
        .LIBRARY \"lib.mar\"
        .MCALL  FROM_LIBRARY";

/// The kinds of line in `CONTROLLED` that are listed, after `directives`.
fn kinds_listed(directives: &str, show: &[(Show, bool)]) -> String {
    let text = listing(&format!("{directives}{CONTROLLED}"), show);
    let kinds = [
        ("plain", "BOTH    ARG"),
        ("expansion", "ARG_SET = 1"),
        ("binary", ".BYTE   ARG_SET"),
        ("skipped", "SKIPPED"),
        ("included", "INCLUDED"),
        ("library", "IN_LIBRARY"),
    ];
    let listed = kinds.iter().filter(|(_, sign)| text.contains(sign));
    listed.map(|&(kind, _)| kind).collect::<Vec<_>>().join(" ")
}

#[test]
fn directives_choose_the_lines() {
    for (directives, expected) in [
        ("", "plain skipped"),
        (".NOSHOW CONDITIONALS", "plain"),
        (".SHOW EXPANSIONS", "plain expansion binary skipped"),
        (".SHOW MEB", "plain binary skipped"),
        (".SHOW INCLUDE, LIBRARY", "plain skipped included library"),
        (".SHOW ME\n.NOSHOW ME CND", "plain"),
        (".SHOW", "plain expansion binary skipped included library"),
        (".NOSHOW", ""),
        (".NOSHOW\n.NOSHOW\n.SHOW", ""),
        (".NOSHOW\n.SHOW", "plain skipped"),
    ] {
        assert_eq!(kinds_listed(directives, &[]), expected, "{directives}");
    }
}

#[test]
fn the_command_sets_the_start_and_only_its_binary_setting_lasts() {
    for (directives, show, expected) in [
        ("", (Show::Include, true), "plain skipped included"),
        ("", (Show::Conditionals, false), "plain"),
        (".NOSHOW EXPANSIONS", (Show::Expansions, true), "plain skipped"),
        (".NOSHOW BINARY", (Show::Binary, true), "plain binary skipped"),
        (".SHOW BINARY", (Show::Binary, false), "plain skipped"),
    ] {
        assert_eq!(kinds_listed(directives, &[show]), expected, "{directives} with {show:?}");
    }
}

#[test]
fn pages_have_two_header_lines_and_turn_where_asked() {
    let source = format!(
        ".TITLE DEMO \"The title\"\n.IDENT \"V1.2\"\n.SUBTITLE \"First\"\n.MACRO EJECT\n.PAGE\n.ENDM\n\
         .PAGE\n.SUBTITLE \"Second\"\nEJECT\n{}",
        "; filler\n".repeat(60)
    );
    let text = text_of(&assemble_with(
        source,
        &listing_options(|it| it.command = "mar64 --listing test".into()),
        &[],
    ));
    let pages: Vec<Vec<&str>> = text.split('\x0C').map(|page| page.lines().collect()).collect();
    let expected = [("First", ".TITLE"), ("Second", ".PAGE"), ("Second", "EJECT"), ("Second", "; filler")];
    assert_eq!(pages.len(), expected.len());
    for (index, (page, (subtitle, first))) in pages.iter().zip(expected).enumerate() {
        let number = format!("Page {}", index + 1);
        assert_holds_in_order(page[0], &["DEMO", "The title", " 3-FEB-1995 08:04:09", "mar64", &number]);
        assert_holds_in_order(page[1], &["V1.2", subtitle, "test.mar"]);
        assert!(fields(page[4])[7].starts_with(first), "{number} starts with {}", page[4]);
    }
    assert_eq!(pages[2].len(), 60);
    assert_eq!(text.lines().last(), Some("mar64 --listing test"));
}

#[test]
fn long_text_wraps_within_its_field_and_nothing_is_lost() {
    let comment = format!(";{}", "0123456789".repeat(30));
    let text = listing(&format!(".TITLE {} \"{comment}\"\n{comment}", "N".repeat(31)), &[]);
    assert!(text.lines().all(|line| line.chars().count() <= 132), "{text}");
    let rows = body(&text).into_iter().map(fields).skip_while(|row| row[6] != "2");
    assert_eq!(rows.map(|row| row[7]).collect::<String>(), comment);
}

#[test]
fn control_characters_are_shown_as_pictures() {
    let source = b".TITLE T \"\x1B[1m\"\n.SUBTITLE \"\x07\"\n.PRINT \"\x1B[2J\"\n;\ta\x08\x9B\x7F caf\xE9\n";
    let text = text_of(&assemble_with(source, &listing_options(|it| it.command = "a\rb".into()), &[]));
    assert!(text.chars().all(|character| character == '\n' || !character.is_control()), "{text:?}");
    assert!(text.contains(";       a\u{2408}\u{FFFD}\u{FFFD} caf\u{E9}"), "{text}");
}

#[test]
fn a_failed_assembly_is_listed_with_each_message_under_its_line() {
    let source = "\
.PSECT CODE, EXE
.MACRO ADD N
ADDQ R1, #N, R1
.ENDM
ADD 300
.NOSHOW
HIDDEN = 1
.WARN \"careful\"
.SHOW
NOP";
    let assembly = assemble_with(source, &listing_options(|_| ()), &[]);
    assert!(!assembly.succeeded());
    let text = text_of(&assembly);
    let lines = body(&text);
    let after = |written| lines[lines.iter().position(|line| line.ends_with(written)).unwrap() + 1];
    assert!(after("ADD 300").ends_with("ADDQ R1, #300, R1"), "{text}");
    assert!(after("#300, R1").starts_with("*** error[EXPLITVAL]: "), "{text}");
    assert!(after(".WARN \"careful\"").starts_with("*** warning[GENWARN]: "), "{text}");
    assert!(!text.contains("HIDDEN"));
    assert_holds_in_order(&text, &["47FF041F", "Assembled with 1 error, 1 warning."]);
}

#[test]
fn a_message_in_an_expansion_that_was_not_kept_still_has_its_line() {
    let source = ".PSECT C\n.MACRO ADD N\nNOP\nADDQ R1, #N, R1\n.ENDM\nADD 300";
    let text = text_of(&assemble_with(source, &listing_options(|it| it.text_only = true), &[]));
    assert_holds_in_order(&text, &["[8 bytes]", "ADD 300\n", "8 ADDQ R1, #300, R1\n*** error[EXPLITVAL]"]);
}

#[test]
fn a_message_without_a_line_is_listed_too() {
    let files = std::collections::HashMap::new();
    let assembly = mar64::assemble([Source::file("absent.mar")], &listing_options(|_| ()), &files);
    assert_holds_in_order(&text_of(&assembly), &["Page 1", "*** error[", "absent.mar", "1 error"]);
}

#[test]
fn a_supplied_macro_is_listed_as_the_code_that_it_makes() {
    let source = "$ROUTINE NOTHING, KIND=STACK\n$RETURN\n$END_ROUTINE NOTHING\n";
    let hidden = listing(source, &[]);
    assert_holds_in_order(&hidden, &[" in $LINK$]", "$ROUTINE", " in $CODE$]", " bytes]", "$RETURN"]);
    assert!(!hidden.contains("6BFC8001"));
    assert_holds_in_order(
        &listing(source, &[(Show::Binary, true)]),
        &["$RETURN", "6BFC8001", "RET     R31, (R28), 1", "$END_ROUTINE"],
    );
}
