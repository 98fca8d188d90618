//! The reader of VMS objects, on files put together here with what compilers write and mar64 does not.

use std::collections::HashMap;

use mar64::link::{Form, Input, Program, link};
use mar64::{DiagnosticStyle, Options, Source};

use super::assemble_for_vms;
use crate::support::object_bytes;

const ORIGIN: u64 = 0x1000;

/// A record, an entry or a command.
fn item(kind: u16, parts: &[&[u8]]) -> Vec<u8> {
    let body = parts.concat();
    [&kind.to_le_bytes()[..], &(4 + body.len() as u16).to_le_bytes(), &body].concat()
}

fn push_address(psect: u32, offset: u64) -> Vec<u8> {
    item(3, &[&psect.to_le_bytes(), &offset.to_le_bytes()])
}

fn push_long(number: i32) -> Vec<u8> {
    item(1, &[&number.to_le_bytes()])
}

fn plain(code: u16) -> Vec<u8> {
    item(code, &[])
}

/// A module with the constant N, which is -2 in 32 bits, and 8 bytes of psect D, where `commands` store.
fn records(commands: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let constant = item(1, &[&[0, 0, 2, 0], &0xFFFF_FFFEu64.to_le_bytes(), &[0; 16], b"\x01N"]);
    let psects = [
        item(0, &[&[4, 0, 0x20, 0, 0, 0, 0, 0], b"\x05$ABS$"]),
        item(0, &[&[3, 0, 0x88, 1, 8, 0, 0, 0], b"\x01D"]),
    ];
    vec![
        item(8, &[&[0, 0, 2, 0], &[0; 8], &[0, 32, 0, 0], b"\x04TEST\x01 ", &[0; 34]]),
        // A symbol may come ahead of its psect.
        item(10, &[&[0; 4], &constant, &psects.concat()]),
        item(11, &[&push_address(1, 0), &plain(150), &commands.concat()]),
        item(9, &[&[0; 6]]),
    ]
}

/// The records as they lie on a VMS disk.
fn file(records: &[Vec<u8>]) -> Vec<u8> {
    records.iter().flat_map(|record| [&record[2..4], record, &[0][..record.len() % 2]].concat()).collect()
}

fn link_image(input: Input) -> Program {
    link([input], Form::Image { origin: ORIGIN }, &Options::default(), &HashMap::new())
}

fn complaints(program: &Program) -> String {
    let mut text = Vec::new();
    program.diagnostics().for_each(|diagnostic| diagnostic.write(&mut text, DiagnosticStyle::Short).unwrap());
    String::from_utf8(text).unwrap()
}

#[track_caller]
fn image_of(input: Input) -> Vec<u8> {
    let (program, mut image) = (link_image(input), Vec::new());
    assert!(program.write(&mut image).is_ok(), "{}", complaints(&program));
    image
}

#[test]
fn the_commands_of_compilers_are_obeyed() {
    let store = || plain(53);
    let bytes = |code: u16, bytes: &[u8]| item(code, &[&(bytes.len() as u32).to_le_bytes(), bytes, &[9; 3]]);
    for (commands, expected) in [
        (vec![push_long(-3), store()], -3),
        (vec![item(55, &[b"\x01N"])], -2),
        (vec![item(204, &[&[9, 0, 0, 0], &push_address(1, 4)[4..]])], ORIGIN as i64 + 4),
        (vec![push_address(0, 7), store()], 7),
        (vec![push_address(1, 0xFFFF_FFF8), plain(59)], ORIGIN as i64 - 8),
        (vec![push_long(5), plain(108), plain(100), store()], -5),
        (vec![push_long(5), plain(109), store()], -6),
        (
            vec![push_long(1), push_long(3), plain(102), push_address(1, 0), plain(111), store()],
            ORIGIN as i64 / 4,
        ),
        (vec![push_long(3), bytes(54, &[1, 2])], 0x0201_0201_0201),
        (vec![item(151, &[&[7, 0, 0, 0]]), bytes(61, &[1])], 1 << 56),
        (vec![push_long(-1), store(), push_address(1, 0), plain(150), bytes(61, &[0])], -256),
        (vec![bytes(61, &[1]), item(207, &[&[0; 40]])], 1),
    ] {
        let image = image_of(Input::object("a.obj", file(&records(&commands))));
        assert_eq!(image, expected.to_le_bytes(), "{commands:?}");
    }
}

#[test]
fn a_file_may_lack_its_record_sizes_end_in_padding_or_hold_several_modules() {
    let records = records(&[push_long(7), plain(50)]);
    let other = object_bytes(&assemble_for_vms(".PSECT D, NOEXE\n.BYTE N\n"));
    let seven = 7u64.to_le_bytes();
    assert_eq!(image_of(Input::object("a.obj", records.concat())), seven);
    assert_eq!(image_of(Input::object("a.obj", [&file(&records)[..], b"\xFF\xFFstale"].concat())), seven);
    assert_eq!(image_of(Input::object("a.obj", [file(&records), vec![0; 301]].concat())), seven);
    assert_eq!(
        image_of(Input::object("a.obj", [file(&records), other].concat())),
        [&seven[..], &[0xFE]].concat()
    );
}

#[test]
fn an_object_with_a_plain_start_links_as_its_source_does() {
    let source = ".PSECT C, MIX\nGO: RET\n.LONG GO\n.END GO\n";
    let expected = [0x6BFA_8001, ORIGIN as u32].map(u32::to_le_bytes).concat();
    assert_eq!(image_of(Input::sources([Source::text("a.mar", source)], Options::default())), expected);
    assert_eq!(image_of(Input::object("a.obj", object_bytes(&assemble_for_vms(source)))), expected);
}

#[test]
fn a_damaged_file_gets_one_error_that_names_it() {
    let storing = |commands: &[Vec<u8>]| file(&records(commands));
    let changed = |record: usize, at: usize, byte: u8| {
        let mut records = records(&[]);
        records[record][at] = byte;
        file(&records)
    };
    let repeat = || [push_address(1, 0), plain(150), push_long(8), item(54, &[&[1, 0, 0, 0, 1]])].concat();
    for (object, words) in [
        (storing(&[plain(57)]), "the record at byte 140 has the command 57"),
        (storing(&[plain(52)]), "stack when it is empty"),
        (storing(&[push_long(1), plain(101)]), "stack when it is empty"),
        (storing(&[push_long(1)]), "values on the linker's stack"),
        (storing(&vec![push_long(1); 300]), "too long"),
        (storing(&[push_address(2, 0)]), "psect 2"),
        (storing(&[item(55, &[b"\x01X"])]), "uses `X`"),
        (storing(&[item(55, &[b"\x01\x1B"])]), "control character"),
        (storing(&[item(55, &[b"\x09X"])]), "too short"),
        (storing(&[push_address(1, 5), plain(150), push_long(0), plain(52)]), "outside the psect `D`"),
        (storing(&[push_address(0, 0), plain(150)]), "no relocatable psect"),
        (storing(&[push_long(-1), item(54, &[&[0; 4]])]), "repeat count"),
        (storing(&[repeat(), repeat(), repeat()]), "far more bytes"),
        (changed(0, 6, 0), "structure level 0"),
        (changed(1, 8, 8), "entry of type 8"),
        (changed(1, 46, 17), "power 17"),
        (changed(2, 0, 99), "type 99"),
        (changed(3, 8, 2), "as having errors"),
        (file(&records(&[])[..3]), "does not end the module"),
        (file(&[&records(&[])[..2], &records(&[])].concat()), "out of place"),
        (storing(&[])[..100].to_vec(), "cut short"),
        ([&storing(&[])[..64], b"\r", &storing(&[])[64..]].concat(), "cut short"),
        ([&storing(&[])[..64], &[8], &storing(&[])[65..]].concat(), "two different sizes"),
    ] {
        let text = complaints(&link_image(Input::object("a.obj", object)));
        assert!(text.contains("a.obj") && text.contains(words), "no {words:?} in:\n{text}");
        assert_eq!(text.matches("error[").count(), 1, "{text}");
    }
}
