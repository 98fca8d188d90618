//! Definitions and references.

use super::client::Client;

#[test]
fn a_temporary_label_resolves_within_its_block() {
    let mut client =
        Client::editing(".PSECT CODE\nA: BEQ R1, 10$\n10$: BR 10$ ; first\nB:\n10$: NOP\nBNE R2, 10$\n");
    assert_eq!(client.places("definition", "main.mar", "R1, 1|0$"), ["main.mar:3:10$"]);
    assert_eq!(client.places("definition", "main.mar", "R2, 1|0$"), ["main.mar:5:10$"]);
    assert_eq!(
        client.places("references", "main.mar", "BR |10$"),
        ["main.mar:2:10$", "main.mar:3:10$", "main.mar:3:10$"]
    );
}

#[test]
fn a_reassigned_symbol_resolves_to_the_assignment_in_force() {
    let mut client =
        Client::editing(".PSECT DATA, NOEXE\n.BYTE N\nN = 1\n.WORD N\nN = N+1\n.LONG n\nN = 7\n");
    for (context, line) in [(".BYTE |N", 7), (".WORD |N", 3), ("= |N+1", 3), (".LONG |n", 5), ("|N = N+1", 5)]
    {
        assert_eq!(
            client.places("definition", "main.mar", context),
            [format!("main.mar:{line}:N")],
            "{context}"
        );
    }
}

#[test]
fn names_are_found_across_includes_and_libraries() {
    let mut client = Client::with(&[
        (
            "src/main.mar",
            ".LIBRARY \"../shelf.mar\"\n.INCLUDE \"../sizes.mar\"\n.PSECT DATA, NOEXE\nRESERVE SIZE\n",
        ),
        ("sizes.mar", "SIZE = 8\n"),
        ("shelf.mar", "; Macros.\n.MACRO RESERVE COUNT\n.BLKB COUNT*SIZE\n.ENDM RESERVE\n"),
    ]);
    client.open("src/main.mar");
    assert_eq!(client.places("definition", "src/main.mar", "RES|ERVE"), ["shelf.mar:2:RESERVE"]);
    assert_eq!(client.places("definition", "src/main.mar", "../si|zes"), ["sizes.mar:1:"]);
    assert_eq!(
        client.places("references", "src/main.mar", "RESERVE S|IZE"),
        ["src/main.mar:4:SIZE", "shelf.mar:3:SIZE", "sizes.mar:1:SIZE"]
    );
}

#[test]
fn globals_resolve_across_the_modules_of_a_workspace() {
    let mut client = Client::with(&[
        ("main.mar", ".EXTERNAL PUT\n.PSECT CODE\nBSR R26, PUT\nLOCAL: NOP\n"),
        ("io/put.m64", ".PSECT CODE\nPUT:: RET\nLOCAL: NOP\n"),
        ("other.mar", ".PSECT CODE\nBR PUT\n"),
        ("private.mar", ".PSECT CODE\nPUT: BR PUT\n"),
    ]);
    client.open("main.mar");
    assert_eq!(client.places("definition", "main.mar", "R26, P|UT"), ["io/put.m64:2:PUT"]);
    assert_eq!(
        client.places("references", "main.mar", "R26, P|UT"),
        ["main.mar:1:PUT", "main.mar:3:PUT", "io/put.m64:2:PUT", "other.mar:2:PUT"]
    );
    assert_eq!(client.places("references", "main.mar", "LO|CAL"), ["main.mar:4:LOCAL"]);

    client.scratch.write("other.mar", ".PSECT CODE\nNOP\nBR PUT\n");
    assert_eq!(client.places("references", "main.mar", "R26, P|UT")[3], "other.mar:3:PUT");
}

#[test]
fn a_formal_leads_to_its_declaration_and_a_keyword_does_too() {
    let mut client = Client::editing("SIZE = 1\n.MACRO M SIZE=2\nX'SIZE = SIZE\n.ENDM\nM SIZE=SIZE\n");
    assert_eq!(
        client.places("references", "main.mar", "X'S|IZE"),
        ["main.mar:2:SIZE", "main.mar:3:SIZE", "main.mar:3:SIZE", "main.mar:5:SIZE"]
    );
    assert_eq!(client.places("definition", "main.mar", "M S|IZE=SIZE"), ["main.mar:2:SIZE"]);
    assert_eq!(client.places("definition", "main.mar", "M SIZE=S|IZE"), ["main.mar:1:SIZE"]);
    assert_eq!(client.ask("documentHighlight", "main.mar", "S|IZE = 1").as_array().unwrap().len(), 2);
}

#[test]
fn a_name_that_was_pasted_together_leads_to_the_call() {
    let mut client = Client::editing(".MACRO FIELD NAME\nREC_'NAME = 4\n.ENDM\nFIELD KEY\nA = REC_KEY\n");
    assert_eq!(client.places("definition", "main.mar", "= REC_|KEY"), ["main.mar:4:FIELD"]);
}

#[test]
fn an_included_file_that_is_opened_alone_is_judged_in_its_module_from_the_start() {
    let mut client = Client::with(&[("a.mar", "K = 1\n.INCLUDE \"i.inc\"\n"), ("i.inc", "Z = K+1\n")]);
    client.open("i.inc");
    assert_eq!(client.places("definition", "i.inc", "|K+1"), ["a.mar:1:K"]);
}

#[test]
fn a_uri_may_have_brackets_and_letters_that_are_not_escaped() {
    let mut client = Client::with(&[]);
    client.open_as("\u{e9}[1].mar", "K = 1\nZ = K+1\n");
    assert_eq!(client.ask("definition", "\u{e9}[1].mar", "|K+1")[0]["range"]["start"]["line"], 0);
}

#[test]
fn an_equate_among_the_pieces_of_a_string_and_a_defined_mnemonic_have_definitions() {
    let mut client = Client::editing(
        ".EQU LF TO CHAR(10)\n$OPDEF FOO, OPERATE, <16.32>\n.PSECT C, MIX\nFOO R1, R2, R3\n.ASCIZ \"a\" LF\n",
    );
    assert_eq!(client.places("definition", "main.mar", "\" |LF"), ["main.mar:1:LF"]);
    assert_eq!(client.places("definition", "main.mar", "|FOO R1"), ["main.mar:2:FOO"]);
}
