//! String symbols: their values, and which macro call each belongs to.

use foldhash::HashMap;

use crate::budget::Budget;
use crate::names::Name;
use crate::source::text::is_blank;
use crate::syntax::Sign;

/// What a value takes beyond its bytes.
const OVERHEAD: usize = 200;
/// A shorter string is copied when it is appended to, so that a listing shows all of it.
const LONG: usize = 256;

/// Which of a name's values an assignment sets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    /// `:=`: that of the current macro call.
    Call,
    /// `:==`: the module's.
    Module,
    /// `=`: the one that a use would see.
    Visible,
}

impl Scope {
    pub(super) fn of(sign: Sign) -> Scope {
        match sign {
            Sign { is_global: true, .. } => Scope::Module,
            Sign { is_text: true, .. } => Scope::Call,
            _ => Scope::Visible,
        }
    }
}

/// What an assignment does to a string.
pub(super) enum Change {
    Set(Vec<u8>),
    Append(Vec<u8>),
}

#[derive(Default)]
struct StringValue {
    /// That of the call that owns it. The module's is 0.
    depth: u32,
    text: Vec<u8>,
    /// It has a character that would mean something inside a quoted literal.
    has_special: bool,
    /// It has a letter or a blank that `:=` would change.
    has_unfolded: bool,
}

impl StringValue {
    fn append(&mut self, more: &[u8]) {
        let seam = self.text.len().saturating_sub(1);
        self.text.extend_from_slice(more);
        let new = &self.text[seam..];
        self.has_special |= new.iter().any(|byte| b"%\"\\".contains(byte));
        self.has_unfolded |=
            new.iter().any(|&byte| byte.is_ascii_lowercase() || is_blank(byte) && byte != b' ')
                || new.windows(2).any(|pair| pair == b"  ");
    }
}

#[derive(Default)]
pub(super) struct Strings {
    /// Each name's values, outermost first.
    values: HashMap<Name, Vec<StringValue>>,
    /// The names that the calls under way own, in the order made.
    locals: Vec<Name>,
    depth: u32,
}

/// The start of one call's part of [`Strings::locals`].
pub(super) struct CallScope(usize);

impl Strings {
    pub(super) fn get(&self, name: Name) -> Option<&[u8]> {
        Some(&self.values.get(&name)?.last()?.text)
    }

    pub(super) fn module_value(&self, name: Name) -> Option<&[u8]> {
        Some(&self.values.get(&name)?.first().filter(|value| value.depth == 0)?.text)
    }

    /// Whether `name` is a long string that can stay where it is, when an assignment in `scope` starts with
    /// it, within quotes or not. That keeps a loop that appends from taking quadratic time.
    pub(super) fn can_append(&self, name: Name, scope: Scope, is_quoted: bool) -> bool {
        self.values.get(&name).and_then(|values| values.last()).is_some_and(|value| {
            let is_folded = || !value.has_unfolded && value.text.trim_ascii().len() == value.text.len();
            value.text.len() > LONG
                && self.depth_of(scope).is_none_or(|depth| depth == value.depth)
                && !value.has_special
                && (is_quoted || is_folded())
        })
    }

    fn depth_of(&self, scope: Scope) -> Option<u32> {
        match scope {
            Scope::Call => Some(self.depth),
            Scope::Module => Some(0),
            Scope::Visible => None,
        }
    }

    /// Makes the change, and returns the new value.
    pub(super) fn assign(&mut self, name: Name, scope: Scope, change: &Change, budget: &Budget) -> &[u8] {
        let depth = self.depth_of(scope);
        let values = self.values.entry(name).or_default();
        let depth = depth.or(values.last().map(|value| value.depth)).unwrap_or(0);
        let index = values.binary_search_by_key(&depth, |value| value.depth).unwrap_or_else(|index| {
            values.insert(index, StringValue { depth, ..StringValue::default() });
            self.locals.extend((depth > 0).then_some(name));
            budget.hold(OVERHEAD);
            index
        });
        let (value, Change::Set(text) | Change::Append(text)) = (&mut values[index], change);
        if let Change::Set(_) = change {
            budget.release(value.text.len());
            *value = StringValue { depth, ..StringValue::default() };
        }
        budget.hold(text.len());
        value.append(text);
        &value.text
    }

    #[inline]
    pub(super) fn enter_call(&mut self) -> CallScope {
        self.depth += 1;
        CallScope(self.locals.len())
    }

    /// Drops the call's own values. `undefined` hears of each name that is left with none.
    #[inline]
    pub(super) fn leave_call(&mut self, scope: CallScope, budget: &Budget, mut undefined: impl FnMut(Name)) {
        self.depth -= 1;
        for name in self.locals.drain(scope.0..) {
            let values = self.values.entry(name).or_default();
            budget.release(values.pop().map_or(0, |value| OVERHEAD + value.text.len()));
            if values.is_empty() {
                self.values.remove(&name);
                undefined(name);
            }
        }
    }
}
