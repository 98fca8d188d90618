//! Messages as the user types, quick fixes, and the project file.

use serde_json::json;

use super::client::Client;

const NONE: [&str; 0] = [];

#[test]
fn messages_follow_the_unsaved_buffer() {
    let mut client = Client::editing(".PSECT CODE\nADDQ R1, #255, R2\n");
    assert_eq!(client.codes("main.mar"), NONE);
    client.edit("main.mar", "255", "256");
    let found = client.diagnostics("main.mar").remove(0);
    assert_eq!(
        (&found["code"], &found["severity"], &found["source"]),
        (&json!("EXPLITVAL"), &json!(1), &json!("mar64"))
    );
    let message = found["message"].as_str().unwrap();
    assert!(["256", "0 to 255", "help: "].iter().all(|part| message.contains(part)), "{message}");
    client.edit("main.mar", "256", "25");
    assert_eq!(client.codes("main.mar"), NONE);
}

#[test]
fn columns_are_in_utf_16_under_any_line_ends() {
    for end in ["\n", "\r\n"] {
        let mut client =
            Client::editing(&[".PSECT DATA, NOEXE", "N = 1", ".ASCII \"é😀\"<N><1/0>", ""].join(end));
        let found = client.diagnostics("main.mar").remove(0);
        assert_eq!(found["range"]["start"]["line"], 2);
        assert!(
            client.place(&json!({ "uri": client.uri("main.mar"), "range": found["range"] })).contains("1/0")
        );
        assert_eq!(client.places("references", "main.mar", "<|N>"), ["main.mar:2:N", "main.mar:3:N"]);
        client.edit("main.mar", "/0", "");
        assert_eq!(client.codes("main.mar"), NONE);
    }
}

#[test]
fn an_error_in_a_macro_is_at_the_call_with_the_chain_as_related_information() {
    let mut client = Client::with(&[("shelf.mar", ".MACRO INNER N\n  ADDQ R1, N, R1\n.ENDM\n")]);
    client.open_as(
        "main.mar",
        ".LIBRARY \"shelf\"\n.MACRO OUTER SIZE\n  INNER SIZE\n.ENDM\n.PSECT CODE\nOUTER 300\n",
    );
    let found = client.diagnostics("main.mar").remove(0);
    assert_eq!(
        client.place(&json!({ "uri": client.uri("main.mar"), "range": found["range"] })),
        "main.mar:6:300"
    );
    let related: Vec<_> = found["relatedInformation"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| client.place(&it["location"]))
        .collect();
    assert_eq!(related, ["shelf.mar:2:ADDQ R1, N, R1", "main.mar:3:INNER SIZE"]);
}

#[test]
fn an_included_file_is_read_from_its_buffer_and_has_its_own_messages() {
    let mut client = Client::with(&[
        ("main.mar", ".PSECT DATA, NOEXE\n.INCLUDE \"my part.mar\"\n.BYTE 1/SIZE\n"),
        ("my part.mar", "SIZE = 1\n.BYTE ,,\"\n"),
    ]);
    client.open("main.mar");
    assert_eq!((client.codes("main.mar").len(), client.codes("my part.mar").len()), (0, 1));
    client.open_as("my part.mar", "SIZE = 0\n.BYTE 1\n");
    assert_eq!(
        (client.codes("main.mar"), client.codes("my part.mar").len()),
        (vec!["3:DIVZERO".to_owned()], 0)
    );
    client.close("my part.mar");
    assert_eq!((client.codes("main.mar").len(), client.codes("my part.mar").len()), (0, 1));
    client.close("main.mar");
    assert_eq!(client.codes("my part.mar"), NONE);
}

#[test]
fn a_quick_fix_edits_the_word_where_it_was_written() {
    for (source, fixed) in [
        (".PSECT CODE\ncmovlsb R1, R2, R3\n", ".PSECT CODE\ncmovlbs R1, R2, R3\n"),
        (".PSECT DATA, -\n NOEXEE\n", ".PSECT DATA, -\n NOEXE\n"),
        (".MACRO M A\n.PSECT DATA, A\n.ENDM\nM NOEXEE\n", ".MACRO M A\n.PSECT DATA, A\n.ENDM\nM NOEXE\n"),
        (".MACRO M A\n.PSCET A\n.ENDM\nM DATA\n", ".MACRO M A\n.PSECT A\n.ENDM\nM DATA\n"),
    ] {
        let mut client = Client::editing(source);
        let found = client.diagnostics("main.mar").remove(0);
        let mut asked = client.document("main.mar");
        (asked["range"], asked["context"]) = (found["range"].clone(), json!({ "diagnostics": [found] }));
        let actions = client.request("textDocument/codeAction", asked).unwrap();
        assert_eq!(actions[0]["kind"], "quickfix");
        assert_eq!(client.after(&actions[0]["edit"], "main.mar"), fixed);
    }
}

#[test]
fn a_project_file_gives_a_part_its_context() {
    let project = "include = ['inc']\nlibraries = ['shelf.mar']\ndefines = ['WIDE']\n\
        [[module]]\nfiles = ['src/head.mar', 'src/body.mar']\ndefines = ['SIZE=4']\n";
    let mut client = Client::with(&[
        ("mar64.toml", project),
        ("shelf.mar", ".MACRO PUT N\n.BYTE N\n.ENDM\n"),
        ("src/head.mar", ".PSECT DATA, NOEXE\n"),
        ("src/body.mar", "PUT WIDE\n.INCLUDE \"part\"\n"),
        ("inc/part.mar", "PUT SIZE\n.BLKB 1/<SIZE-4>\n"),
    ]);
    client.open("inc/part.mar");
    assert_eq!(client.codes("inc/part.mar"), ["2:DIVZERO"]);
    assert_eq!(client.places("definition", "inc/part.mar", "P|UT"), ["shelf.mar:1:PUT"]);
    client.open("src/body.mar");
    assert_eq!(client.codes("src/body.mar"), NONE);

    client.scratch.write("mar64.toml", project.replace("SIZE=4", "SIZE=5"));
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    assert_eq!(client.codes("inc/part.mar"), NONE);
}

#[test]
fn a_faulty_project_file_is_reported_once_and_the_file_is_still_served() {
    for (project, complaint) in
        [("includes = []", "includes"), ("warnings = ['NOSUCH']", "NOSUCH"), ("[[module]]", "files")]
    {
        let mut client = Client::with(&[("mar64.toml", project), ("a.mar", "NOP\n"), ("b.mar", "")]);
        client.open("a.mar");
        client.open("b.mar");
        assert_eq!(client.codes("a.mar").len(), 1);
        assert!(
            matches!(&client.shown[..], [only] if only.contains("mar64.toml") && only.contains(complaint)),
            "{:?}",
            client.shown
        );
    }
}

#[test]
fn a_project_file_chooses_warnings() {
    let mut client = Client::with(&[("mar64.toml", "warnings = ['UNDEFSYM', 'no-GENWARN']")]);
    client.open_as("main.mar", ".PSECT DATA, NOEXE\n.QUAD ELSEWHERE\n.WARN \"hidden\"\n");
    assert_eq!(client.codes("main.mar"), ["2:UNDEFSYM"]);
}

#[test]
fn a_missing_file_is_noticed_when_it_comes_in_another_letter_case() {
    let mut client = Client::editing(".INCLUDE \"NEW\"\n");
    assert_eq!(client.codes("main.mar"), ["1:INCLOPEN"]);
    client.scratch.write("new.mar", "Z = 1\n");
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    client.settle();
    assert_eq!(client.codes("main.mar"), NONE);
}

#[test]
fn the_messages_of_an_open_file_come_before_the_answer_to_shutdown() {
    let mut client = Client::editing("BAD R1\n");
    client.request("shutdown", json!(null)).unwrap();
    assert_eq!(client.published.len(), 1);
}
