//! The tables of `docs/messages.md`, which are made from the library's own lists.
//!
//! `UPDATE_MANUAL=1 cargo test --test suite manual::reference` writes them anew.

use std::path::Path;
use std::{env, fs};

use mar64::{Code, Limit, Limits, Severity};

use super::page;
use crate::support::ROOT;

const PAGE: &str = "docs/messages.md";
/// The page is written by hand up to this line, and made here from there on.
const DIVIDE: &str =
    "<!-- The rest is made by: UPDATE_MANUAL=1 cargo test --test suite manual::reference -->\n";

#[test]
fn every_code_and_limit_is_listed_as_it_is() {
    let text = page::read(PAGE);
    let (written, listed) = text.split_once(DIVIDE).expect("the page has lost its dividing comment");
    let current = [
        limits(),
        codes("Warnings on request", Code::is_off_by_default),
        codes("Warnings", |code| code.severity() == Severity::Warning && !code.is_off_by_default()),
        codes("Informationals", |code| code.severity() == Severity::Info),
        codes("Errors", |code| code.severity() == Severity::Error),
    ]
    .concat();
    if env::var_os("UPDATE_MANUAL").is_some() {
        fs::write(Path::new(ROOT).join(PAGE), [written, DIVIDE, &current].concat()).unwrap();
    } else {
        assert!(listed == current, "{PAGE} is out of date. {DIVIDE}");
    }
}

fn codes(heading: &str, belongs: impl Fn(Code) -> bool) -> String {
    let row = |&code: &Code| format!("| `{code}` | {} |\n", code.explanation().replace('|', "\\|"));
    let rows: String = Code::all().iter().filter(|&&code| belongs(code)).map(row).collect();
    format!("\n## {heading}\n\n| Code | Meaning |\n|---|---|\n{rows}")
}

fn limits() -> String {
    let row = |&limit: &Limit| {
        let (default, highest) = (amount(Limits::default().get(limit)), amount(limit.maximum()));
        format!("| `{}` | {default} | {highest} | {} |\n", limit.name(), limit.description())
    };
    let rows: String = Limit::all().iter().map(row).collect();
    format!("\n## Limits\n\n| Name | Default | Highest | Counts |\n|---|--:|--:|---|\n{rows}")
}

/// In plain digits, as `--limit` takes it.
fn amount(number: u64) -> String {
    if number == u64::MAX { "any".into() } else { number.to_string() }
}
