//! What a message shows, and which messages are shown. `tests/cases` pins where each fault is reported.

use mar64::{Assembly, Code, DiagnosticStyle, Options, Severity};
use serde_json::{Value, json};

use crate::support::{Scratch, assemble, assemble_with, assert_holds_in_order, codes, messages};

fn rich(source: &str) -> String {
    messages(&assemble(source), DiagnosticStyle::Rich)
}

fn short(source: &str) -> String {
    messages(&assemble(source), DiagnosticStyle::Short)
}

fn lines(assembly: &Assembly) -> Vec<u32> {
    assembly.diagnostics().iter().map(|diagnostic| diagnostic.location().unwrap().line).collect()
}

/// An error in a macro from a library, called by another, in an included file.
fn error_at_the_end_of_a_chain() -> Assembly {
    assemble_with(
        ".LIBRARY \"shelf.mar\"\n.PSECT CODE\n.INCLUDE \"part.mar\"\n",
        &Options::default(),
        &[
            ("shelf.mar", b"; Macros.\n.MACRO INNER REG, N\n  ADDQ REG, #N, REG\n.ENDM\n"),
            ("part.mar", b".MACRO OUTER SIZE\n  INNER R1, SIZE\n.ENDM\n\nOUTER 300\n"),
        ],
    )
}

#[test]
fn a_message_gives_the_code_the_line_the_value_and_the_rule() {
    let source = ".PSECT CODE\n  ADDQ R1, 100*3, R2 ; too much\n";
    assert_holds_in_order(
        &rich(source),
        &["error[EXPLITVAL]", "300", "test.mar:2:12", "; too much", " ^^^^^ "],
    );
    assert_holds_in_order(&rich(source), &["255"]);
    assert!(short(source).starts_with("test.mar:2:12: error[EXPLITVAL]: "), "{}", short(source));
    assert_eq!(short(source).lines().count(), 1);
}

#[test]
fn an_error_in_an_expansion_shows_the_definition_the_expanded_line_and_the_backtrace() {
    let assembly = error_at_the_end_of_a_chain();
    let text = messages(&assembly, DiagnosticStyle::Rich);
    for shown in
        ["ADDQ REG, #N, REG", "ADDQ R1, #300, R1", "INNER R1, SIZE", "OUTER 300", ".INCLUDE \"part.mar\""]
    {
        assert_holds_in_order(&text, &[shown]);
    }
    assert_holds_in_order(
        &messages(&assembly, DiagnosticStyle::Short),
        &[
            "part.mar:5:7: error[EXPLITVAL]",
            "\nshelf.mar:3:3: note: in macro `INNER`, at this line",
            "\npart.mar:2:3: note: in macro `INNER`, called here",
            "\ntest.mar:3:1: note: in the file included here",
        ],
    );
}

#[test]
fn an_error_that_waits_for_pass_two_keeps_its_chain() {
    let source = ".MACRO BUMP N\nADDQ R1, N, R1\n.ENDM\n.PSECT CODE\nBUMP 1\nBUMP LATER\nLATER = 256\n";
    assert_holds_in_order(&short(source), &["test.mar:6:6", "256", "test.mar:2:", "note"]);
    assert_holds_in_order(&rich(source), &["ADDQ R1, LATER, R1"]);
}

#[test]
fn deep_and_recursive_chains_are_folded() {
    let recursive = ".MACRO DOWN N\n.IIF EQ N, .ERROR \"bottom\"\n.IIF GT N, DOWN \\N-1\n.ENDM\nDOWN 900\n";
    let distinct: String = (0..200).map(|n| format!(".MACRO M{n}\nM{}\n.ENDM\n", n + 1)).collect();
    for (source, users_line) in [(recursive.into(), "test.mar:5:"), (distinct + "M0\n", "test.mar:601:")] {
        let text = short(&source);
        assert!(text.lines().count() < 20, "{text}");
        assert!(text.starts_with(users_line), "{text}");
    }
}

#[test]
fn an_error_in_a_repeat_block_has_its_own_line_and_its_iteration() {
    for opening in [".REPEAT 4", ".IRP X, a, b, c, d", ".IRPC X, abcd", ".WHILE LT N, 4"] {
        let text = short(
            &format!(".PSECT DATA, NOEXE\nN = 0\n{opening}\nN = N+1\n.BYTE 6/<N-3>\n.ENDR\n")
                .replace(".ENDR", if opening.starts_with(".WHILE") { ".ENDW" } else { ".ENDR" }),
        );
        assert!(text.starts_with("test.mar:5:"), "{text}");
        assert_holds_in_order(&text, &["iteration 3"]);
    }
}

#[test]
fn an_error_on_a_continuation_line_points_at_that_line() {
    assert!(
        short(".PSECT DATA, NOEXE\n.BYTE 1, - ; first\n  2, -\n  ^B2, -\n  4\n").starts_with("test.mar:4:3:")
    );
}

#[test]
fn an_error_in_equated_text_shows_the_equate() {
    let text = short(".EQU BIG TO 300\n.PSECT CODE\nADDQ R1, BIG, R2\n");
    assert_holds_in_order(&text, &["test.mar:3:", "error", "test.mar:1:", "note", "BIG"]);
}

#[test]
fn a_clash_points_at_both_places() {
    let forward = short("EARLY = LATE+1\n\nLATE = 2\n");
    assert_holds_in_order(&forward, &["test.mar:1:9: error", "LATE", "test.mar:3:1: note"]);
    let twice = short(".PSECT DATA, NOEXE\nHERE:\n\nHERE:\n");
    assert_holds_in_order(&twice, &["test.mar:4:1: error", "HERE", "test.mar:2:1: note"]);
}

#[test]
fn one_run_reports_the_errors_of_both_passes_in_source_order() {
    let assembly = assemble(".PSECT CODE\nADDQ R1, BIG, R2\nNONSENSE\nBR 1$\nADDQ R1, R2\nBIG = 256\n");
    assert_eq!(lines(&assembly), [2, 3, 4, 5]);
}

#[test]
fn one_fault_gives_one_message() {
    for source in [
        "N = 1/0\nM = N+1\n.PSECT DATA, NOEXE\n.BLKB M\n.BYTE N, 1/M\n.IF GT N\n.ENDC",
        "N = 1 +* 2\n.PSECT CODE\nADDQ R1, N, R2\nLDQ R1, N(R2)",
        "N = LATER\n.PSECT CODE\nADDQ R1, N, R2\nLATER = 1",
        ".PSECT CODE\nHERE: NONSENSE\nBEQ R1, HERE",
        ".PSECT CODE\n1$: ADDQ R1,, R2\nBEQ R1, 1$",
        ".PSECT DATA, NOEXE, SHINY\nHERE: .BYTE 1\n.QUAD HERE",
        "NOP\nNOP\nMB",
        ".PSECT CODE\nDONE: BEQ R1, DOEN",
        ".MACRO M A, A\n.BYTE A\n.ENDM",
        ".IF SOMETIMES\n.ELSE\n.ENDC",
        ".REPEAT 1+\n.ENDR",
        ".PSECT CODE\n.BASE R1, 1/0\nLDQ R2, 100000",
    ] {
        assert_eq!(assemble(source).diagnostics().len(), 1, "{source}\n{}", short(source));
    }
}

#[test]
fn a_misspelling_gets_a_suggestion() {
    for (source, suggestion) in [
        (".PSECT CODE\nCMOVLSB R1, R2, R3", "CMOVLBS"),
        (".PSCET CODE", ".PSECT"),
        (".MACRO SAVE_ALL\n.ENDM\nSAVEALL", "SAVE_ALL"),
        ("$ROUTIN MAIN", "$ROUTINE"),
        (".PSECT DATA, NOEXEE", "NOEXE`"),
        (".ENABLE ALIGN_DAAT", "ALIGN_DATA"),
        (".SHOW EXPANSOINS", "EXPANSIONS"),
        (".IF IDENTICLE a, b\n.ENDC", "IDENTICAL"),
        (".MACRO M LENGTH\n.ENDM\nM LENGHT=1", "LENGTH"),
        ("S = \"%EDIT(a,COMPRES)\"", "COMPRESS"),
    ] {
        assert_holds_in_order(&rich(source), &[suggestion]);
    }
}

#[test]
fn a_syntax_error_is_told_in_the_users_words() {
    for (statement, found) in
        [(".QUAD 1 banana", "banana"), (".QUAD 1+)", ")"), ("LDQ R1, 8(R2", "end of"), (".QUAD <1", ">")]
    {
        let assembly = assemble(format!(".PSECT BOTH, MIX\n{statement}"));
        let text = messages(&assembly, DiagnosticStyle::Short);
        assert!(text.to_lowercase().contains(found), "{text}");
        assert!(!["Token", "Unrecognized", "Ident", "EOF"].iter().any(|name| text.contains(name)), "{text}");
    }
}

#[test]
fn json_is_one_object_a_line_with_the_facts_of_the_short_form() {
    let text = messages(&error_at_the_end_of_a_chain(), DiagnosticStyle::Json);
    assert_eq!(text.lines().count(), 1);
    let error: Value = serde_json::from_str(&text).unwrap();
    let place = |value: &Value| json!([value["file"], value["line"]]);
    assert_eq!(
        json!([error["severity"], error["code"], place(&error)]),
        json!(["error", "EXPLITVAL", ["shelf.mar", 3]])
    );
    assert!(error["message"].as_str().unwrap().contains("300") && error["column"].is_u64(), "{error}");
    let notes: Value = error["notes"].as_array().unwrap().iter().map(place).collect();
    assert_eq!(notes, json!([["part.mar", 2], ["part.mar", 5], ["test.mar", 3]]));
}

#[test]
fn warnings_can_fail_the_run_or_be_hidden_by_code() {
    let scratch = Scratch::new();
    scratch.write("a.mar", ".PSECT DATA, NOEXE\n.BYTE 256\n.PRINT \"hello\"\n");
    assert_holds_in_order(&scratch.mar64(&["a.mar"]).succeeds().stderr, &["warning[TRUNCDATA]"]);
    assert_holds_in_order(&scratch.mar64(&["-Werror", "a.mar"]).exits(1).stderr, &["TRUNCDATA"]);
    assert!(!scratch.has("a.o"));

    let hidden = scratch.mar64(&["-Werror", "-Wno-TRUNCDATA", "a.mar"]).succeeds();
    assert!(!hidden.stderr.contains("TRUNCDATA") && hidden.stderr.contains("hello"), "{}", hidden.stderr);
}

#[test]
fn one_warning_can_be_made_an_error_even_if_it_is_off_by_default() {
    let mut options = Options::default();
    options.warnings.errors.push(Code::find("LEADZERO").unwrap());
    let assembly = assemble_with(".PSECT DATA, NOEXE\n.BYTE 256, 010\n", &options, &[]);
    let mut found: Vec<_> =
        assembly.diagnostics().iter().map(|found| (found.code().name(), found.severity())).collect();
    found.sort();
    assert_eq!(found, [("LEADZERO", Severity::Error), ("TRUNCDATA", Severity::Warning)]);
    assert!(!assembly.succeeded());
}

#[test]
fn an_error_cannot_be_hidden() {
    let mut options = Options::default();
    options.warnings.hidden = Code::all().to_vec();
    let assembly = assemble_with(".ERROR \"still here\"", &options, &[]);
    assert_eq!((assembly.succeeded(), codes(&assembly)), (false, vec!["GENERROR"]));
}

fn assemble_strictly(source: &str) -> Assembly {
    let mut options = Options::default();
    options.strict = true;
    assemble_with(source, &options, &[])
}

#[test]
fn strict_warns_of_each_extension() {
    for extension in [
        "S := text",
        "S :== text",
        "S == \"text\"",
        "N[0,4] = 1",
        "G[0,4] == 1",
        "S[0,8] = 65",
        "S[0,1] := x",
        ".EQUATE COUNT TO R9",
        ".EQU LEAVE LIT \"RET\"",
        ".BYTE ^L<HERE>",
        "M = ^LHERE",
        "A_NAME_OF_THIRTY_TWO_CHARACTERS_ = 1",
        ".QUAD A_NAME_OF_THIRTY_TWO_CHARACTERS_",
        ".MACRO A_NAME_OF_THIRTY_TWO_CHARACTERS_\n.ENDM",
        ".ALIAS HERE, \"here\"",
        ".WHILE NE 0\n.ENDW",
        ".ASSERT EQ, N",
        "N == 1",
        ".$ALIGN QUAD",
        "$C_IMPORT PUTS",
        "$C_EXPORT TWICE, ARGS=1",
    ] {
        let source = format!("N = 0\n.PSECT DATA, NOEXE\nHERE: .BYTE 1\n{extension}\n");
        assert_eq!(short(&source), "", "{extension}");
        let assembly = assemble_strictly(&source);
        let severities: Vec<_> = assembly.diagnostics().iter().map(|found| found.severity()).collect();
        assert_eq!((severities, lines(&assembly)), (vec![Severity::Warning], vec![4]), "{extension}");
    }
}

#[test]
fn strict_is_silent_about_decs_language_and_the_insides_of_its_macros() {
    let source = "
A_NAME_OF_THIRTY_ONE_CHARACTERS = 1
S = \"text\"
        $ROUTINE FIRST, KIND=STACK, SAVED_REGS=<R2,FP>
        MOV     R27, R2
        .BASE   R2, $LS
        $CALL   SECOND, ARGS=<%LENGTH(S)/A>
        $RETURN
        $END_ROUTINE FIRST
        .END    FIRST
";
    assert_eq!(messages(&assemble_strictly(source), DiagnosticStyle::Short), "");
}

#[test]
fn every_code_is_found_by_its_name_and_explained() {
    for &code in Code::all() {
        assert_eq!(Code::find(&code.name().to_lowercase()), Some(code));
        assert!(!code.explanation().is_empty(), "{}", code.name());
    }
}
