//! Values, and the arithmetic that can be done on them before linking.

use std::num::NonZeroU32;

use crate::names::Name;

/// A psect's number, in order of declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct PsectId(NonZeroU32);

impl PsectId {
    pub(crate) fn from_index(index: usize) -> PsectId {
        PsectId(NonZeroU32::MIN.saturating_add(index as u32))
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// A number or an address.
///
/// | Kind | `psect` | `symbol` | `offset` counts from |
/// |---|---|---|---|
/// | absolute | none | none | zero |
/// | relocatable | its psect | the label that it was made from, if any | the start of the psect |
/// | external | none | the external | that symbol |
///
/// An address remembers its label because the linker may move a weak one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Value {
    pub(crate) offset: i64,
    pub(crate) psect: Option<PsectId>,
    pub(crate) symbol: Option<Name>,
}

impl Value {
    #[inline]
    pub(crate) fn absolute(number: i64) -> Value {
        Value { offset: number, psect: None, symbol: None }
    }

    pub(crate) fn external(symbol: Name) -> Value {
        Value { offset: 0, psect: None, symbol: Some(symbol) }
    }

    #[inline]
    pub(crate) fn number(self) -> Option<i64> {
        (self.psect.is_none() && self.symbol.is_none()).then_some(self.offset)
    }

    pub(crate) fn as_external(self) -> Option<Name> {
        self.symbol.filter(|_| self.psect.is_none())
    }

    #[inline]
    pub(crate) fn plus(self, number: i64) -> Value {
        Value { offset: self.offset.wrapping_add(number), ..self }
    }

    /// `self - other`, if that is a constant.
    #[inline]
    pub(crate) fn distance_from(self, other: Value) -> Option<i64> {
        let related = self.psect == other.psect && (self.psect.is_some() || self.symbol == other.symbol);
        related.then(|| self.offset.wrapping_sub(other.offset))
    }

    /// `self operator right`, unless only the linker could work that out.
    #[inline]
    pub(crate) fn combine(self, operator: Operator, right: Value) -> Option<Value> {
        match (self.number(), operator, right.number()) {
            (Some(left), _, Some(right)) => Some(Value::absolute(operator.apply(left, right))),
            (_, Operator::Add, Some(number)) => Some(self.plus(number)),
            (Some(number), Operator::Add, _) => Some(right.plus(number)),
            (_, Operator::Subtract, Some(number)) => Some(self.plus(number.wrapping_neg())),
            (_, Operator::Subtract, _) => self.distance_from(right).map(Value::absolute),
            _ => None,
        }
    }
}

/// A binary operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    And,
    Or,
    Xor,
    Shift,
}

impl Operator {
    /// Callers report division by zero; here it gives 0.
    #[inline]
    pub(crate) fn apply(self, left: i64, right: i64) -> i64 {
        match self {
            Operator::Add => left.wrapping_add(right),
            Operator::Subtract => left.wrapping_sub(right),
            Operator::Multiply => left.wrapping_mul(right),
            Operator::Divide if right == 0 => 0,
            Operator::Divide => left.wrapping_div(right),
            Operator::And => left & right,
            Operator::Or => left | right,
            Operator::Xor => left ^ right,
            Operator::Shift if right >= 0 => left.unbounded_shl(right.min(64) as u32),
            Operator::Shift => left >> right.unsigned_abs().min(63),
        }
    }

    /// How tightly C would bind it, for the warning that C's habits would read an expression otherwise.
    pub(crate) fn precedence_in_c(self) -> u8 {
        match self {
            Operator::Or => 1,
            Operator::Xor => 2,
            Operator::And => 3,
            Operator::Shift => 4,
            Operator::Add | Operator::Subtract => 5,
            Operator::Multiply | Operator::Divide => 6,
        }
    }
}
