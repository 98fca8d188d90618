//! From a file as people have it to plain bytes with LF between lines.

const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";
const CONTROL_Z: u8 = 0x1A;

/// The file does not hold text.
pub(super) struct NotText {
    /// It has the zero bytes of UTF-16, but no byte-order mark.
    pub(super) like_utf16: bool,
}

pub(super) fn decode(mut bytes: Vec<u8>) -> Result<Vec<u8>, NotText> {
    if let Some(text) = from_utf16(&bytes).or_else(|| from_variable_records(&bytes)) {
        bytes = text;
    }
    if bytes.starts_with(UTF8_MARK) {
        bytes.drain(..UTF8_MARK.len());
    }
    trim_padding(&mut bytes);
    check_is_text(&bytes)?;
    if memchr::memchr(b'\r', &bytes).is_some() {
        normalise_line_ends(&mut bytes);
    }
    Ok(bytes)
}

/// Whether decoding leaves `part` as it is, given that it leaves the start of the file so.
pub(super) fn is_plain(part: &[u8]) -> bool {
    memchr::memchr3(b'\r', 0, CONTROL_Z, part).is_none()
}

fn from_utf16(bytes: &[u8]) -> Option<Vec<u8>> {
    let unit = match bytes {
        [0xFF, 0xFE, ..] => u16::from_le_bytes,
        [0xFE, 0xFF, ..] => u16::from_be_bytes,
        _ => return None,
    };
    let units = bytes[2..].as_chunks().0.iter().map(|&pair| unit(pair));
    let text: String = char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
    Some(text.into_bytes())
}

/// A VMS text file copied in binary mode: each line is a 16-bit count and the text, padded to even length.
fn from_variable_records(bytes: &[u8]) -> Option<Vec<u8>> {
    const END_OF_BLOCK: usize = 0xFFFF;
    if bytes.get(1) != Some(&0) {
        return None;
    }
    let mut rest = bytes;
    let mut text = Vec::new();
    while rest.iter().any(|&byte| byte != 0) {
        let (count, after) = rest.split_first_chunk()?;
        let count = usize::from(u16::from_le_bytes(*count));
        if count == END_OF_BLOCK {
            rest = &after[after.iter().take_while(|&&byte| byte == 0).count() & !1..];
            continue;
        }
        if count == 0 {
            let empty_records = rest.iter().take_while(|&&byte| byte == 0).count() / 2;
            text.resize(text.len() + empty_records, b'\n');
            rest = &rest[2 * empty_records..];
            continue;
        }
        text.extend_from_slice(after.get(..count).filter(|record| !record.contains(&0))?);
        text.push(b'\n');
        rest = after.get(count.next_multiple_of(2)..).unwrap_or_default();
    }
    Some(text)
}

/// Drops a closing Ctrl-Z and the NULs that fill a last block, with any line end added after them.
fn trim_padding(bytes: &mut Vec<u8>) {
    let is_padding = |byte: &u8| matches!(*byte, 0 | CONTROL_Z);
    let tail =
        bytes.iter().rposition(|byte| !is_padding(byte) && !b"\r\n".contains(byte)).map_or(0, |at| at + 1);
    if let Some(padding) = bytes[tail..].iter().position(is_padding) {
        bytes.truncate(tail + padding);
    }
}

fn check_is_text(bytes: &[u8]) -> Result<(), NotText> {
    let sample = &bytes[..bytes.len().min(4096)];
    // Bell to carriage return, and escape, turn up in the strings of terminal programs.
    let strange = sample.iter().filter(|&&byte| byte < b' ' && !matches!(byte, 7..=13 | 27)).count();
    if strange < 4 || strange < sample.len() / 16 {
        return Ok(());
    }
    let units = sample.as_chunks::<2>().0;
    Err(NotText { like_utf16: units.iter().all(|[a, b]| (*a == 0) != (*b == 0)) })
}

/// CR, CR LF, and the CR CR LF of a file converted twice, all become LF.
fn normalise_line_ends(bytes: &mut Vec<u8>) {
    let (mut read, mut written) = (0, 0);
    while let Some(length) = memchr::memchr(b'\r', &bytes[read..]) {
        bytes.copy_within(read..read + length, written);
        read += length;
        read += match bytes[read..] {
            [_, b'\n', ..] => 2,
            [_, b'\r', b'\n', ..] => 3,
            _ => 1,
        };
        bytes[written + length] = b'\n';
        written += length + 1;
    }
    bytes.drain(written..read);
}
