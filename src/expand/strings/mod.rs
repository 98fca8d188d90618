//! String symbols: their values, and which macro call each belongs to.

mod assignment;
mod overlay;

use std::rc::Rc;

use foldhash::HashMap;

use crate::names::Name;

/// Which of a name's values an assignment sets.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    /// `:=`: that of the current macro call.
    Call,
    /// `:==`: the module's.
    Module,
    /// `=`: the one that a use would see.
    Visible,
}

type Text = Rc<[u8]>;

#[derive(Default)]
pub(super) struct Strings {
    /// Each name's values, outermost first, with the depth of the call that owns each. The module's is 0.
    values: HashMap<Name, Vec<(u32, Text)>>,
    /// The names that the calls under way own, in the order made.
    locals: Vec<Name>,
    depth: u32,
    bytes: usize,
}

/// The start of one call's part of [`Strings::locals`].
pub(super) struct CallScope(usize);

impl Strings {
    pub(super) fn get(&self, name: Name) -> Option<&Rc<[u8]>> {
        self.values.get(&name)?.last().map(|(_, value)| value)
    }

    fn module_value(&self, name: Name) -> Option<&Rc<[u8]>> {
        self.values.get(&name)?.first().filter(|(depth, _)| *depth == 0).map(|(_, value)| value)
    }

    fn set(&mut self, name: Name, scope: Scope, value: &[u8]) {
        let values = self.values.entry(name).or_default();
        let depth = match scope {
            Scope::Call => self.depth,
            Scope::Module => 0,
            Scope::Visible => values.last().map_or(0, |&(depth, _)| depth),
        };
        self.bytes += value.len();
        match values.binary_search_by_key(&depth, |&(depth, _)| depth) {
            Ok(index) => self.bytes -= std::mem::replace(&mut values[index].1, value.into()).len(),
            Err(index) => {
                values.insert(index, (depth, value.into()));
                self.locals.extend((depth > 0).then_some(name));
            }
        }
    }

    #[inline]
    pub(super) fn enter_call(&mut self) -> CallScope {
        self.depth += 1;
        CallScope(self.locals.len())
    }

    /// Drops the call's own values. `undefined` hears of each name that is left with none.
    #[inline]
    pub(super) fn leave_call(&mut self, scope: CallScope, mut undefined: impl FnMut(Name)) {
        self.depth -= 1;
        for name in self.locals.drain(scope.0..) {
            let values = self.values.entry(name).or_default();
            self.bytes -= values.pop().map_or(0, |(_, value)| value.len());
            if values.is_empty() {
                undefined(name);
            }
        }
    }

    pub(super) fn footprint(&self) -> usize {
        const PER_VALUE: usize = 200;
        self.bytes + PER_VALUE * (self.values.len() + self.locals.len())
    }
}
