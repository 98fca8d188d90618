//! The Unix path for the value of `/OBJECT=`, `/LIST=` and the like, which may be a VMS file
//! specification: `OBJ$:[.ALPHA]NAME.OBJ;1`.

use std::env;
use std::ffi::OsStr;
use std::path::{Path, PathBuf, is_separator};

use bstr::ByteSlice;

const NULL_DEVICE: &str = if cfg!(windows) { "NUL" } else { "/dev/null" };

pub(super) enum OutputName {
    /// A path of this system, or a device.
    Complete(PathBuf),
    /// Its name or its type may be missing. If both are, it ends in a slash.
    Specification(PathBuf),
}

impl OutputName {
    pub(super) fn parse(text: &[u8]) -> OutputName {
        // On Windows that takes in `C:\OUT\A.OBJ`.
        if text.iter().any(|&byte| is_separator(byte.into())) || text == b"-" {
            return OutputName::Complete(text.to_path_lossy().into_owned());
        }
        if let Some(path) = device(&text.to_ascii_uppercase()) {
            return OutputName::Complete(path.into());
        }
        let (place, name) = text.split_at(text.rfind_byteset(":]>").map_or(0, |mark| mark + 1));
        let path = folder(place).join(without_version(name).to_path_lossy());
        OutputName::Specification(if path.as_os_str().is_empty() { "./".into() } else { path })
    }
}

/// `path`, with the name or the type of `default` where it has none.
pub(crate) fn with_defaults(path: &Path, default: &Path) -> PathBuf {
    let name = path.file_name().unwrap_or_default();
    match name.as_encoded_bytes().find_byte(b'.') {
        None => path.with_extension(default.extension().unwrap_or_default()),
        Some(0) => {
            let parts: [&OsStr; 2] = [default.file_stem().unwrap_or_default(), name];
            path.with_file_name(parts.join("".as_ref()))
        }
        Some(_) => path.to_owned(),
    }
}

/// A device takes no notice of a file's name after it, and `_` only says that it is no logical name.
fn device(text: &[u8]) -> Option<&'static str> {
    let text = text.strip_prefix(b"_").unwrap_or(text);
    match text.split_once_str(":").map_or((text, false), |(device, _)| (device, true)) {
        (b"SYS$OUTPUT", _) | (b"TT", true) => Some("-"),
        (b"SYS$ERROR", _) => Some("/dev/stderr"),
        (b"NL" | b"NLA0", true) => Some(NULL_DEVICE),
        _ => None,
    }
}

/// A version follows a semicolon, or a second dot.
fn without_version(name: &[u8]) -> &[u8] {
    let is_dotted =
        |(file, version): &(&[u8], &[u8])| file.contains(&b'.') && version.iter().all(u8::is_ascii_digit);
    name.split_once_str(";").or(name.rsplit_once_str(".").filter(is_dotted)).map_or(name, |(file, _)| file)
}

/// The folder for `LOGICAL:[.SUB.FOLDER]`. What has no counterpart here means the current one.
fn folder(place: &[u8]) -> PathBuf {
    let (logical, directory) = place.split_once_str(":").unwrap_or((b"", place));
    let look_up = |name: &[u8]| env::var_os(name.to_os_str_lossy()).filter(|_| !name.is_empty());
    let root = look_up(logical).or_else(|| look_up(&logical.to_ascii_uppercase()));
    let mut folder = PathBuf::from(root.unwrap_or_default());
    if let [b'[', steps @ .., b']'] | [b'<', steps @ .., b'>'] = directory
        && let [b'.' | b'-', ..] = steps
    {
        for step in steps.split_str(".").filter(|step| !step.is_empty()) {
            let step = if step == b"-" { b".." } else { step };
            let lower_case = folder.join(step.to_ascii_lowercase().to_path_lossy());
            folder.push(step.to_path_lossy());
            if !folder.is_dir() && lower_case.is_dir() {
                folder = lower_case;
            }
        }
    }
    folder
}
