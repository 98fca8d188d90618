//! Which statements are listed, and where pages start: `.SHOW`, `.NOSHOW`, `.PAGE` and their options.

use crate::journal::{Controls, Effect, Entries, Marks};
use crate::options::Show;

/// What the controls decide for one statement.
#[derive(Clone, Copy)]
pub(super) struct Showing {
    pub(super) line: bool,
    /// Whether the work of a supplied macro that it calls is listed.
    pub(super) supplied_lines: bool,
    pub(super) starts_page: bool,
}

/// Runs the controls over the journal, starting from the `settings` of the command.
pub(super) fn apply(journal: &Entries, settings: &[(Show, bool)]) -> Vec<Showing> {
    let mut controls = Controls::new(settings);
    let mut showing: Vec<Showing> = Vec::with_capacity(journal.statements.len());
    let mut users_line = 0;
    for (index, statement) in journal.statements.iter().enumerate() {
        let effects = || journal.events_at(index..index + 1).iter().map(|event| &event.effect);
        let stores = effects().any(|effect| matches!(effect, Effect::Stored { .. }));
        // A control is listed if the state on either side of it would list it.
        let was_listed = controls.lists(statement, stores);
        effects().for_each(|effect| controls.obey(effect));
        let line = was_listed || controls.lists(statement, stores);
        showing.push(Showing {
            line,
            supplied_lines: line && controls.lists_expansion(true),
            starts_page: false,
        });

        if !statement.marks.intersects(Marks::EXPANDED | Marks::LIBRARY) {
            users_line = index;
        }
        showing[users_line].starts_page |= effects().any(|effect| matches!(effect, Effect::Page));
    }
    showing
}
