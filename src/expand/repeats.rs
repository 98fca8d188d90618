//! `.REPEAT`, `.IRP`, `.IRPC` and `.WHILE`: blocks that are stored, and then expanded in place.
//!
//! Each reads its block even if its own line is wrong, so that the block draws no errors of its own.

use bstr::ByteSlice;

use super::arguments::{Argument, Arguments};
use super::blocks::Block;
use super::body::{Actuals, Body, Formals};
use super::budget::LINE_COST;
use super::lines::{Input, expect_end};
use super::reader::Reader;
use super::statement::skip_separator;
use super::{Assembler, Expander, Flow};
use crate::diagnostics::messages;
use crate::source::{Frame, FrameKind, Line, Span};
use crate::syntax::TextDirective;

const MOST_ROUNDS: i64 = 65535;

impl<A: Assembler> Expander<'_, A> {
    pub(super) fn repeat(&mut self, line: &Line, at: usize, reader: &mut Reader) -> Flow {
        let count =
            self.assembler.value(line, line.rest(at), "`.REPEAT`").and_then(|count| match count.number {
                count @ 0..=MOST_ROUNDS => Ok(count as u32),
                count => Err(messages::repeat_count(line.code_from(at), count, MOST_ROUNDS)),
            });
        let count = count.map_err(|message| self.session.report(line, message)).unwrap_or(0);
        self.rounds(line, Block::Repeat, reader, &Formals::None, |_, round, _| Ok(round < count))
    }

    /// `.IRP` and `.IRPC`.
    pub(super) fn for_each(
        &mut self,
        line: &Line,
        at: usize,
        directive: TextDirective,
        reader: &mut Reader,
    ) -> Flow {
        let (mut items, mut formals) = (self.spare.actuals(), Formals::None);
        let heading = self.expect_name(line, at, "the name of a formal").and_then(|(_, formal)| {
            formals = Formals::One(line.slice(formal), line.is_supplied() || self.session.names.keep_case());
            let list = Arguments::new(line.text, skip_separator(line.text, formal.end()));
            match directive {
                TextDirective::ForEach => self.list_items(line, list, &mut items),
                _ => self.list_characters(line, list, &mut items),
            }
        });
        if heading.is_err() {
            items.clear();
        }
        self.reporting(line, heading)?;
        self.budget.hold(items.footprint());
        let flow = self.rounds(line, Block::Repeat, reader, &formals, |_, round, actuals| {
            let has_more = (round as usize) < items.len();
            if has_more {
                actuals.clear();
                actuals.push(items.get(round as usize));
            }
            Ok(has_more)
        });
        self.budget.release(items.footprint());
        self.spare.return_actuals(items);
        flow
    }

    fn list_items<'l>(&mut self, line: &Line<'l>, mut list: Arguments<'l>, items: &mut Actuals) -> Flow {
        let start = list.offset();
        // One operand is the list, in its brackets; several are the items themselves.
        list = match (list.take()?, list.has_more()) {
            (Argument::Text(inside), false) if inside.start() > start => {
                Arguments::new(&line.text[..inside.end()], inside.start())
            }
            _ => Arguments::new(line.text, start),
        };
        while list.has_more() {
            items.push(&self.text_of(line, list.take()?)?);
        }
        Ok(())
    }

    fn list_characters(&mut self, line: &Line, mut list: Arguments, items: &mut Actuals) -> Flow {
        let text = self.text_of(line, list.take()?)?;
        text.chunks(1).for_each(|character| items.push(character));
        expect_end(line, list.offset())
    }

    pub(super) fn repeat_while(&mut self, line: &Line, operator: Span, input: &mut Input) -> Flow {
        self.session.note_extension(line, operator, "`.WHILE`");
        let written = input.written;
        self.rounds(line, Block::While, input.reader, &Formals::None, |expander, round, _| {
            if round == 0 || !written.text.contains(&b'%') {
                return expander.loop_condition(line, operator.end());
            }
            // The lexical operators of the condition see each round's symbols.
            let mut text = Vec::new();
            expander.evaluate_lexicals(written, &mut text)?;
            let text = expander.with_equates(&written.rewrite(&text))?.into_owned();
            let at = text.find(line.slice(operator)).map_or(text.len(), |at| at + operator.range().len());
            expander.loop_condition(&line.rewrite(&text), at)
        })
    }

    fn loop_condition(&mut self, line: &Line, at: usize) -> Flow<bool> {
        self.spend(line, line.text.len())?;
        let mut holds = false;
        let flow = self.whole_condition(line, at, "`.WHILE`").map(|test| holds = test.holds && test.is_sound);
        self.reporting(line, flow).map(|()| holds)
    }

    /// Stores a block, and expands it for as long as `prepare` says to. That is given the number of
    /// rounds so far, and the actuals to fill.
    #[inline]
    fn rounds(
        &mut self,
        line: &Line,
        block: Block,
        reader: &mut Reader,
        formals: &Formals,
        mut prepare: impl FnMut(&mut Self, u32, &mut Actuals) -> Flow<bool>,
    ) -> Flow {
        let (mut body, mut actuals): (Body, Actuals) = (self.spare.body(), self.spare.actuals());
        self.store_block(block, reader, (&mut body, formals), expect_end)?;
        self.budget.hold(body.footprint());
        let flow = self.expansion(line, None, |expander| {
            let mut round = 0;
            while prepare(expander, round, &mut actuals)? {
                round = round.saturating_add(1);
                expander.spend(line, LINE_COST)?;
                expander.expand(
                    &body,
                    &actuals,
                    &Frame::new(FrameKind::Round(round), line, line.is_supplied()),
                )?;
            }
            Ok(())
        });
        self.budget.release(body.footprint());
        self.spare.return_body(body);
        self.spare.return_actuals(actuals);
        flow
    }
}
