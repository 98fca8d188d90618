//! The machine-code section, and the disassembler behind it.

use super::{body, fields, listing_options, text_of};
use crate::support::{assemble_with, elf_of};

/// The value, offset and text of each row of the section.
fn machine_code(source: &str) -> Vec<[String; 3]> {
    let text = text_of(&assemble_with(source, &listing_options(|it| it.machine_code = true), &[]));
    let first_page = text[..text.find("Machine code").unwrap()].rfind('\x0C').unwrap();
    let row = |[value, offset, .., text]: [&str; 8]| {
        [value.into(), offset.into(), text.split_whitespace().collect::<Vec<_>>().join(" ")]
    };
    body(&text[first_page + 1..]).into_iter().filter(|line| !line.is_empty()).map(fields).map(row).collect()
}

#[test]
fn code_is_in_order_of_address_with_labels_targets_and_routines() {
    let source = "
        .PSECT  LINK, NOEXE, QUAD
        .PROCEDURE_DESCRIPTOR P, ENTRY
        .QUAD   0
        .CODE_ADDRESS P
        .PSECT  CODE, EXE, MIX
        NOP
ENTRY:  MULT/SUD F1, F2, F3
        BEQ     R1, ENTRY
        BSR     R26, OUTSIDE
        .WORD   7
        . = ENTRY - 4
        LDQ     R1, -8(SP)";
    let expected = [
        ["", "", ".PSECT LINK"],
        ["", "", "P:"],
        ["0000000000000000", "0000", ".QUAD ^X0000000000000000"],
        ["0000000000000000'", "0008", ".CODE_ADDRESS P"],
        ["", "", ".PSECT CODE"],
        ["A43EFFF8", "0000", "LDQ R1, -8(R30)"],
        ["", "", "; The code of P"],
        ["", "", "ENTRY:"],
        ["5822BC43", "0004", "MULT/SUD F1, F2, F3"],
        ["E43FFFFE", "0008", "BEQ R1, .-4 ; ENTRY"],
        ["D3400000'", "000C", "BSR R26, .+4 ; OUTSIDE"],
        ["0007", "0010", ".WORD ^X0007"],
        ["", "", "; Routine P: size 14 bytes, base CODE + 0004"],
    ];
    assert_eq!(machine_code(source), expected);
}

#[test]
fn data_is_listed_with_its_reserved_space_and_its_link_time_values() {
    let rows = machine_code(".PSECT D, NOEXE\nA: .BLKB 3\nB: .BLKB 1\n.LONG X+4-., B\n.BLKQ\nC:");
    let texts: Vec<&str> = rows.iter().map(|[.., text]| &**text).collect();
    assert_eq!(
        texts,
        [".PSECT D", "A:", ".BLKB 3", "B:", ".BLKB 1", ".LONG X+^X4-.", ".LONG B", ".BLKB 8", "C:"]
    );
}

#[test]
fn a_descriptors_entry_is_not_listed_as_the_descriptor() {
    let rows = machine_code("$ROUTINE P\nRET\n$END_ROUTINE");
    let [.., entry] = rows.iter().find(|[_, offset, _]| offset == "0008").unwrap();
    assert_eq!(entry, ".CODE_ADDRESS P");
}

/// Words for every opcode and every function code, with operand fields that are random or 31.
fn words() -> Vec<u32> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut words: Vec<u32> = (0..2000).map(|_| random.u32(..)).collect();
    for opcode in [0x10, 0x11, 0x12, 0x13, 0x14, 0x15, 0x16, 0x17, 0x1C] {
        for function in 0..0x800 {
            let unused = [0, 31 << 21, 0x3FF << 16][random.usize(..3)];
            words.push(opcode << 26 | function << 5 | random.u32(..) & 0x03FF_001F | unused);
        }
    }
    words.extend((0..64).map(|function| 0x63FF_0000 | function << 10));
    // A return with hint 1 and a link register can be encoded, but the language forbids it.
    words.retain(|word| word & 0xFC00_FFFF != 0x6800_8001);
    words
}

#[test]
fn a_disassembled_word_assembles_to_itself() {
    let as_data: String = words().iter().map(|word| format!(".LONG ^X{word:X}\n")).collect();
    let rows = machine_code(&format!(".PSECT CODE, EXE, MIX\n{as_data}"));
    let decoded: Vec<(&str, &str)> =
        rows.iter().filter_map(|[value, _, text]| Some((&**value, text.split_once("; ")?.1))).collect();
    assert!(decoded.len() > 5000, "only {} words were decoded", decoded.len());

    let as_code: String = decoded.iter().map(|(_, instruction)| format!("{instruction}\n")).collect();
    let again = elf_of(format!(".PSECT CODE, EXE\n{as_code}")).section("CODE").longs();
    assert_eq!(again.len(), decoded.len());
    for ((word, instruction), again) in decoded.into_iter().zip(again) {
        assert_eq!(format!("{again:08X}"), word, "{instruction}");
    }
}
