//! The conditions of `.IF`, `.IIF` and `.WHILE`.

use std::cmp::Ordering;

use super::interface::{Known, Query};
use super::macros::text_of;
use crate::diagnostics::{Outcome, closest, messages};
use crate::journal::Effect;
use crate::layout::Value;
use crate::names::word_length;
use crate::session::Session;
use crate::source::text::{is_blank, is_end, skip_blanks};
use crate::source::{Line, Span};
use crate::symbols::Kind;
use crate::syntax::scanner::{CONDITIONS, Context, Mode, Operators, Test, UnitKind};
use crate::syntax::{Arguments, Scanner, expect_end, expected};

#[derive(Clone, Copy)]
pub(super) struct Verdict {
    pub(super) holds: bool,
    /// If not, an expression had an error and was taken as 0.
    pub(super) is_sound: bool,
}

/// The condition in one line.
pub(super) struct Condition<'a> {
    pub(super) session: &'a Session<'a>,
    pub(super) query: &'a dyn Query,
    pub(super) line: &'a Line<'a>,
    /// The directive, for messages.
    pub(super) directive: &'static str,
}

impl Condition<'_> {
    /// Tests the condition that is the rest of the line from `at` on.
    pub(super) fn test(&self, at: usize) -> Outcome<Verdict> {
        let (test, sense, start) = self.name(at)?;
        let field = self.line.rest(start);
        let verdict = match test {
            Test::Compares(ordering) => {
                self.compare(self.query.values(self.line, field, self.directive), ordering)
            }
            _ => self.examine(test, field)?,
        };
        Ok(Verdict { holds: verdict.holds == sense, ..verdict })
    }

    /// `.IIF`. The result is where its statement starts, if that is to be assembled.
    pub(super) fn guard(&self, at: usize, operators: &dyn Operators) -> Outcome<Option<usize>> {
        let (line, (test, sense, start)) = (self.line, self.name(at)?);
        let mut scanner =
            Scanner::resume(line.text, at, Context::new(Mode::Condition { has_statement: true }), operators);
        // The first comma among the operands, and the separator ahead of the statement.
        let (mut first, mut last) = (None, None);
        while let Some(unit) = scanner.next().filter(|unit| unit.kind != UnitKind::Comment) {
            if unit.kind == UnitKind::Operator
                || !matches!(scanner.context().mode(), Mode::Guard(..) | Mode::Condition { .. })
            {
                last = if unit.is_separator() { Some(unit.span) } else { first };
                break;
            }
            first = first
                .or(Some(unit.span).filter(|span| unit.kind == UnitKind::Comma && span.start() >= start));
        }
        let up_to = |separator: Option<Span>| {
            Span::new(start, separator.map_or(line.text.len(), Span::start).max(start))
        };
        let (verdict, separator) = match test {
            Test::Compares(ordering) => {
                let values = |separator| self.query.values(line, up_to(separator), self.directive);
                // What does not parse as a second expression is the statement.
                match (last.is_some() && last != first).then(|| values(last)) {
                    Some(Ok(both)) => (self.compare(Ok(both), ordering), last),
                    _ => (self.compare(values(first), ordering), first),
                }
            }
            _ => (self.examine(test, up_to(last))?, last),
        };
        let statement = separator.map_or_else(|| line.code_from(at).end(), Span::end);
        if is_end(line.text, statement) && !separator.is_some_and(|span| line.slice(span).contains(&b',')) {
            return if verdict.is_sound {
                Err(expected(line, statement, "a comma and a statement"))
            } else {
                Ok(None)
            };
        }
        Ok((verdict.holds == sense).then_some(statement))
    }

    /// The test that is named at `at`, whether the condition holds when that does, and where its operands start.
    fn name(&self, at: usize) -> Outcome<(Test, bool, usize)> {
        let (text, start) = (self.line.text, skip_blanks(self.line.text, at));
        let span = Span::new(start, start + word_length(&text[start..]));
        let (test, sense) = Test::named(self.line.slice(span)).ok_or_else(|| {
            let names = CONDITIONS.iter().flat_map(|&(short, long, ..)| [short, long]);
            messages::unknown_condition(span, self.line.quote(span))
                .suggesting(closest(self.line.slice(span), names))
        })?;
        let after = skip_blanks(text, span.end());
        Ok((test, sense, if text.get(after) == Some(&b',') { skip_blanks(text, after + 1) } else { after }))
    }

    fn compare(
        &self,
        values: Outcome<(Outcome<Known>, Option<Outcome<Known>>)>,
        ordering: Ordering,
    ) -> Verdict {
        let (first, second) = values.unwrap_or_else(|message| (Err(message), None));
        let mut is_sound = true;
        let mut number = |value: Outcome<Known>| match value {
            Ok(Known { number, .. }) => {
                self.session.journal.effect(self.line, Effect::Evaluated(Value::absolute(number)));
                number
            }
            Err(message) => {
                self.session.report(self.line, message);
                is_sound = false;
                0
            }
        };
        Verdict { holds: number(first).cmp(&second.map_or(0, &mut number)) == ordering, is_sound }
    }

    /// Makes one of the tests that take no expression.
    fn examine(&self, test: Test, field: Span) -> Outcome<Verdict> {
        let line = self.line;
        let sound = |holds| Ok(Verdict { holds, is_sound: true });
        if test == Test::Defined {
            return sound(!matches!(
                self.query.kind_at(line, field)?,
                Kind::Undefined | Kind::External | Kind::Register
            ));
        }
        let mut list = Arguments::new(line.text, field.start(), Mode::Items);
        let first = text_of(self.query, line, list.take()?)?;
        let holds = if test == Test::Blank {
            first.iter().all(|&byte| is_blank(byte))
        } else if list.has_more() {
            let second = text_of(self.query, line, list.take()?)?;
            first == second
                || !self.session.names.keep_case()
                    && first.len() == second.len()
                    && folded(&first) == folded(&second)
        } else {
            return Err(expected(line, list.offset(), "a second argument to compare"));
        };
        if field.end() == line.text.len() {
            expect_end(line, list.offset())?;
        }
        sound(holds)
    }
}

/// `text` in upper case, but for its quoted literals.
fn folded(text: &[u8]) -> Vec<u8> {
    let mut folded = text.to_vec();
    for unit in Scanner::operands(text, 0, Mode::Inside).filter(|unit| text[unit.span.start()] != b'"') {
        folded[unit.span.range()].make_ascii_uppercase();
    }
    folded
}
