//! The names in a folder, to be found in any letter case.

use std::ffi::{OsStr, OsString};

use foldhash::HashMap;

/// The entries, by their names in upper case.
pub(super) struct Folder(HashMap<OsString, Vec<OsString>>);

impl Folder {
    pub(super) fn new(entries: Vec<OsString>) -> Folder {
        let mut by_upper_case: HashMap<_, Vec<_>> = HashMap::default();
        for entry in entries {
            by_upper_case.entry(entry.to_ascii_uppercase()).or_default().push(entry);
        }
        Folder(by_upper_case)
    }

    /// `name` if it is an entry or nothing like it is; otherwise the first that differs only in case.
    pub(super) fn in_any_case<'a>(&'a self, name: &'a OsStr) -> &'a OsStr {
        let alike = self.0.get(&name.to_ascii_uppercase()).into_iter().flatten();
        alike.min_by_key(|&entry| (entry != name, entry)).map_or(name, |entry| entry)
    }
}
