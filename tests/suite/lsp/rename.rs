//! Renaming, and refusing to.

use std::fs;

use serde_json::Value;

use super::client::Client;
use crate::support::assert_holds_in_order;
use crate::vms::librarian;

fn rename(client: &mut Client, name: &str, context: &str, new: &str) -> Result<Value, String> {
    let mut parameters = client.at(name, context);
    parameters["newName"] = new.into();
    client.request("textDocument/rename", parameters).map_err(|(_, reason)| reason)
}

/// `@` marks each place that must change. The cursor is at the first.
#[track_caller]
fn assert_renames(source: &str, old: &str, new: &str) {
    let mut client = Client::editing(&source.replace('@', old));
    let edit =
        rename(&mut client, "main.mar", &source.replacen('@', "|@", 1).replace('@', old), new).unwrap();
    assert_eq!(client.after(&edit, "main.mar"), source.replace('@', new));
}

#[test]
fn every_mention_changes_and_nothing_else() {
    let source = "\
@ = 1 ; OLD
.MACRO OLD A=@, B
.BYTE A, B, @
.ENDM OLD
.MACRO UNCALLED
.BYTE @
.ENDM
.MACRO HIDES OLD
.BYTE OLD
.ENDM
.EQUATE TWICE TO 2*@
.PSECT OLD, NOEXE
OLD B=<@ + @>
HIDES @
.BYTE 1, - ; OLD
  @, TWICE
.ASCII \"OLD %INTEGER(@)\"
.IF NDF @
.BYTE @
.ENDC
.IRP X, <@, 2>
.BYTE X
.ENDR
.IIF EQ @, @ = 3
";
    assert_renames(source, "OLD", "LONGER_NAME");
}

#[test]
fn each_kind_of_name_can_be_renamed() {
    assert_renames(".MACRO @\n.ENDM @\n@\n.IIF EQ 0, @\n.MDELETE @\nM = 1\n", "M", "N");
    assert_renames(".PSECT D, NOEXE\n.MACRO M @\nL'@: .ASCII \"@ N1\"\n.ENDM\nM @=1\nN = 2\n", "N", "COUNT");
    assert_renames(".PSECT CODE\n@: BR @\nA:\n10$: BR 10$\n", "10$", "20$");
    assert_renames("@ = \"1\"\nA = %@%+%LENGTH(@)\nB := '@' S\n", "S", "TEXT");
    assert_renames(".EQUATE @ TO R5\n.PSECT CODE\nCLR @\n", "E", "TOTAL");
    assert_renames(".DEFINE_IREG @ R5\n.PSECT CODE\nCLR @\n.UNDEFINE_REG @\n", "T", "TOTAL");
    assert_renames("$ROUTINE @, KIND=STACK\n$CALL @\n$RETURN\n$END_ROUTINE @\n.END @\n", "STACK", "MAIN");
}

#[test]
fn a_name_changes_in_every_module_that_shares_it() {
    let mut client = Client::with(&[
        ("a.mar", ".INCLUDE \"sizes\"\n.PSECT D, NOEXE\nTABLE:: .BLKB SIZE\n"),
        ("b.mar", ".INCLUDE \"sizes\"\r\n.PSECT D, NOEXE\r\n.QUAD TABLE+SIZE\r\n"),
        ("c.mar", "SIZE = 2\nTABLE = 1\n"),
        ("sizes.mar", "SIZE = 8\n"),
    ]);
    client.open("a.mar");
    for (context, old, files) in [("T|ABLE", "TABLE", 2), ("BLKB S|IZE", "SIZE", 3)] {
        let edit = rename(&mut client, "a.mar", context, "NEW").unwrap();
        assert_eq!(edit["changes"].as_object().unwrap().len(), files);
        for name in ["a.mar", "b.mar", "sizes.mar"] {
            assert_eq!(client.after(&edit, name), client.text(name).replace(old, "NEW"));
        }
    }
}

#[test]
fn a_rename_that_would_break_the_program_is_refused_with_the_reason() {
    for (source, new, reason) in [
        (".MACRO F N\nREC_'N = 4\n.ENDM\nF KEY\nA = |REC_KEY\n", "B", "pasted together at main.mar:4"),
        (".MACRO F N\nN = 1\nN'_END = 2\n.ENDM\nF |KEY\n", "B", "`KEY_END` is pasted together from `KEY`"),
        ("|R_1 = 1\nN = 1\nA = R_%INTEGER(N)\n", "B", "pasted together at main.mar:3"),
        (".PSECT D, NOEXE\n.MACRO F N\nN: .ASCII \"N\"\n.ENDM\nF |KEY\n", "KEX", "bytes"),
        ("|A = 1\nB = 2\n", "b", "already in use"),
        ("|A = 1\n", "R1", "already in use"),
        (".MACRO M |A\nX = A+B\n.ENDM\n", "B", "already in use"),
        (".PSECT CODE\n|1$: NOP\n2$: NOP\n", "2$", "would cause an error"),
        ("|A = 1\n", "1A", "not a name"),
        (".PSECT CODE\nBR |SYS$EXIT\n", "B", "no module"),
        ("$SSDEF\nA = |SS$_NORMAL\n", "B", "defined by mar64"),
        ("|$SSDEF\n", "B", "defined by mar64"),
        (".PSECT CODE\n|NOP\n", "B", "no whole name"),
    ] {
        let mut client = Client::editing(&source.replace('|', ""));
        let refusal = rename(&mut client, "main.mar", source, new).expect_err(source);
        assert!(refusal.contains(reason), "{source}\n{refusal}");
    }
}

#[test]
fn a_name_in_a_library_that_cannot_be_edited_is_refused() {
    let mut client =
        Client::with(&[("shelf.max", ".MACRO PUT\n.ENDM\n"), ("main.mar", ".LIBRARY \"shelf\"\nPUT\n")]);
    client.open("main.mar");
    assert!(client.request("textDocument/prepareRename", client.at("main.mar", "P|UT")).is_ok());
    let mut permissions = fs::metadata(client.scratch.path("shelf.max")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(client.scratch.path("shelf.max"), permissions).unwrap();
    let (_, reason) =
        client.request("textDocument/prepareRename", client.at("main.mar", "P|UT")).unwrap_err();
    assert_eq!(reason, "`PUT` is in shelf.max, which cannot be edited");
}

#[test]
fn a_macro_of_a_binary_library_is_explained_and_completed_but_not_renamed() {
    let members = [("PUT", ".MACRO PUT N=1\nA = N+SIZE\n.ENDM\n"), ("PUTS", ".MACRO PUTS\n.ENDM\n")];
    let mut client = Client::with(&[]);
    client.scratch.write("shelf.mlb", librarian::library(&members, librarian::COMPRESSIONS[0]));
    client.open_as("main.mar", ".LIBRARY \"shelf\"\nSIZE = 2\nPUT\n");
    let hover = client.ask("hover", "main.mar", "P|UT");
    assert_holds_in_order(hover["contents"]["value"].as_str().unwrap(), &["PUT N=1", "A = 1+SIZE"]);
    assert_eq!(client.ask("completion", "main.mar", "PUT|")["items"][1]["label"], "PUTS");
    for context in ["P|UT", "S|IZE"] {
        let reason = rename(&mut client, "main.mar", context, "NEW").unwrap_err();
        assert!(reason.ends_with("is in shelf.mlb(PUT), which cannot be edited"), "{reason}");
    }
}

#[test]
fn a_global_is_renamed_where_other_modules_skip_it() {
    let (skipped, uncalled) = (".IF DF DEBUG\nBSR R26, @\n.ENDC\n", ".MACRO M\n$CALL @\n.ENDM\n");
    let [b, c] = [skipped, uncalled].map(|text| text.replace('@', "OLD"));
    let mut client = Client::with(&[("a.mar", ".PSECT C\nOLD:: NOP\n"), ("b.mar", &b), ("c.mar", &c)]);
    client.open("a.mar");
    let edit = rename(&mut client, "a.mar", "|OLD::", "NEW").unwrap();
    assert_eq!(client.after(&edit, "b.mar"), skipped.replace('@', "NEW"));
    assert_eq!(client.after(&edit, "c.mar"), uncalled.replace('@', "NEW"));
}

#[test]
fn a_global_cannot_take_the_name_of_another_modules() {
    let mut client = Client::with(&[("a.mar", "OLD == 1\n"), ("b.mar", "TAKEN == 2\n")]);
    client.open("a.mar");
    assert_eq!(
        rename(&mut client, "a.mar", "|OLD", "taken").unwrap_err(),
        "`taken` is already in use in b.mar"
    );
}

#[test]
fn the_qualifier_of_an_argument_is_no_mention() {
    let source = "@ = 8\n$ROUTINE F, KIND=STACK\n.BASE R27, $LS\n$CALL G, ARGS=<@/A, 16/@/A>\n$END_ROUTINE\n";
    assert_renames(source, "A", "SIZE");
}

#[test]
fn a_global_that_two_programs_define_is_refused() {
    let (caller, definer) = (".PSECT C\nBSR R26, OLD\n", ".PSECT C\nOLD:: RET\n");
    let mut client =
        Client::with(&[("x/a.mar", caller), ("x/b.mar", definer), ("y/a.mar", caller), ("y/b.mar", definer)]);
    client.open("x/b.mar");
    assert!(rename(&mut client, "x/b.mar", "|OLD::", "NEW").unwrap_err().contains("is also defined in"));
}

#[test]
fn a_procedure_that_names_a_function_of_c_is_refused() {
    let mut client = Client::editing("$C_IMPORT PUTS\n");
    assert!(rename(&mut client, "main.mar", "|PUTS", "SAY").unwrap_err().contains("C_NAME"));
}
