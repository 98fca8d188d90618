//! String assignment, and both overlays on strings.

use fastrand::Rng;

use super::{Example, check, pick};

const PROLOGUE: &str = "WORD = \"mixed_Case\"\nNUMBER = -42";

/// The symbols of [`PROLOGUE`], and what each substitutes.
const SYMBOLS: [(&str, &str); 2] = [("WORD", "mixed_Case"), ("number", "-42")];

/// Adds statements that show whether string symbol `name` is `model`.
///
/// A value may hold any byte, so it cannot be pasted into a line. It equals the model if it is as long,
/// and the model is found at its start.
fn expecting(name: &str, source: &str, model: &[u8]) -> Example {
    let literal: String = model.iter().map(|byte| format!("\\x{byte:02X}")).collect();
    let source = format!(
        "{source}\nMODEL = \"{literal}\"   ; {}\n.WORD %LENGTH({name}), %LOCATE(MODEL,{name})",
        model.escape_ascii()
    );
    Example { source, expected: [(model.len() as u16).to_le_bytes(), [0, 0]].concat() }
}

/// The right side of a `:=`, and the string that it makes.
fn assigned_text(rng: &mut Rng) -> (String, String) {
    let blanks = |rng: &mut Rng| pick(rng, &[" ", "\t", "   ", " \t "]);
    let (mut written, mut made) = (blanks(rng).to_owned(), String::new());
    let mut follows_quote = false;
    for index in 0..rng.u8(..6) {
        // Two quoted pieces that touched would read as one, with a quote in it.
        let quoted = rng.u8(..3) == 0;
        if index > 0 && (rng.bool() || quoted && follows_quote) {
            written += blanks(rng);
            made += " ";
        }
        let (piece, value) = if quoted { quoted_piece(rng) } else { bare_piece(rng) };
        written += &piece;
        made += &value;
        follows_quote = quoted;
    }
    (written + pick(rng, &["", "  ", "; a \"comment", "\t; 'UNDEFINED' -"]), made)
}

fn bare_piece(rng: &mut Rng) -> (String, String) {
    if rng.u8(..4) == 0 {
        let (name, value) = pick(rng, &SYMBOLS);
        return (format!("'{name}'"), value.to_uppercase());
    }
    let word: String = (0..rng.u8(1..5)).map(|_| char::from(pick(rng, b"abcxyzABC019_$.,=:<>/()"))).collect();
    (word.clone(), word.to_uppercase())
}

fn quoted_piece(rng: &mut Rng) -> (String, String) {
    let (mut written, mut made) = (String::new(), String::new());
    for _ in 0..rng.u8(1..6) {
        let (name, value) = pick(rng, &SYMBOLS);
        let character = char::from(pick(rng, b"abAB  \t;,<>-\\")).to_string();
        let (piece, value) = match rng.u8(..8) {
            0 => ("\"\"".into(), "\""),
            1 => (format!("''{name}'"), value),
            _ => (character.clone(), character.as_str()),
        };
        written += &piece;
        made += value;
    }
    (format!("\"{written}\""), made)
}

#[test]
fn string_assignment_folds_and_substitutes() {
    check(PROLOGUE, "", 1500, |rng, _| {
        let (written, made) = assigned_text(rng);
        expecting("S", &format!("S {}{written}", pick(rng, &[":=", ":=="])), made.as_bytes())
    });
}

#[test]
fn a_substring_overlay_cuts_pads_and_fills_gaps() {
    check(PROLOGUE, "", 1000, |rng, seed| {
        let (name, mut source, mut model) = (format!("S{seed}"), String::new(), Vec::new());
        for _ in 0..rng.u8(1..5) {
            let (offset, size, (written, made)) = (rng.usize(..20), rng.usize(1..12), assigned_text(rng));
            source += &format!("{name}[{offset},{size}] :={written}\n");
            model.resize(model.len().max(offset + size), b' ');
            model.splice(offset..offset + size, format!("{made:size$.size$}").bytes());
        }
        expecting(&name, &source, &model)
    });
}

#[test]
fn a_bit_overlay_on_a_string_grows_it_by_nuls() {
    check("", "", 1000, |rng, seed| {
        let name = format!("S{seed}");
        let (mut source, mut model) =
            if rng.bool() { (format!("{name} = \"Text\"\n"), b"Text".to_vec()) } else { Default::default() };
        for _ in 0..rng.u8(1..4) {
            let (position, size, value) = (rng.usize(..200), rng.usize(1..=64), rng.i64(..));
            source += &format!("{name}[{position},{size}] = {value}\n");
            model.resize(model.len().max((position + size).div_ceil(8)), 0);
            for bit in 0..size {
                let (byte, mask) = (&mut model[(position + bit) / 8], 1 << ((position + bit) % 8));
                *byte = if value >> bit & 1 == 1 { *byte | mask } else { *byte & !mask };
            }
        }
        expecting(&name, &source, &model)
    });
}
