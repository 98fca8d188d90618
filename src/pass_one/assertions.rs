//! `.ASSERT`: a condition that may refer forward.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::ops::Range;

use super::expressions::{When, not_an_expression};
use super::statement::unless_reported;
use super::{Pass, Statement};
use crate::diagnostics::{Message, Outcome, messages};
use crate::journal::Role;
use crate::layout::Value;
use crate::source::text::displayed;
use crate::source::{Site, Span};
use crate::symbols::{Evaluated, Kind, Term};
use crate::syntax::scanner::Test;
use crate::syntax::{Form, Operand};

const NEEDED_BY: &str = "`.ASSERT`";

pub(super) struct Assertion {
    /// It holds if comparing its sides gives this ordering, or else if that gives any other.
    condition: (Ordering, bool),
    /// One expression, to compare with zero, or two.
    sides: Vec<(Range<u32>, Span)>,
    span: Span,
    text: Option<String>,
}

impl Pass<'_> {
    pub(super) fn assert(&mut self, statement: &Statement) -> Outcome<()> {
        let line = statement.line;
        self.session.note_extension(line, statement.operator, "`.ASSERT`");
        let all = statement.tree.operands();
        let text = all.last().filter(|_| all.len() > 2).and_then(|last| statement.tree.text(last));
        let texts = usize::from(text.is_some());
        let operands = statement.operands(2, 3 + texts)?;
        let (keyword, sides) = (&operands[0], &operands[1..operands.len() - texts]);
        let Some((Test::Compares(ordering), sense)) = Test::named(line.slice(keyword.span)) else {
            return Err(unless_reported(
                keyword,
                messages::unknown_assertion(keyword.span, line.quote(keyword.span)),
            ));
        };

        let (first, mut must_wait) = (self.partial.fixups.terms.len(), false);
        let span = sides[0].span.to(sides[sides.len() - 1].span);
        let sides = sides
            .iter()
            .map(|side| self.bind_side(statement, side, &mut must_wait))
            .collect::<Outcome<_>>()
            .inspect_err(|_| self.partial.fixups.terms.truncate(first))?;
        let assertion = Assertion { condition: (ordering, sense), sides, span, text: text.map(displayed) };
        if must_wait {
            self.session
                .budget
                .hold(3 * size_of::<Assertion>() + size_of_val(&self.partial.fixups.terms[first..]));
            self.assertions.push((self.session.site(line), assertion));
            return Ok(());
        }
        let outcome = self.test(&assertion);
        self.partial.fixups.terms.truncate(first);
        outcome
    }

    fn bind_side(
        &mut self,
        statement: &Statement,
        side: &Operand,
        must_wait: &mut bool,
    ) -> Outcome<(Range<u32>, Span)> {
        if side.form != Form::Expression {
            return Err(not_an_expression(statement, side));
        }
        let first = self.partial.fixups.terms.len() as u32;
        *must_wait |= self.push_terms(statement, side, Role::Used, When::Later)?.is_some();
        Ok((first..self.partial.fixups.terms.len() as u32, side.span))
    }

    pub(super) fn check_assertions(&mut self) {
        let waiting: Vec<(Site, Assertion)> = std::mem::take(&mut self.assertions);
        for (site, assertion) in waiting {
            self.test(&assertion).unwrap_or_else(|message| self.session.report_at(site, message));
        }
    }

    fn test(&mut self, assertion: &Assertion) -> Outcome<()> {
        let Assertion { condition: (ordering, sense), ref sides, span, ref text } = *assertion;
        let mut values = [Value::absolute(0); 2];
        for (value, (terms, span)) in values.iter_mut().zip(sides) {
            *value = self.side_value(terms, *span)?;
        }
        let [left, right] = values;
        if left.psect.zip(right.psect).is_some_and(|(left, right)| left != right) {
            return Err(messages::known_only_when_linked(span, NEEDED_BY));
        }
        if (left.offset.cmp(&right.offset) == ordering) == sense {
            return Ok(());
        }
        let relation = match (ordering, sense) {
            (Equal, true) => "equal to",
            (Equal, false) => "different from",
            (Greater, true) => "greater than",
            (Greater, false) => "less than or equal to",
            (Less, true) => "less than",
            (Less, false) => "greater than or equal to",
        };
        let finding = format!("{} is not {relation} {}", left.offset, right.offset);
        Err(match text {
            Some(text) => messages::assertion_failed_with_text(span, text, finding),
            None => messages::assertion_failed(span, finding),
        })
    }

    /// A number, or an address in this module. As in `.IF`, any operator works on an address's offset.
    fn side_value(&mut self, terms: &Range<u32>, span: Span) -> Outcome<Value> {
        let (terms, symbols) = (self.partial.fixups.expression(terms), &self.partial.symbols);
        if let Some(message) = terms.iter().find_map(|&term| self.undefined_name(term, span)) {
            return Err(message);
        }
        let message = match self.evaluator.evaluate(terms, symbols, span) {
            Ok(Evaluated::Simple(value)) if value.as_external().is_none() => return Ok(value),
            Ok(_) => messages::known_only_when_linked(span, NEEDED_BY),
            Err(message) => message,
        };
        self.evaluator.by_offsets(terms, symbols).map(Value::absolute).ok_or(message)
    }

    fn undefined_name(&self, term: Term, span: Span) -> Option<Message> {
        let (Term::Symbol(name) | Term::Length(name)) = term else { return None };
        let (symbols, spelling) = (&self.partial.symbols, self.session.spelling(name));
        (symbols.get(name).kind == Kind::Undefined).then(|| {
            messages::needed_but_undefined(span, &spelling, NEEDED_BY)
                .about(&spelling)
                .suggesting(symbols.likely_meant(&self.session.names, name))
        })
    }
}
