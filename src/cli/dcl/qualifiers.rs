//! Reads one qualifier: its name, abbreviated or negated, and its value.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use bstr::ByteSlice;

use super::output_name::OutputName;
use super::syntax;
use super::table::{Keyword, LIBRARY, QUALIFIERS, Qualifier, Value};
use crate::cli::suggest;

/// One use of a qualifier, with its meaning.
pub(super) struct Setting {
    qualifier: &'static Qualifier,
    options: Vec<OsString>,
    /// The path in them, if it stands for a VMS file specification.
    pub(super) specification: Option<PathBuf>,
}

impl Setting {
    /// Reads what follows a slash.
    pub(super) fn parse(text: &[u8]) -> Result<Self, String> {
        let (name, value) = syntax::name_and_value(text);
        let (qualifier, negated) = match candidates(name)[..] {
            [found] => found,
            ref several => return Err(unrecognised(name, several)),
        };
        let mut specification = None;
        let options = match (value, negated) {
            (None, false) => qualifier.bare.map(split).ok_or_else(|| "it needs a value".into()),
            (None, true) => Ok(split(qualifier.negated.unwrap_or_default())),
            (Some(value), _) => with_value(qualifier.value, value, negated, &mut specification),
        };
        let explain = |fault| format!("in '/{}', {fault}; write {}", text.as_bstr(), qualifier.synopsis());
        Ok(Setting { qualifier, options: options.map_err(explain)?, specification })
    }

    /// Whether this is `/LIBRARY`.
    pub(super) fn marks_library(&self) -> bool {
        self.qualifier.name == LIBRARY
    }
}

/// The options that settings come to, when a later use of a qualifier replaces an earlier one.
pub(super) fn options<'a>(settings: impl Iterator<Item = &'a Setting>) -> Vec<OsString> {
    let mut in_force: Vec<&Setting> = Vec::new();
    for setting in settings {
        if !matches!(setting.qualifier.value, Value::Switches(_)) {
            in_force.retain(|earlier| earlier.qualifier.name != setting.qualifier.name);
        }
        in_force.push(setting);
    }
    in_force.into_iter().flat_map(|setting| setting.options.clone()).collect()
}

/// The qualifiers that `name` could be short for, each with whether it would be negated.
pub(super) fn candidates(name: &[u8]) -> Vec<(&'static Qualifier, bool)> {
    abbreviated(name, QUALIFIERS, |qualifier| (qualifier.name, qualifier.negated.is_some()))
}

/// `option=value`, as one word.
pub(super) fn joined(option: &str, value: &OsStr) -> OsString {
    [option.as_ref(), "=".as_ref(), value].into_iter().collect()
}

/// The rows that `word` abbreviates, directly or after `NO`. `describe` gives a row's name, and
/// whether it can be negated.
fn abbreviated<'a, Row>(
    word: &[u8],
    rows: &'a [Row],
    describe: fn(&Row) -> (&str, bool),
) -> Vec<(&'a Row, bool)> {
    let word = word.to_ascii_uppercase();
    let reading = |row| {
        let (name, negatable) = describe(row);
        let is_start = |part: &[u8]| !part.is_empty() && name.as_bytes().starts_with(part);
        let negated = negatable && word.strip_prefix(b"NO").is_some_and(is_start);
        (negated || is_start(&word)).then_some((row, negated))
    };
    rows.iter().filter_map(reading).collect()
}

fn unrecognised(name: &[u8], candidates: &[(&Qualifier, bool)]) -> String {
    let name = format!("/{}", name.as_bstr());
    let spell =
        |qualifier: &Qualifier, negated| format!("/{}{}", if negated { "NO" } else { "" }, qualifier.name);
    if candidates.is_empty() {
        let negatable = QUALIFIERS.iter().filter(|qualifier| qualifier.negated.is_some());
        let plain = QUALIFIERS.iter().map(|qualifier| spell(qualifier, false));
        let names: Vec<_> = plain.chain(negatable.map(|qualifier| spell(qualifier, true))).collect();
        format!(
            "'{name}' is neither a qualifier nor a file{}",
            suggest::hint(&name, names.iter().map(|name| &**name))
        )
    } else {
        let names: Vec<_> =
            candidates.iter().map(|&(qualifier, negated)| spell(qualifier, negated)).collect();
        format!("'{name}' is ambiguous: it could be {}", names.join(" or "))
    }
}

fn with_value(
    expected: Value,
    value: &[u8],
    negated: bool,
    specification: &mut Option<PathBuf>,
) -> Result<Vec<OsString>, String> {
    let items = syntax::list(value)?;
    match (expected, &items[..], negated) {
        (Value::None, ..) | (Value::File(..) | Value::Definitions, _, true) => {
            Err("no value is allowed".into())
        }
        (Value::File(..) | Value::Keyword(_), [_, _, ..], _) => Err("only one value is allowed".into()),
        (Value::File(option), ..) => {
            let path = match OutputName::parse(items[0]) {
                OutputName::Complete(path) => path,
                OutputName::Specification(path) => specification.insert(path).clone(),
            };
            Ok(vec![joined(option, path.as_ref())])
        }
        (Value::Definitions, ..) => {
            Ok(items.iter().map(|item| joined("--define", &item.to_os_str_lossy())).collect())
        }
        (Value::Keyword(keywords) | Value::Keywords(keywords) | Value::Switches(keywords), ..) => {
            let meanings: Result<Vec<_>, _> =
                items.iter().map(|item| keyword(item, keywords, negated)).collect();
            Ok(meanings?.into_iter().flat_map(split).collect())
        }
    }
}

fn keyword(word: &[u8], keywords: &[Keyword], qualifier_negated: bool) -> Result<&'static str, String> {
    match abbreviated(word, keywords, |&(name, _, off)| (name, off.is_some()))[..] {
        [(&(_, on, _), negated)] if negated == qualifier_negated => Ok(on),
        [(&(_, _, off), _)] => Ok(off.unwrap_or_default()),
        _ => Err(format!("'{}' is not one of its keywords", word.as_bstr())),
    }
}

fn split(options: &str) -> Vec<OsString> {
    options.split_whitespace().map(OsString::from).collect()
}
