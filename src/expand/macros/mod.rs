//! The macros that are defined.

mod call;
mod definition;

use std::rc::Rc;

use super::body::Body;
use super::statement::skip_separator;
use super::{Assembler, Expander, Flow};
use crate::names::Name;
use crate::source::text::{is_end, skip_blanks};
use crate::source::{Line, Site, Span};

pub(super) struct Macro {
    formals: Vec<Formal>,
    /// The formals' names in order, each with its index.
    by_name: Vec<(Name, u32)>,
    body: Body,
    site: Site,
    is_supplied: bool,
}

struct Formal {
    name: Name,
    when_empty: WhenEmpty,
}

enum WhenEmpty {
    Default(Box<[u8]>),
    /// `?NAME`.
    CreatedLabel,
    /// `*NAME`, for the supplied macros only: it takes the whole operand field as it stands.
    WholeField,
}

impl Macro {
    fn footprint(&self) -> usize {
        let defaults = self
            .formals
            .iter()
            .map(|formal| if let WhenEmpty::Default(text) = &formal.when_empty { text.len() } else { 0 });
        2 * size_of::<Macro>()
            + 2 * size_of_val(&self.formals[..])
            + defaults.sum::<usize>()
            + 2 * self.body.footprint()
    }
}

#[derive(Default)]
pub(super) struct Macros {
    /// An expansion under way holds its own reference, and so outlives a redefinition.
    /// Indexed by name.
    defined: Vec<Option<Rc<Macro>>>,
    /// How many positional arguments the innermost call has.
    positional: Option<usize>,
    labels_created: u32,
    footprint: usize,
}

impl Macros {
    #[inline]
    pub(super) fn get(&self, name: Name) -> Option<Rc<Macro>> {
        self.defined.get(name.index())?.clone()
    }

    pub(super) fn has(&self, name: Name) -> bool {
        self.defined.get(name.index()).is_some_and(Option::is_some)
    }

    pub(super) fn is_supplied(&self, name: Name) -> bool {
        self.get(name).is_some_and(|definition| definition.is_supplied)
    }

    pub(super) fn names(&self) -> impl Iterator<Item = Name> {
        (0..self.defined.len()).map(Name::from_index).filter(|&name| self.has(name))
    }

    pub(super) fn insert(&mut self, name: Name, definition: Rc<Macro>) {
        self.remove(name);
        self.footprint += definition.footprint();
        self.defined.resize(self.defined.len().max(name.index() + 1), None);
        self.defined[name.index()] = Some(definition);
    }

    fn remove(&mut self, name: Name) {
        // One that is being expanded stays in memory, so it stays in the count.
        if let Some(old) = self.defined.get_mut(name.index()).and_then(Option::take).and_then(Rc::into_inner)
        {
            self.footprint -= old.footprint();
        }
    }

    pub(super) fn footprint(&self) -> usize {
        self.footprint + size_of_val(&self.defined[..])
    }
}

impl<A: Assembler> Expander<'_, A> {
    /// The operands of `.MCALL` and `.MDELETE`.
    pub(super) fn for_each_macro_name(
        &mut self,
        line: &Line,
        mut at: usize,
        action: fn(&mut Self, &Line, Name, Span) -> Flow,
    ) -> Flow {
        loop {
            let (name, span) = self.expect_name(line, at, "the name of a macro")?;
            let flow = action(self, line, name, span);
            self.reporting(line, flow)?;
            if is_end(line.text, skip_blanks(line.text, span.end())) {
                return Ok(());
            }
            at = skip_separator(line.text, span.end());
        }
    }

    pub(super) fn delete_macro(&mut self, _: &Line, name: Name, _: Span) -> Flow {
        self.macros.remove(name);
        Ok(())
    }
}
