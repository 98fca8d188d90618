//! The traceback table that `-g` puts in a VMS object.

use super::load::{Bytes, Vms, address_of};
use super::{vms_of, vms_options};
use crate::support::{assemble_with, object_bytes};

/// The type and the body of each entry.
fn entries(source: &str) -> Vec<(i64, Vec<u8>)> {
    let mut options = vms_options();
    options.debug_folder = Some("/source".into());
    let table = Vms::load(&object_bytes(&assemble_with(source, &options, &[]))).traceback;
    let mut table = Bytes(&table);
    let next = || {
        (!table.0.is_empty()).then(|| {
            let (length, kind) = (table.number(2), table.number(2));
            (kind, table.take(length as usize - 3).to_vec())
        })
    };
    std::iter::from_fn(next).collect()
}

/// The offset in psect C at which each line starts, with its number, and the offset at which the last ends.
fn lines(source: &str) -> (Vec<(i64, i64)>, i64) {
    let entries = entries(source).into_iter().filter(|(kind, _)| *kind == 185);
    let commands: Vec<u8> = entries.flat_map(|(_, body)| body).collect();
    let (mut commands, mut starts, mut offset, mut line) = (Bytes(&commands), Vec::new(), 0, 0);
    while !commands.0.is_empty() {
        let command = commands.number(1);
        let operand = commands.number(match command {
            2 | 14 | 19 => 1,
            1 | 3 | 9 | 15 => 2,
            16..=18 | 20 | 21 => 4,
            _ => 0,
        });
        match command {
            16 => offset = operand - address_of("C"),
            9 | 19 | 20 => line = operand,
            2 | 3 | 18 => line += operand,
            14 | 15 | 21 => offset += operand,
            0 | 1 | 17 | 128.. => {
                (offset, line) = (offset + operand - i64::from(command as i8).min(0), line + 1);
                starts.push((offset, line));
            }
            _ => panic!("the line command {command}"),
        }
    }
    (starts, offset)
}

#[test]
fn there_is_a_table_only_on_request() {
    assert!(!vms_of(".PSECT C\nNOP\n").records.contains(&13));
    let entries = entries(".TITLE DATA\n.PSECT D, NOEXE\n.BYTE 1\n");
    let [(188, begin), (189, end)] = &entries[..] else { panic!("{entries:x?}") };
    assert!(begin.starts_with(b"\x02\0\x11\0\0\0\x01\0\x0E\0\x04DATA") && end.is_empty());
}

#[test]
fn each_procedure_is_a_routine_after_one_for_the_psect() {
    let head = ".PSECT D, NOEXE\n.BLKQ 1\n.LOCAL_PROCEDURE_DESCRIPTOR P, CODE\n.BLKQ 2\n.PSECT C, NOWRT\n";
    let entries = entries(&format!("{head}{}CODE: NOP\nNOP\n\n\nRET\n", "\n".repeat(24)));
    let [c, p] = [address_of("C"), address_of("D") + 8].map(|address| (address as u32).to_le_bytes());
    let expected = [
        (190, [&[0x80][..], &c, &[0; 4], b"\x06M64$$C"].concat()),
        (191, vec![0, 0, 0, 0, 0]),
        (190, [&[0x80][..], &c, &p, b"\x01P"].concat()),
        (185, [&[16][..], &c].concat()),
        // One instruction on each of lines 30, 31 and 34.
        (185, vec![0x13, 0x1D, 0x00, 0xFC, 0x02, 0x02, 0xFC, 0x0E, 0x04]),
        (191, vec![0, 12, 0, 0, 0]),
        (189, vec![]),
    ];
    assert_eq!(entries[1..], expected);
}

#[test]
fn steps_of_every_size_reach_their_lines() {
    // Each row is a macro call that makes so many instructions, after so many empty lines.
    let rows = [(1, 0), (32, 300), (33, 0), (20_000, 70_000), (1, 1)].repeat(12);
    let mut source = ".MACRO NOPS N\n.REPEAT N\nNOP\n.ENDR\n.ENDM\n.PSECT C, NOWRT\n".to_owned();
    let (mut expected, mut offset, mut line) = (Vec::new(), 0, 6);
    for (index, (count, gap)) in rows.into_iter().enumerate() {
        let (count, gap) = if index < 5 { (count, gap) } else { (count % 100 + 1, gap % 1000) };
        source += &format!("{}NOPS {count}\n", "\n".repeat(gap));
        line += gap as i64 + 1;
        expected.push((offset, line));
        offset += 4 * count;
    }
    assert_eq!(lines(&source), (expected, offset));
}

#[test]
fn lines_are_in_order_of_address_when_the_source_is_not() {
    let source = ".PSECT C, MIX\n. = 8\nNOP\n. = 0\nNOP\nNOP\n. = 4\nRET\n";
    assert_eq!(lines(source), (vec![(0, 5), (4, 8), (8, 3)], 12));
}
