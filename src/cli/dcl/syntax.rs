//! DCL's punctuation: quotes and brackets, `name=value`, and lists in parentheses.

/// The offset of the first of `marks` outside quotes and brackets, or else the length of `text`.
pub(super) fn find_mark(text: &[u8], marks: &[u8]) -> usize {
    let (mut depth, mut quoted) = (0_usize, false);
    let is_mark = |byte: &u8| {
        match byte {
            b'"' => quoted = !quoted,
            b'(' | b'[' if !quoted => depth += 1,
            b')' | b']' if !quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
        !quoted && depth == 0 && marks.contains(byte)
    };
    text.iter().position(is_mark).unwrap_or(text.len())
}

/// Splits a qualifier at its `=`, for which DCL also takes `:`.
pub(super) fn name_and_value(text: &[u8]) -> (&[u8], Option<&[u8]>) {
    match text.iter().position(|byte| b"=:".contains(byte)) {
        Some(sign) => (text[..sign].trim_ascii_end(), Some(text[sign + 1..].trim_ascii_start())),
        None => (text, None),
    }
}

/// The items of `(A, B)` or of a lone `A`, without their quotes.
pub(super) fn list(value: &[u8]) -> Result<Vec<&[u8]>, &'static str> {
    let mut rest = match value {
        [b'(', inside @ .., b')'] => inside,
        [b'(', ..] => return Err("the closing parenthesis is missing"),
        _ => value,
    };
    let mut items = Vec::new();
    loop {
        let (item, after) = rest.split_at(find_mark(rest, b","));
        match item.trim_ascii() {
            [] | b"\"\"" => return Err("a value is missing"),
            [b'"', inside @ .., b'"'] => items.push(inside),
            item => items.push(item),
        }
        let Some((_comma, after)) = after.split_first() else { return Ok(items) };
        rest = after;
    }
}
