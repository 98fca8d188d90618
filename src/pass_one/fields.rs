//! Filling a field from an expression, or leaving it to wait for pass two.

use std::ops::Range;

use super::expressions::{Bound, When};
use super::{Pass, Statement};
use crate::diagnostics::Outcome;
use crate::fixups::Field;
use crate::journal::Role;
use crate::layout::Value;
use crate::source::Span;
use crate::symbols::{Evaluated, Flags, Kind, Term};
use crate::syntax::Operand;

/// A field that pass two must fill, waiting for its datum to be stored.
pub(super) struct Waiting {
    pub(super) field: Field,
    /// How far into the datum the field lies.
    pub(super) within: u32,
    pub(super) terms: Range<u32>,
    pub(super) span: Span,
}

impl Pass<'_> {
    /// The bits that an expression gives `field`, which lies at the location counter. If they must wait they are
    /// zero, and the field is left in `waiting`.
    #[inline(always)]
    pub(super) fn fill(
        &mut self,
        statement: &Statement,
        operand: &Operand,
        (field, role): (Field, Role),
        waiting: &mut Option<Waiting>,
    ) -> Outcome<i64> {
        if let Some(number) = self.plain_number(statement, operand)
            && let Some(bits) = field.bits(Value::absolute(number), self.here(), &self.partial.bases)
        {
            return Ok(bits);
        }
        self.fill_by_evaluating(statement, operand, field, role, waiting)
    }

    fn fill_by_evaluating(
        &mut self,
        statement: &Statement,
        operand: &Operand,
        field: Field,
        role: Role,
        waiting: &mut Option<Waiting>,
    ) -> Outcome<i64> {
        let first = self.partial.fixups.terms.len();
        let bits = match self.bind(statement, operand, role, When::Later) {
            // A later `.WEAK` could still hand a branch's label over to the linker.
            Ok(Bound::Known(Evaluated::Simple(Value { symbol: Some(_), .. })))
                if matches!(field, Field::Branch { .. }) =>
            {
                None
            }
            Ok(Bound::Known(Evaluated::Simple(value))) => {
                field.bits(value, self.here(), &self.partial.bases).map(Ok)
            }
            Ok(Bound::Known(Evaluated::Complex(..))) => None,
            Ok(Bound::Unknown(..)) => {
                self.await_names(statement, first);
                None
            }
            Err(message) => Some(Err(message)),
        };
        let terms = &mut self.partial.fixups.terms;
        match bits {
            Some(_) => terms.truncate(first),
            None => {
                self.session.budget.hold(size_of_val(&terms[first..]));
                *waiting = Some(Waiting {
                    field,
                    within: 0,
                    terms: first as u32..terms.len() as u32,
                    span: operand.span,
                })
            }
        }
        bits.unwrap_or(Ok(0))
    }

    /// Notes the first use of each undefined name among the terms from `first` on.
    pub(super) fn await_names(&mut self, statement: &Statement, first: usize) {
        for term in &self.partial.fixups.terms[first..] {
            if let Term::Symbol(name) | Term::Length(name) = *term
                && let entry = self.partial.symbols.entry(name)
                && entry.kind == Kind::Undefined
                && !entry.flags.contains(Flags::AWAITED)
            {
                entry.flags |= Flags::AWAITED;
                entry.site = self.session.site(statement.line);
            }
        }
    }
}
