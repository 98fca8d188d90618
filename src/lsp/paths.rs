//! Between the protocol's URIs and ranges, and the library's paths and ranges.

use std::path::{Component, Path, PathBuf};

use lsp_types::{Position, Range, Uri};
use mar64::SourceRange;
use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde_json::Value;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// What a URI may not hold as it is, though some clients leave it so.
const FORBIDDEN: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'[')
    .add(b']')
    .add(b'<')
    .add(b'>')
    .add(b'"')
    .add(b'\\')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

/// Escapes that in each URI of a message.
pub(super) fn escape_uris(value: &mut Value) {
    for (key, field) in value.as_object_mut().into_iter().flatten() {
        match field {
            Value::String(uri) if key == "uri" || key == "rootUri" => {
                *uri = percent_encode(uri.as_bytes(), FORBIDDEN).to_string()
            }
            Value::Array(items) => items.iter_mut().for_each(escape_uris),
            _ => escape_uris(field),
        }
    }
}

/// The one path that a file goes by, however it was reached. The file need not exist.
pub(super) fn identity(path: &Path) -> PathBuf {
    let of_new_file = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(of_new_file).unwrap_or_else(|| {
        let mut plain = PathBuf::new();
        for component in path.components() {
            if component != Component::ParentDir || !plain.pop() {
                plain.push(component);
            }
        }
        plain
    })
}

/// A buffer that is no file, such as `untitled:1`, has its URI for a path.
pub(super) fn of_uri(uri: &Uri) -> PathBuf {
    let Some(rest) = uri.as_str().strip_prefix("file:") else { return uri.as_str().into() };
    let is_remote = cfg!(windows) && rest.starts_with("//") && !rest.starts_with("///");
    let decoded = percent_decode_str(if is_remote { rest } else { uri.path().as_str() }).decode_utf8_lossy();
    let has_drive = cfg!(windows) && decoded.as_bytes().get(2) == Some(&b':');
    identity(Path::new(if has_drive { &decoded[1..] } else { &decoded }))
}

pub(super) fn to_uri(path: &Path) -> Option<Uri> {
    let mut text = path.to_str().filter(|_| path.is_absolute())?.to_owned();
    if cfg!(windows) {
        text = text.replace(r"\\?\UNC\", "//").replace(r"\\?\", "/").replace('\\', "/");
    }
    let slashes = if text.starts_with("//") { "" } else { "//" };
    format!("file:{slashes}{}", percent_encode(text.as_bytes(), ESCAPED)).parse().ok()
}

pub(super) fn range(range: &SourceRange) -> Range {
    let at = |column| Position::new(range.line - 1, column);
    Range::new(at(range.utf16.start), at(range.utf16.end))
}
