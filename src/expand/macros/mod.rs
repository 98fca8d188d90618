//! The macros that are defined.

mod binding;
mod definition;

use std::rc::Rc;

pub(super) use binding::{Call, bind_by_name, text_of};
pub(super) use definition::{Heading, TextMacro};

use crate::budget::Budget;
use crate::calling;
use crate::diagnostics::Suggester;
use crate::names::Name;

#[derive(Clone)]
pub(super) enum Macro {
    /// An expansion under way holds its own reference, and so outlives a redefinition.
    Text(Rc<TextMacro>),
    Calling(calling::Macro),
}

#[derive(Default)]
pub(super) struct Macros {
    /// Indexed by name.
    defined: Vec<Option<Macro>>,
    /// How many positional arguments the innermost call has.
    pub(super) positional: Option<usize>,
    pub(super) labels_created: u32,
    pub(super) suggester: Suggester,
}

impl Macros {
    #[inline]
    pub(super) fn get(&self, name: Name) -> Option<&Macro> {
        self.defined.get(name.index())?.as_ref()
    }

    pub(super) fn has(&self, name: Name) -> bool {
        self.get(name).is_some()
    }

    pub(super) fn names(&self) -> impl Iterator<Item = Name> {
        (0..self.defined.len()).map(Name::from_index).filter(|&name| self.has(name))
    }

    /// Defines `name`, or with `None` deletes it.
    pub(super) fn set(&mut self, name: Name, definition: Option<Macro>, budget: &Budget) {
        let added = (name.index() + 1).saturating_sub(self.defined.len());
        self.defined.resize(self.defined.len() + added, None);
        budget.hold(
            added * size_of::<Macro>()
                + if let Some(Macro::Text(new)) = &definition { new.size() } else { 0 },
        );
        // One that is being expanded stays in memory, so it stays in the count.
        if let Some(Macro::Text(old)) = std::mem::replace(&mut self.defined[name.index()], definition) {
            budget.release(Rc::into_inner(old).map_or(0, |old| old.size()));
        }
    }
}
