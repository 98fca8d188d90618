//! Numbers and padding, appended to a line. `format!` would take most of the time of a listing.

pub(super) fn push_blanks(line: &mut Vec<u8>, count: usize) {
    line.resize(line.len() + count, b' ');
}

/// Puts the digits of `number` at the right of `field`, with zeros ahead to make `least`. Zero has none of its own.
#[inline]
pub(super) fn fill_number<const RADIX: u64>(field: &mut [u8], mut number: u64, least: usize) {
    for (count, digit) in field.iter_mut().rev().enumerate() {
        if number == 0 && count >= least {
            break;
        }
        *digit = b"0123456789ABCDEF"[(number % RADIX) as usize];
        number /= RADIX;
    }
}

/// Appends `width` blanks, and returns them to be filled.
#[inline]
pub(super) fn blank_fields(line: &mut Vec<u8>, width: usize) -> &mut [u8] {
    let start = line.len();
    push_blanks(line, width);
    &mut line[start..]
}
