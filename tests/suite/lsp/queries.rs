//! Hover, completion, signature help, document symbols, folding and semantic tokens.

use serde_json::{Value, json};

use super::client::Client;
use crate::support::assert_holds_in_order;

const PROGRAM: &str = "\
.MACRO PUSH REGISTER, ROOM=16, ?SKIP
  LDA SP, -ROOM(SP) ; room
.IF DF DEBUG
  BPT
.ENDC
  STQ REGISTER, (SP)
.ENDM
COUNT = 10
COUNT = COUNT*30
.PSECT CODE
  NOP
START:: ADDQ R1, #255, R3
  PUSH R9, ROOM=32
.IF EQ COUNT
  BR START ; never
.ELSE
  LDA R0, COUNT(R31)
.ENDC
$ROUTINE MAIN, KIND=STACK
AGAIN: $RETURN
$END_ROUTINE MAIN
";

fn hover(client: &mut Client, context: &str) -> String {
    client.ask("hover", "main.mar", context)["contents"]["value"].as_str().unwrap_or_default().into()
}

#[test]
fn hover_gives_a_symbols_value_at_that_line() {
    let mut client = Client::editing(PROGRAM);
    assert_holds_in_order(
        &hover(&mut client, "= CO|UNT*30"),
        &["COUNT = 10", "^XA", "numeric symbol", "main.mar:8"],
    );
    assert_holds_in_order(&hover(&mut client, "R0, CO|UNT"), &["COUNT = 300", "^X12C"]);
    assert_holds_in_order(
        &hover(&mut client, "BR ST|ART"),
        &["CODE+4", "^X4", "global label in psect `CODE`"],
    );
    assert_holds_in_order(&hover(&mut client, "LDA S|P"), &["SP = R30", "register"]);
    assert_eq!(hover(&mut client, "; ne|ver"), "");
}

#[test]
fn hover_explains_an_operator_and_shows_what_it_made() {
    let mut client = Client::editing(PROGRAM);
    let instruction =
        ["ADDQ Ra, Rb or #literal, Rc", "Adds quadwords", "/V", "CODE+^X4", "403FF403", "03 F4 3F 40"];
    assert_holds_in_order(&hover(&mut client, "AD|DQ"), &instruction);
    assert_holds_in_order(&hover(&mut client, ".PS|ECT"), &[".PSECT name, attributes", "program section"]);
    let call = hover(&mut client, "PU|SH R9");
    assert_holds_in_order(&call, &["PUSH REGISTER, ROOM=16, ?SKIP", "\nLDA SP, -32(SP)\nSTQ R9, (SP)\n"]);
    assert_holds_in_order(&hover(&mut client, "$RE|TURN"), &["$RETURN", "Expands to", "RET"]);
}

fn completions(text: &str) -> Vec<String> {
    let mut client = Client::editing(&[PROGRAM, &text.replace('|', "")].concat());
    let list = client.ask("completion", "main.mar", &format!("MAIN\n{text}"));
    list["items"]
        .as_array()
        .into_iter()
        .flatten()
        .map(|it| it["textEdit"]["newText"].as_str().unwrap().into())
        .collect()
}

#[test]
fn completion_offers_what_fits_the_place() {
    assert_eq!(completions("  UMU|"), ["UMULH"]);
    assert_eq!(completions("L: .psec|"), [".psect"]);
    assert_eq!(completions("PUS|"), ["PUSH"]);
    assert_eq!(completions("$END_R|"), ["$END_ROUTINE"]);
    assert_eq!(completions("$SSD|"), ["$SSDEF"]);
    assert_eq!(completions("PUSH R1, RO|"), ["ROOM="]);
    assert_eq!(completions("$ROUTINE X, SAVED|"), ["SAVED_REGS="]);
    assert_eq!(completions("BR STA|"), ["START"]);
    assert_eq!(completions("X = 1+COU|"), ["COUNT"]);
    assert_eq!(completions("X = %INT|"), ["%INTEGER"]);
    assert_eq!(completions(".MACRO M WIDTH\n.BYTE WI|\n.ENDM"), ["WIDTH"]);
    assert_eq!(completions("NOP ; STA|"), [""; 0]);
    let all = completions("  |");
    assert!(["PUSH", "ADDQ", ".BYTE", "$CALL"].iter().all(|name| all.iter().any(|it| it == name)));
}

#[test]
fn signature_help_follows_the_operands() {
    for (typed, active) in [
        ("PUSH |", "REGISTER"),
        ("PUSH R1, |", "ROOM=16"),
        ("PUSH SKIP=|", "?SKIP"),
        ("PUSH ROOM=<1,2>, -\n R|", "REGISTER"),
        ("SUBQ R1, 8, |", "Rc"),
    ] {
        let mut client = Client::editing(&[PROGRAM, &typed.replace('|', "")].concat());
        let help = client.ask("signatureHelp", "main.mar", &format!("MAIN\n{typed}"));
        let signature = &help["signatures"][0];
        let range = &signature["parameters"][help["activeParameter"].as_u64().unwrap() as usize]["label"];
        let [start, end] = [0, 1].map(|index| range[index].as_u64().unwrap() as usize);
        assert_eq!(&signature["label"].as_str().unwrap()[start..end], active, "{typed}");
    }
}

#[test]
fn a_file_has_symbols_and_folds() {
    let mut client = Client::editing(PROGRAM);
    let names =
        |symbols: &Value| symbols.as_array().unwrap().iter().map(|it| it["name"].clone()).collect::<Value>();
    let symbols = client.request("textDocument/documentSymbol", client.document("main.mar")).unwrap();
    assert_eq!(names(&symbols), json!(["PUSH", "COUNT", "CODE", "START", "MAIN"]));
    assert_eq!(names(&symbols[4]["children"]), json!(["AGAIN"]));
    assert_eq!(symbols[0]["range"]["end"]["line"], 6);
    assert_eq!(
        names(&client.request("workspace/symbol", json!({ "query": "tar" })).unwrap()),
        json!(["START"])
    );

    let folds = client.request("textDocument/foldingRange", client.document("main.mar")).unwrap();
    let folds: Value =
        folds.as_array().unwrap().iter().map(|it| json!([it["startLine"], it["endLine"]])).collect();
    assert_eq!(folds, json!([[0, 5], [2, 3], [13, 14], [15, 16], [18, 19]]));
}

#[test]
fn semantic_tokens_tell_kinds_apart_and_dim_what_is_skipped() {
    let mut client = Client::editing(PROGRAM);
    let legend = client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"].clone();
    let tokens = client.request("textDocument/semanticTokens/full", client.document("main.mar")).unwrap();
    let numbers: Vec<usize> = serde_json::from_value(tokens["data"].clone()).unwrap();
    let (lines, mut described) =
        (PROGRAM.lines().collect::<Vec<_>>(), vec![String::new(); PROGRAM.lines().count()]);
    let (mut line, mut column) = (0, 0);
    for token in numbers.chunks(5) {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        described[line] +=
            &format!("{}({}) ", legend[token[3]].as_str().unwrap(), &lines[line][column..][..token[2]]);
    }
    assert_eq!(described[1], "keyword(LDA) property(SP) parameter(ROOM) property(SP) comment(; room) ");
    assert_eq!(described[11], "label(START) keyword(ADDQ) property(R1) number(255) property(R3) ");
    assert_eq!(described[12], "macro(PUSH) property(R9) parameter(ROOM) number(32) ");
    assert_eq!(described[13], "keyword(.IF) enumMember(EQ) variable(COUNT) ");
    assert_eq!(described[14], "comment(BR START ; never) ");
}

#[test]
fn completion_knows_qualifiers_temporary_labels_and_the_statement_of_a_condition() {
    assert_eq!(completions(".PSECT C\nADDQ/|"), ["V"]);
    assert_eq!(
        completions(".PSECT C\nA: NOP\n11$: NOP\nB: NOP\n10$: BR 1|\n12$: NOP\nC: NOP\n13$: NOP"),
        ["10$", "12$"]
    );
    assert_eq!(completions(".PSECT C\n.IIF EQ 0, ADDQ|"), ["ADDQ"]);
}

#[test]
fn hover_shows_what_the_linker_fills_and_no_bytes_of_a_wrong_instruction() {
    let mut client =
        Client::editing("$ROUTINE F, KIND=STACK\n.BASE R27, $LS\n$CALL FAR\nMOV 100000, R1\n$END_ROUTINE\n");
    assert!(hover(&mut client, "|$CALL").contains(".LINKAGE_PAIR FAR"));
    assert!(!hover(&mut client, "|MOV").contains("bytes `"));
}
