//! Expressions and bit overlays on numbers. The model computes in 128 bits, and then wraps.

use fastrand::Rng;

use super::{Example, check, pick};

const PROLOGUE: &str = "EARLY = -12345\n.PSECT POOL, NOEXE\nHEAD: .BLKB 24\nMIDDLE:";
const EPILOGUE: &str = "LATE = 987654321\n.PSECT POOL\n.BLKB 16\nTAIL:";

/// Terms that need the symbol table. The last two refer forward.
const NAMED: [(&str, i64); 4] =
    [("EARLY", -12345), ("<HEAD-MIDDLE>", -24), ("late", 987_654_321), ("<TAIL - HEAD>", 40)];

struct Generator<'a> {
    rng: &'a mut Rng,
    named: &'a [(&'a str, i64)],
}

impl Generator<'_> {
    fn expression(&mut self, depth: u32) -> (String, i64) {
        let (mut text, mut value) = self.term(depth);
        for _ in 0..self.rng.u8(..4) {
            let operator = pick(self.rng, &['+', '-', '*', '/', '&', '!', '\\', '@']);
            let (right_text, right) = self.term(depth);
            if let Some(result) = apply(value.into(), operator, right.into()) {
                let blank = pick(self.rng, &["", "", " ", "\t"]);
                (text, value) = (format!("{text}{blank}{operator}{blank}{right_text}"), result as i64);
            }
        }
        (text, value)
    }

    fn term(&mut self, depth: u32) -> (String, i64) {
        match self.rng.u8(..8) {
            0 | 1 if depth > 0 => {
                let (text, value) = self.expression(depth - 1);
                (format!("<{text}>"), value)
            }
            2 | 3 => {
                let (text, value) = self.term(depth);
                let value = i128::from(value);
                let (operator, result) = pick(self.rng, &[("+", value), ("-", -value), ("^C", -value - 1)]);
                (format!("{operator}{text}"), result as i64)
            }
            4 => {
                let (text, value) = pick(self.rng, self.named);
                (text.into(), value)
            }
            _ => self.number(),
        }
    }

    fn number(&mut self) -> (String, i64) {
        let choices = [self.rng.u64(..70), self.rng.u64(..) >> self.rng.u8(..64), 1 << 63, u64::MAX];
        let value = choices[pick(self.rng, &[0, 0, 0, 0, 1, 1, 1, 2, 3])];
        let text = match self.rng.u8(..8) {
            0 => format!("^B{value:b}"),
            1 => format!("^o{value:o}"),
            2 => format!("^D0{value}"),
            3 => format!("^X{value:x}"),
            _ => value.to_string(),
        };
        (text, value as i64)
    }
}

/// `None` for a division by zero.
fn apply(left: i128, operator: char, right: i128) -> Option<i128> {
    let power = 2_i128.pow(right.unsigned_abs().min(64) as u32);
    Some(match operator {
        '+' => left + right,
        '-' => left - right,
        '*' => left * right,
        '/' => left.checked_div(right)?,
        '&' => left & right,
        '!' => left | right,
        '\\' => left ^ right,
        _ if right >= 0 => left * power,
        _ => left.div_euclid(power),
    })
}

#[test]
fn data_follows_the_model_with_forward_references_too() {
    check(PROLOGUE, EPILOGUE, 2000, |rng, _| {
        let (text, value) = Generator { rng, named: &NAMED }.expression(3);
        Example { source: format!(".QUAD {text}"), expected: value.to_le_bytes().into() }
    });
}

#[test]
fn assignments_conditions_and_lexical_operators_agree_with_the_model() {
    check(PROLOGUE, EPILOGUE, 1000, |rng, _| {
        let (text, value) = Generator { rng, named: &NAMED[..2] }.expression(3);
        let source = format!("N = {text}\n.IF EQ, {text}, {value}\n.QUAD N, %INTEGER(<{text}>)\n.ENDC");
        Example { source, expected: value.to_le_bytes().repeat(2) }
    });
}

#[test]
fn a_bit_overlay_on_a_number_changes_only_its_field() {
    check("", "", 1000, |rng, _| {
        let start = rng.u64(..);
        let mut bits: Vec<u64> = (0..64).map(|bit| start >> bit & 1).collect();
        let mut source = format!("N = {start}\n");
        for _ in 0..rng.u8(1..4) {
            let size = rng.usize(1..=64);
            let (position, value) = (rng.usize(..=64 - size), rng.i64(..));
            source += &format!("N[{position},{size}] = {value}\n");
            (0..size).for_each(|bit| bits[position + bit] = value as u64 >> bit & 1);
        }
        let value = bits.iter().rev().fold(0, |high, bit| high << 1 | bit);
        Example { source: source + ".QUAD N", expected: value.to_le_bytes().into() }
    });
}
