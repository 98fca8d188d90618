//! The tables of `docs/mistakes.md`: each mistake gives its message, and its fix gives none.

use mar64::{Code, Options};

use super::examples::FRAGMENT_PSECT;
use super::page::{Page, code_spans};
use crate::support::{assemble_with, codes};

#[test]
fn each_mistake_gives_its_message_and_each_fix_is_clean() {
    let mut options = Options::default();
    options.warnings.requested.extend(Code::all().iter().filter(|code| code.is_off_by_default()));
    let rows = Page::read("docs/mistakes.md").rows_under("Written");
    assert!(rows.len() >= 30, "only {} rows were found", rows.len());

    let mut faults = Vec::new();
    for row in &rows {
        let [written, message, fix, _reason] = &row[..] else { panic!("{row:?} should have four cells") };
        // Where the fix is about psects, the row is a whole module.
        let start = if fix.contains(".PSECT") { "" } else { FRAGMENT_PSECT };
        for (cell, claimed) in [(written, code_spans(message).next()), (fix, None)] {
            let lines: String = code_spans(cell).flat_map(|line| [line, "\n"]).collect();
            let reported = codes(&assemble_with([start, &lines].concat(), &options, &[("defs.mar", b"")]));
            if !claimed.map_or(reported.is_empty(), |code| reported.contains(&code)) {
                faults.push(format!("{cell} should give {claimed:?}, and gives {reported:?}"));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
