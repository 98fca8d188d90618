//! `.PACKED`: a packed decimal number, two digits to a byte, with the sign in the last half-byte.

use super::emitter::{Emitter, emit};
use crate::diagnostics::messages;

const MOST_DIGITS: usize = 31;
const PLUS: u8 = 0xC;
const MINUS: u8 = 0xD;

pub(super) fn store(out: &mut Emitter) {
    let number = out.argument("DECIMAL_STRING");
    let (sign, digits) = match number.text {
        [b'-', digits @ ..] => (MINUS, digits),
        [b'+', digits @ ..] | digits => (PLUS, digits),
    };
    if let Some(symbol) = out.given("SYMBOL").filter(|&symbol| out.symbol("SYMBOL", symbol).is_some()) {
        emit!(out, "{symbol} = {}", digits.len());
    }
    if !digits.iter().all(u8::is_ascii_digit) {
        return out.report(messages::not_decimal_digits(number.span));
    }
    if digits.len() > MOST_DIGITS {
        return out.report(messages::too_many_digits(number.span, digits.len(), MOST_DIGITS));
    }
    let padding = digits.len().is_multiple_of(2).then_some(0);
    let halves: Vec<u8> =
        padding.into_iter().chain(digits.iter().map(|digit| digit - b'0')).chain([sign]).collect();
    let bytes: Vec<String> = halves.chunks(2).map(|pair| format!("^X{:X}{:X}", pair[0], pair[1])).collect();
    emit!(out, "\t.BYTE\t{}", bytes.join(", "));
}
