//! `.REPEAT`, `.IRP`, `.IRPC` and `.WHILE`: blocks that are stored, and then expanded in place.

use super::Expander;
use super::blocks::{Store, StoredBlock};
use super::lines::LINE_COST;
use super::statement::Input;
use crate::diagnostics::{Outcome, messages};
use crate::expand::body::{Actuals, Formals};
use crate::expand::flow::Flow;
use crate::expand::interface::{Query, Sink};
use crate::expand::macros::text_of;
use crate::expand::pool::Reusable;
use crate::expand::reader::Reader;
use crate::journal::Effect;
use crate::layout::Value;
use crate::source::{Frame, FrameKind, Line, Span};
use crate::syntax::scanner::{Mode, UnitKind};
use crate::syntax::{Arguments, Scanner, TextDirective, expect_end, expect_name};

const MOST_ITERATIONS: i64 = 65535;

impl<A: Sink + Query> Expander<'_, A> {
    pub(super) fn repeat(&mut self, line: &Line, at: usize, reader: &mut Reader) -> Flow {
        let count = self.assembler.value(line, line.rest(at), "`.REPEAT`").and_then(|count| {
            self.session.journal.effect(line, Effect::Evaluated(Value::absolute(count.number)));
            match count.number {
                count @ 0..=MOST_ITERATIONS => Ok(count as u32),
                count => Err(messages::repeat_count(line.code_from(at), count, MOST_ITERATIONS)),
            }
        });
        let count = count.map_err(|message| self.session.report(line, message)).unwrap_or(0);
        self.iterate(line, StoredBlock::Repeat, reader, &Formals::None, |_, done, _| Ok(done < count))
    }

    /// `.IRP` and `.IRPC`.
    pub(super) fn for_each(
        &mut self,
        line: &Line,
        at: usize,
        directive: TextDirective,
        reader: &mut Reader,
    ) -> Flow {
        let (session, mut items, mut formals) = (self.session, self.actuals.take(), Formals::None);
        let heading = expect_name(line, at, "the name of a formal").and_then(|formal| {
            formals = Formals::One(line.slice(formal), session.names.keep_case());
            if directive == TextDirective::ForEachCharacter {
                return list_characters(&*self.assembler, line, formal.end(), &mut items);
            }
            let list = self.lists.of_items(line, formal.end())?;
            items.add_empty(list.len());
            list.iter()
                .enumerate()
                .try_for_each(|(index, item)| items.pass(index, &*self.assembler, line, item))
        });
        if let Err(message) = heading {
            session.report(line, message);
            items.reset();
        }
        let _held = session.budget.hold_for_now(items.size());
        let flow = self.iterate(line, StoredBlock::Repeat, reader, &formals, |_, done, actuals| {
            let has_more = (done as usize) < items.len();
            if has_more {
                actuals.take_one(&items, done as usize);
            }
            Ok(has_more)
        });
        self.actuals.put(items);
        flow
    }

    pub(super) fn repeat_while(&mut self, line: &Line, operator: Span, input: &mut Input) -> Flow {
        self.session.note_extension(line, operator, "`.WHILE`");
        let written = input.written;
        self.iterate(line, StoredBlock::While, input.reader, &Formals::None, |expander, done, _| {
            if done == 0 || line.text == written.text {
                return expander.loop_condition(line, operator.end());
            }
            // The lexical operators of the condition see each iteration's symbols.
            let mut text = Vec::new();
            expander.lexicals(written).evaluate(0, &mut text)?;
            let replacement = expander.lexicals(&written.rewrite(&text)).replace_equates()?;
            let statements = replacement
                .as_ref()
                .map_or_else(|| vec![&text[..]], |replacement| replacement.statements().collect());
            let found = statements.into_iter().find_map(|text| {
                let is_it = |span: Span| text[span.range()].eq_ignore_ascii_case(line.slice(operator));
                let unit = Scanner::new(text, &expander.operators())
                    .find(|unit| unit.kind == UnitKind::Operator && is_it(unit.span))?;
                Some((text, unit.span.end()))
            });
            found.map_or(Ok(false), |(text, at)| expander.loop_condition(&line.rewrite(text), at))
        })
    }

    fn loop_condition(&self, line: &Line, at: usize) -> Flow<bool> {
        self.session.spend(line, line.text.len())?;
        let verdict =
            self.condition(line, "`.WHILE`").test(at).map_err(|message| self.session.report(line, message));
        Ok(verdict.is_ok_and(|verdict| verdict.holds && verdict.is_sound))
    }

    /// Stores a block, and expands it for as long as `prepare` says to. That is given the number of
    /// iterations so far, and the actuals to fill.
    #[inline]
    fn iterate(
        &mut self,
        line: &Line,
        block: StoredBlock,
        reader: &mut Reader,
        formals: &Formals,
        mut prepare: impl FnMut(&mut Self, u32, &mut Actuals) -> Flow<bool>,
    ) -> Flow {
        let (session, mut body, mut actuals) = (self.session, self.bodies.take(), self.actuals.take());
        self.store_block(Store { block, body: &mut body, formals, check: &expect_end }, reader)?;
        let _held = session.budget.hold_for_now(body.size());
        let flow = self.expansion(line, None, |expander| {
            let mut done = 0;
            while prepare(expander, done, &mut actuals)? {
                done = done.saturating_add(1);
                session.budget.charge(LINE_COST);
                if session.budget.is_check_due() {
                    expander.check_limits(line)?;
                }
                expander.expand(
                    &body,
                    &actuals,
                    &Frame::new(FrameKind::Iteration(done), line, line.is_supplied()),
                )?;
            }
            Ok(())
        });
        self.bodies.put(body);
        self.actuals.put(actuals);
        flow
    }
}

/// The characters of the `.IRPC` whose formal ends at `at`.
fn list_characters(query: &dyn Query, line: &Line, at: usize, items: &mut Actuals) -> Outcome<()> {
    let mut list = Arguments::after_word(line.text, at, Mode::Items);
    text_of(query, line, list.take()?)?.chunks(1).for_each(|character| items.push(character));
    expect_end(line, list.offset())
}
