//! The cross-reference, as JSON and as printed.

mod generated;

use mar64::{Assembly, DiagnosticStyle, Options};
use serde_json::{Value, json};

use crate::listing::{listing_options, text_of};
use crate::support::{assemble_with, assert_holds_in_order, messages};

fn json_options() -> Options {
    let mut options = Options::default();
    options.cross_reference = true;
    options
}

fn json_of(assembly: &Assembly) -> Value {
    let mut text = Vec::new();
    assembly.write_cross_reference(&mut text).unwrap();
    serde_json::from_slice(&text).unwrap()
}

/// The cross-reference of a program that must assemble.
#[track_caller]
fn cross_reference(source: &str, files: &[(&str, &[u8])]) -> Value {
    let assembly = assemble_with(source, &json_options(), files);
    assert!(assembly.succeeded(), "{}\n{source}", messages(&assembly, DiagnosticStyle::Short));
    json_of(&assembly)
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}

#[track_caller]
fn named<'a>(list: &'a Value, name: &str) -> &'a Value {
    items(list).iter().find(|entry| entry["name"] == name).unwrap_or_else(|| panic!("no {name} in {list}"))
}

fn names(list: &Value) -> Vec<&str> {
    items(list).iter().map(|entry| entry["name"].as_str().unwrap()).collect()
}

const PROGRAM: &str = "\
        .PSECT  DATA, NOEXE, QUAD
        .QUAD   0, 0
        .EXTERNAL OUTSIDE
MSG:    .ASCII  \"hello\"
        .INCLUDE \"defs.mar\"
        .MACRO  KEEP, WHAT
        STQ     WHAT, SLOT(SP)
        .ENDM
        .PSECT  CODE, EXE, NOWRT, OCTA
START:: KEEP    R16
        CMOVEQ  R16, #^L<MSG>, COUNT
        BSR     R26, OUTSIDE
";

const DEFS: &[(&str, &[u8])] =
    &[("defs.mar", b"SLOT = -8\n.DEFINE_IREG COUNT R9\nTEXT = \"t\"\n.EQU TEN TO 10\n")];

#[test]
fn json_has_the_documented_fields() {
    let xref = cross_reference(PROGRAM, DEFS);
    let at = |line: u32, column: u32, statement: u32| json!({"file": "test.mar", "line": line, "column": column, "statement": statement});
    let message = json!({
        "name": "MSG", "kind": "relocatable", "value": 16, "psect": "DATA", "binding": "local",
        "type": ".ASCII", "length": 5, "text": null, "definitions": [at(4, 1, 4)], "declarations": [],
        "references": [{"file": "test.mar", "line": 11, "column": 26, "statement": 16, "use": "other"}],
    });
    assert_eq!(named(&xref["symbols"], "MSG"), &message);
    assert_eq!(
        xref["macros"],
        json!([{"name": "KEEP", "definitions": [at(6, 17, 10)], "references": [at(10, 9, 14)]}])
    );
    let count = json!({
        "name": "R9", "names": ["COUNT"], "definitions": [{"file": "defs.mar", "line": 2, "column": 14, "statement": 7}],
        "references": [
            {"file": "test.mar", "line": 11, "column": 32, "statement": 16, "written": false},
            {"file": "test.mar", "line": 11, "column": 32, "statement": 16, "written": true},
        ],
    });
    assert_eq!(named(&xref["registers"], "R9"), &count);
    assert_eq!(names(&xref["registers"]), ["R9", "R16", "R26", "R30"]);
    assert_eq!(xref["unused"], json!(["START", "TEN", "TEXT"]));
    let attributes = ["NOPIC", "CON", "REL", "LCL", "NOSHR", "EXE", "RD", "NOWRT", "NOMIX"];
    assert_eq!(
        named(&xref["psects"], "CODE"),
        &json!({"name": "CODE", "size": 12, "alignment": 16, "attributes": attributes})
    );
}

#[test]
fn each_kind_of_symbol_is_told_apart() {
    let source = format!(
        "{PROGRAM}.WEAK MAYBE\n.IIF DEFINED NEVER, .PRINT \"\"\nV = MACRO64$TYPE_LABEL\n10$: BR 10$\n"
    );
    let xref = cross_reference(&source, DEFS);
    let describe =
        |symbol: &Value| ["name", "kind", "binding"].map(|field| symbol[field].as_str().unwrap()).join(" ");
    let expected = [
        "MACRO64$TYPE_LABEL predefined local",
        "MAYBE external weak",
        "MSG relocatable local",
        "NEVER undefined local",
        "OUTSIDE external global",
        "SLOT absolute local",
        "START relocatable global",
        "TEN equate local",
        "TEXT string local",
        "V absolute local",
    ];
    assert_eq!(items(&xref["symbols"]).iter().map(describe).collect::<Vec<_>>(), expected);
    assert_eq!(named(&xref["symbols"], "SLOT")["value"], -8);
    assert_eq!(["TEXT", "TEN"].map(|name| &named(&xref["symbols"], name)["text"]), ["t", "10"]);
}

#[test]
fn the_printed_tables_trace_each_entry_to_the_users_line() {
    let text =
        text_of(&assemble_with(PROGRAM, &listing_options(|listing| listing.cross_reference = true), DEFS));
    let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let expected = [
        "MSG 0000000000000010' DATA relocatable local .ASCII 5 defined 4 used 16(11) ",
        "OUTSIDE 0000000000000000' external global declared 3 used 17B(12) ",
        "SLOT FFFFFFFFFFFFFFF8 absolute local 1 defined 6(defs.mar:1) used 15S(10) ",
        "KEEP defined 10(6) called 14(10) ",
        "R9 (COUNT) defined 7(defs.mar:2) read 16(11) written 16(11) R16 read 15(10) 16(11) ",
        "Symbols never used",
        "START (global) defined 14(10) ",
        "DATA 00000015 21 8 NOPIC, CON, REL, LCL, NOSHR, NOEXE, RD, WRT, NOMIX",
    ];
    assert_holds_in_order(&words, &expected);
}

#[test]
fn the_supplied_macros_keep_their_own_names_to_themselves() {
    let source = "\
        $ROUTINE MY$MAIN, KIND=STACK, SAVED_REGS=<R2>
        .BASE   R27, $LS
        $CALL   HELPER, ARGS=<COUNT/A>
        $RETURN
        $END_ROUTINE MY$MAIN
COUNT = 3
IDLE = 4
";
    let xref = cross_reference(source, &[]);
    assert!(!xref.to_string().contains("\"$."), "{xref}");
    assert!(items(&xref["registers"]).iter().all(|register| !items(&register["references"]).is_empty()));
    assert_eq!(names(&xref["macros"]), ["$CALL", "$END_ROUTINE", "$RETURN", "$ROUTINE"]);
    assert!(
        items(&xref["unused"]).iter().all(|name| name == "IDLE" || name == "MY$MAIN"),
        "{}",
        xref["unused"]
    );
    for (name, list, line) in
        [("MY$MAIN", "definitions", 1), ("HELPER", "references", 3), ("COUNT", "references", 3)]
    {
        assert_eq!(named(&xref["symbols"], name)[list][0]["line"], line, "{name}");
    }
}

#[test]
fn a_definition_among_the_options_has_no_line() {
    let mut options = json_options();
    options.definitions = vec![b"LEVEL=2".into()];
    let xref = json_of(&assemble_with("X = LEVEL\n", &options, &[]));
    let expected = json!([{"file": "<command line>", "line": 0, "column": 0, "statement": 0}]);
    assert_eq!(named(&xref["symbols"], "LEVEL")["definitions"], expected);
}

#[test]
fn a_register_that_an_instruction_implies_is_read() {
    let source = ".PSECT C, MIX\nA: .BASE R2, A\nLDQ R0, A\nLDQ R0, B\nRET\nB: .QUAD 0\n";
    let json = cross_reference(source, &[]);
    let lines = |register| -> Vec<u64> {
        let references = items(&named(&json["registers"], register)["references"]).iter();
        references.filter(|it| it["written"] == false).map(|it| it["line"].as_u64().unwrap()).collect()
    };
    assert_eq!((lines("R2"), lines("R26")), (vec![3, 4], vec![5]));
}

#[test]
fn a_failed_assembly_has_a_cross_reference() {
    let assembly = assemble_with("A = 1\nNONSENSE A\nB = A\n", &json_options(), &[]);
    assert!(!assembly.succeeded());
    assert_eq!(named(&json_of(&assembly)["symbols"], "A")["references"][0]["line"], 3);
}
