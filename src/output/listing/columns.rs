//! Numbers and padding, appended to a line. `format!` would take most of the time of a listing.

const BLANKS: &str = "                                ";

#[inline]
pub(super) fn push_blanks(line: &mut String, count: usize) {
    (0..count / BLANKS.len()).for_each(|_| line.push_str(BLANKS));
    line.push_str(&BLANKS[..count % BLANKS.len()]);
}

/// Appends `text`, which is ASCII, at the right of `width` columns, and then a blank.
#[inline]
pub(super) fn push_field(line: &mut String, width: usize, text: &str) {
    push_blanks(line, width.saturating_sub(text.len()));
    line.push_str(text);
    line.push(' ');
}

/// Appends at least `least` hexadecimal digits.
#[inline]
pub(super) fn push_hex(line: &mut String, bits: u64, least: usize) {
    for digit in (0..hex_length(bits, least)).rev() {
        line.push(char::from(b"0123456789ABCDEF"[(bits >> (4 * digit) & 15) as usize]));
    }
}

#[inline]
pub(super) fn hex_length(bits: u64, least: usize) -> usize {
    least.max((u64::BITS - bits.leading_zeros()).div_ceil(4) as usize)
}
