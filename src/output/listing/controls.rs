//! Which statements are listed, and where pages start: `.SHOW`, `.NOSHOW`, `.PAGE` and their options.

use crate::journal::{Effect, Entries, Marks, Statement};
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
        let effects = || journal.events_of(index as u32 + 1).iter().map(|event| &event.effect);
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

#[derive(Default)]
struct Controls {
    /// Above 0 everything is listed, and below it nothing.
    level: i64,
    expansions: bool,
    binary: bool,
    conditionals: bool,
    include: bool,
    library: bool,
    /// The command gave `BINARY` a setting, which no directive changes.
    binary_is_fixed: bool,
}

impl Controls {
    fn new(settings: &[(Show, bool)]) -> Controls {
        let mut controls = Controls { conditionals: true, ..Controls::default() };
        for &(option, on) in settings {
            *controls.flag(option) = on;
            controls.binary_is_fixed |= option == Show::Binary;
        }
        controls
    }

    fn obey(&mut self, effect: &Effect) {
        match *effect {
            Effect::Show(Show::Binary, _) if self.binary_is_fixed => {}
            Effect::Show(option, on) => *self.flag(option) = on,
            Effect::Level(change) => self.level += i64::from(change),
            _ => {}
        }
    }

    fn flag(&mut self, option: Show) -> &mut bool {
        match option {
            Show::Expansions => &mut self.expansions,
            Show::Binary => &mut self.binary,
            Show::Conditionals => &mut self.conditionals,
            Show::Include => &mut self.include,
            Show::Library => &mut self.library,
        }
    }

    fn lists(&self, statement: &Statement, stores: bool) -> bool {
        if self.level != 0 {
            return self.level > 0;
        }
        let is = |mark| statement.marks.contains(mark);
        (!is(Marks::EXPANDED) || self.lists_expansion(stores))
            && (!is(Marks::SKIPPED) || self.conditionals)
            && (!is(Marks::LIBRARY) || self.library)
            && (statement.include_depth == 0 || self.include)
    }

    fn lists_expansion(&self, stores: bool) -> bool {
        self.level > 0 || self.expansions || (self.binary && stores)
    }
}
