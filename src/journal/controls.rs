//! Which statements are listed: the state that `.SHOW`, `.NOSHOW` and their options keep.

use super::{Effect, Marks, Statement};
use crate::options::Show;

#[derive(Default)]
pub(crate) struct Controls {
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
    pub(crate) fn new(settings: &[(Show, bool)]) -> Controls {
        let mut controls = Controls { conditionals: true, ..Controls::default() };
        for &(option, on) in settings {
            *controls.flag(option) = on;
            controls.binary_is_fixed |= option == Show::Binary;
        }
        controls
    }

    pub(crate) fn obey(&mut self, effect: &Effect) {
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

    pub(crate) fn lists(&self, statement: &Statement, stores: bool) -> bool {
        if self.level != 0 {
            return self.level > 0;
        }
        let is = |mark| statement.marks.contains(mark);
        (!is(Marks::EXPANDED) || self.lists_expansion(stores))
            && (!is(Marks::SKIPPED) || self.conditionals)
            && (!is(Marks::LIBRARY) || self.library)
            && (statement.include_depth == 0 || self.include)
    }

    pub(crate) fn lists_expansion(&self, stores: bool) -> bool {
        self.level > 0 || self.expansions || (self.binary && stores)
    }

    pub(super) fn may_list_expansions(&self) -> bool {
        self.level >= 0 && self.lists_expansion(true)
    }
}
