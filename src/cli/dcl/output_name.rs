//! The Unix path for the value of `/OBJECT=`, `/LIST=` and the like, which may be a VMS file
//! specification: `OBJ$:[.ALPHA]NAME.OBJ;1`.

use std::env;
use std::path::PathBuf;

use bstr::ByteSlice;

/// Where to write. A path that ends in a slash is a folder, and leaves the name to the default.
pub(super) fn to_path(specification: &[u8], default_type: &str) -> PathBuf {
    if specification.contains(&b'/') || specification == b"-" {
        return specification.to_path_lossy().into_owned();
    }
    match &*specification.to_ascii_uppercase() {
        b"SYS$OUTPUT" | b"SYS$OUTPUT:" | b"TT:" => return "-".into(),
        b"NL:" | b"NLA0:" => return "/dev/null".into(),
        _ => {}
    }
    let (place, name) = specification.split_at(specification.rfind_byteset(":]").map_or(0, |mark| mark + 1));
    let name = name.split_once_str(";").map_or(name, |(name, _version)| name);
    let mut path = folder(place).join(name.to_path_lossy());
    if !name.is_empty() && !name.contains(&b'.') {
        path.set_extension(default_type);
    } else if path.as_os_str().is_empty() {
        path.push("./");
    }
    path
}

/// The folder for `LOGICAL:[.SUB.FOLDER]`. What has no counterpart here means the current one.
fn folder(place: &[u8]) -> PathBuf {
    let (logical, directory) = place.split_once_str(":").unwrap_or((b"", place));
    let look_up = |name: &[u8]| env::var_os(name.to_os_str_lossy()).filter(|_| !name.is_empty());
    let root = look_up(logical).or_else(|| look_up(&logical.to_ascii_uppercase()));
    let mut folder = PathBuf::from(root.unwrap_or_default());
    if let [b'[', steps @ .., b']'] = directory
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
