//! Nothing that is typed or sent stops the server.

use std::fs;

use serde_json::{Value, json};

use super::client::Client;

const RUNAWAY: &str = "N = 1\n.WHILE NE N\n.ENDW\n";

#[test]
fn an_edit_cancels_a_runaway() {
    let mut client = Client::editing(RUNAWAY);
    let hover = client.send("textDocument/hover", client.at("main.mar", "NE |N"));
    client.notify("$/cancelRequest", json!({ "id": hover }));
    assert_eq!(client.response(hover).unwrap_err().0, -32800);
    client.send("textDocument/hover", client.at("main.mar", "NE |N"));
    client.edit("main.mar", ".ENDW", "N = 0\n.ENDW");
    assert_eq!(client.codes("main.mar"), [""; 0]);
    assert_eq!(client.places("definition", "main.mar", "NE |N"), ["main.mar:1:N"]);
}

#[test]
fn a_shutdown_does_not_wait_for_a_runaway() {
    let mut client = Client::editing(RUNAWAY);
    assert_eq!(client.request("shutdown", Value::Null), Ok(Value::Null));
    assert_eq!(client.request("textDocument/hover", client.at("main.mar", "|N")).unwrap_err().0, -32600);
    assert_eq!(client.exit(), Some(0));
    assert_eq!(Client::editing("").exit(), Some(1));
}

#[test]
fn endless_recursion_is_a_message() {
    let mut client = Client::editing(".MACRO M\nM\n.ENDM\nM\n");
    assert_eq!(client.codes("main.mar"), ["4:MACRECURSE"]);
    assert!(
        client.ask("hover", "main.mar", ".ENDM\n|M")["contents"]["value"]
            .as_str()
            .unwrap()
            .contains("and more")
    );
}

#[test]
fn every_request_is_answered_at_every_keystroke_and_no_file_is_written() {
    let program = ".MACRO M A=<1,2>, -\n ?B\nB: .ASCII \"é'A%LENGTH(A)\"\n.ENDM\n.EQU E LIT \"M;M\"\n.PSECT D,MIX\n.IIF DF X, M ^/😀/\nE\n";
    let mut client = Client::editing("@");
    for character in program.chars() {
        client.edit("main.mar", "@", &format!("{character}@"));
        for method in
            ["hover", "completion", "signatureHelp", "definition", "references", "documentHighlight"]
        {
            client.ask(method, "main.mar", "|@");
        }
        for method in ["semanticTokens/full", "documentSymbol", "foldingRange"] {
            client.request(&format!("textDocument/{method}"), client.document("main.mar")).unwrap();
        }
    }
    assert_eq!(client.places("definition", "main.mar", "X, |M"), ["main.mar:1:M"]);
    assert_eq!(fs::read_dir(client.scratch.root()).unwrap().count(), 0);
}

#[test]
fn a_bad_message_gets_an_error_or_nothing() {
    let mut client = Client::editing("A = 1\n");
    assert_eq!(client.request("textDocument/nothing", json!({})).unwrap_err().0, -32601);
    assert_eq!(client.request("textDocument/hover", json!({ "position": 3 })).unwrap_err().0, -32602);
    client.notify("textDocument/didChange", json!([]));
    client.write_body("{ not JSON");
    let far = json!({ "line": u32::MAX, "character": u32::MAX });
    for name in ["main.mar", "unopened.mar"] {
        let mut parameters = client.document(name);
        parameters["position"] = far.clone();
        assert_eq!(client.request("textDocument/completion", parameters), Ok(Value::Null));
    }
    let change =
        json!({ "range": { "start": far, "end": { "line": 0, "character": 0 } }, "text": "B = 1/0" });
    let document = json!({ "uri": client.uri("main.mar"), "version": 1 });
    client.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": [change] }));
    assert_eq!(client.codes("main.mar"), ["2:DIVZERO"]);
}

#[test]
fn a_buffer_that_is_no_file_is_served() {
    let mut client = Client::with(&[]);
    let item = json!({ "uri": "untitled:Untitled-1", "languageId": "macro64", "version": 1, "text": "A = 1\nB = A\n" });
    client.notify("textDocument/didOpen", json!({ "textDocument": item }));
    let place = json!({ "textDocument": { "uri": item["uri"] }, "position": { "line": 1, "character": 4 } });
    let found = client.request("textDocument/definition", place).unwrap();
    assert_eq!((&found[0]["uri"], &found[0]["range"]["start"]["line"]), (&item["uri"], &json!(0)));
}
