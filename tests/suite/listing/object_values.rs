//! Seeded programs, whose psects are put together again from their listings and compared with the object.

use std::collections::BTreeMap;

use mar64::Show;

use super::{body, fields, listing_options, text_of};
use crate::support::{Elf, assemble_with, object_bytes};

fn random_statement(random: &mut fastrand::Rng, is_code: bool) -> String {
    let (register, number) = (random.u8(..32), random.i64(..));
    match if is_code { random.u8(..5) } else { random.u8(5..15) } {
        0 => format!("ADDQ R{register}, #{}, R1", number as u8),
        1 => format!("LDQ R{register}, {}(SP)", number as i16),
        2 => format!("BNE R{register}, LAST"),
        3 => format!("SWAP R{register}, R2"),
        4 => ".ALIGN 5".into(),
        5 => format!(".BYTE {}, {register}", number as u8),
        6 => format!(".WORD {}", number as u16),
        7 => format!(".LONG LATER + {register}"),
        8 => format!(".QUAD ^X{number:X}, LAST - 4, OUTSIDE + {register}"),
        9 => format!(".OCTA ^X{number:X}"),
        10 => format!(".ASCID \"{}\"", "text ".repeat(register.into())),
        11 => format!(".T_FLOATING {register}.25"),
        12 => format!(".BLKB {register}"),
        13 => format!(".LONG 1\n. = . - 4\n.LONG {}", number as u32),
        _ => format!(".ALIGN 4, {register}"),
    }
}

/// Puts each psect together again from the values and offsets alone.
fn psects_in(listing: &str) -> BTreeMap<&str, Vec<u8>> {
    let (mut psects, mut psect, mut bytes) = (BTreeMap::new(), "", Vec::new());
    for [value, offset, .., text] in body(listing).into_iter().map(fields) {
        psect = text.strip_prefix(".PSECT ").map_or(psect, |rest| &rest[..4]);
        if value.is_empty() || offset.is_empty() || value.starts_with('X') {
            continue;
        }
        let little_endian = |digits: &str| {
            u64::from_str_radix(digits, 16).unwrap().to_le_bytes().into_iter().take(digits.len() / 2)
        };
        bytes = match value.strip_prefix('[').and_then(|fill| fill.split(' ').next()) {
            Some(size) => bytes.iter().copied().cycle().take(size.parse().unwrap()).collect(),
            None => value.trim_end_matches('\'').split(' ').flat_map(little_endian).collect(),
        };
        let (image, at): (&mut Vec<u8>, _) =
            (psects.entry(psect).or_default(), usize::from_str_radix(offset, 16).unwrap());
        image.resize(image.len().max(at + bytes.len()), 0);
        image[at..][..bytes.len()].copy_from_slice(&bytes);
    }
    psects
}

#[test]
fn the_values_are_the_bytes_of_the_object() {
    for seed in 0..20 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut source = ".MACRO SWAP A, B\nXOR A, B, A\nXOR A, B, B\nXOR A, B, A\n.ENDM\n".to_owned();
        for part in 0..6 {
            source += [".PSECT CODE, EXE, 5\n", ".PSECT DATA, NOEXE, 5\n"][part % 2];
            source.extend((0..30).map(|_| random_statement(&mut random, part % 2 == 0) + "\n"));
        }
        source += ".BYTE 1\n.PSECT CODE\nLAST: NOP\nLATER = 99\n";
        let assembly =
            assemble_with(&source, &listing_options(|it| it.show = vec![(Show::Expansions, true)]), &[]);
        let (elf, text) = (Elf::parse(&object_bytes(&assembly)), text_of(&assembly));
        let listed = psects_in(&text);
        for name in ["CODE", "DATA"] {
            let mut expected = elf.section(name).bytes();
            for (&at, relocation) in &elf.section(name).relocations {
                let width = if relocation.kind == "REFLONG" { 4 } else { 8 };
                expected[at as usize..][..width].copy_from_slice(&relocation.offset.to_le_bytes()[..width]);
            }
            assert_eq!(listed[name], expected, "{name}, seed {seed}:\n{text}");
        }
    }
}
