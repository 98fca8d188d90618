//! Whatever a program can say has an entry: its name as code, outside any example.
//!
//! The names come from the tables in the source, so a new one fails here at once. The tests of the
//! command line do the same for its options.

use std::collections::HashSet;

use super::page::{self, Page, code_spans};

/// Insists that the pages whose paths hold one of `places` have all of `names`. There must be at least
/// `fewest`, lest a change to the source's layout leave nothing to look for.
#[track_caller]
fn assert_documented(places: &[&str], names: &[impl AsRef<str>], fewest: usize) {
    assert!(names.len() >= fewest, "only {} names were found in the source", names.len());
    let mut pages = Page::all();
    pages.retain(|page| places.iter().any(|place| page.path.to_string_lossy().contains(place)));
    let spans = pages.iter().flat_map(|page| &page.prose).flat_map(|line| code_spans(line));
    let entries: HashSet<&str> = spans.flat_map(words).collect();
    let missing: Vec<&str> = names.iter().map(AsRef::as_ref).filter(|name| !entries.contains(name)).collect();
    assert!(missing.is_empty(), "there is no entry in {places:?} for {missing:?}");
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && !"_$.%".contains(c)).filter(|word| !word.is_empty())
}

/// The string literals in the lines of a Rust file that hold `mark`.
fn literals(path: &str, mark: &str) -> Vec<String> {
    let text = page::read(path);
    let lines = text.lines().filter(|line| line.contains(mark));
    lines.flat_map(|line| line.split('"').skip(1).step_by(2)).map(String::from).collect()
}

#[test]
fn every_directive_has_an_entry() {
    let mut names = literals("src/syntax/vocabulary.rs", "\".");
    names.retain(|name| !name.starts_with(".$"));
    assert_documented(&["docs/language/directives.md"], &names, 100);
}

#[test]
fn every_mnemonic_has_an_entry() {
    assert_documented(&["docs/language/instructions.md"], &literals("src/isa/table.rs", "\", 0x"), 300);
}

#[test]
fn every_lexical_operator_has_an_entry() {
    let names = literals("src/syntax/lexical_operators.rs", "\", LexicalOperator::");
    let public: Vec<_> =
        names.iter().filter(|name| !name.starts_with('$')).map(|name| format!("%{name}")).collect();
    assert_documented(&["docs/language/lexical-operators.md"], &public, 12);
}

#[test]
fn every_supplied_macro_and_parameter_has_an_entry() {
    let mut names = literals("src/calling/table.rs", "\"");
    for file in page::files_in("src/expand/supplied", "mar") {
        let text = page::read(file);
        let headings = text.lines().filter_map(|line| line.trim_start().strip_prefix(".MACRO"));
        let public = headings.filter(|heading| !heading.contains("MACRO64$DEFINE"));
        names.extend(public.flat_map(words).map(String::from));
    }
    names.retain(|name| !name.is_empty());
    assert_documented(&["docs/language/"], &names, 100);
}
