//! The reading loop: from physical lines to statements.

use std::sync::atomic::Ordering;

use super::Expander;
use super::statement::Input;
use crate::diagnostics::messages;
use crate::expand::class::LineClass;
use crate::expand::flow::{Flow, Stop, with_stack};
use crate::expand::interface::{Query, Sink};
use crate::expand::reader::{LineBuffer, Physical, Reader};
use crate::journal::Marks;
use crate::limits::Limit;
use crate::source::{Frame, Line, Span};
use crate::syntax::scanner::Continuation;
use crate::syntax::{Head, TextDirective};

/// What reading any line costs, on top of its characters.
pub(super) const LINE_COST: usize = 16;

impl<A: Sink + Query> Expander<'_, A> {
    /// Assembles all the lines of `reader`.
    #[inline(never)]
    pub(super) fn read(&mut self, reader: &mut Reader) -> Flow {
        let mut buffer = self.line_buffers.take();
        let flow = loop {
            if self.conditionals.is_skipping() {
                self.skip_unseen(reader);
            }
            let Some(physical) = reader.next(&mut buffer) else { break Ok(()) };
            if let Err(stop) = self.physical_line(&physical, reader) {
                break Err(stop);
            }
        };
        self.line_buffers.put(buffer);
        flow
    }

    /// Reads the lines of a frame, on a stack that is deep enough.
    #[inline]
    pub(super) fn read_nested(&mut self, reader: &mut Reader, opener: &Line) -> Flow {
        // The opener's text stays in memory until this returns, and so at every level of a recursion.
        let _held = self.session.budget.hold_for_now(2 * opener.text.len());
        with_stack(opener.expansion_depth() + opener.include_depth(), || self.read(reader))
    }

    fn skip_unseen(&mut self, reader: &mut Reader) {
        let is_supplied = reader.frame.is_some_and(|frame| frame.supplied);
        if is_supplied || !self.session.journal.keeps_expansions() {
            let count = reader.skip_ordinary_lines();
            self.session.budget.charge(count);
            self.statements += if is_supplied { 0 } else { count as u32 };
        }
    }

    #[inline(always)]
    pub(super) fn physical_line(&mut self, physical: &Physical, reader: &mut Reader) -> Flow {
        let mut line = self.number(physical, reader.frame);
        self.charge_line(&line)?;
        let flow = if self.conditionals.is_skipping() {
            self.skipped_line(&line, physical.class.copied(), reader)
        } else if physical.needs_scan {
            self.joined_line(&line, reader, Marks::empty(), Self::whole_line)
        } else {
            self.session.journal.statement(&line, 1, Marks::empty());
            line.pattern = physical.pattern(&mut self.patterns);
            let input = &mut Input::new(reader, &line);
            if self.may_have_equates(&line) {
                self.equated_line(&line, input)
            } else {
                self.statement_inline(&line, input)
            }
        };
        self.session.reporting(&line, flow)
    }

    /// Gives a line its statement number.
    #[inline]
    pub(super) fn number<'l>(&mut self, physical: &Physical<'l>, frame: Option<&'l Frame<'l>>) -> Line<'l> {
        let statement = match frame {
            Some(frame) if frame.supplied => frame.opener.statement,
            _ => {
                self.statements += 1;
                self.statements
            }
        };
        let mut line = Line::padded(physical.text, physical.position, statement, frame);
        line.rewritten = physical.is_expanded;
        line
    }

    /// Charges for reading a line, and checks the limits from time to time.
    #[inline]
    pub(super) fn charge_line(&self, line: &Line) -> Flow {
        let (session, work) = (self.session, LINE_COST + line.text.len());
        if line.frame.is_some() {
            session.budget.charge(work)
        } else {
            session.budget.advance(work)
        }
        if session.budget.is_check_due() || session.exceeds(Limit::LINE_LENGTH, line.text.len()) {
            self.check_limits(line).inspect_err(|_| session.journal.statement(line, 1, Marks::SKIPPED))?;
        }
        Ok(())
    }

    #[cold]
    pub(super) fn check_limits(&self, line: &Line) -> Flow {
        let session = self.session;
        if session.options.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            session.report_unplaced(messages::cancelled(Span::STATEMENT));
            return Err(Stop::Fatal);
        }
        session.bound(line, Limit::LINE_LENGTH, line.text.len())?;
        let work_left = session.options.limits.get(Limit::EXPANSION).checked_sub(session.work());
        let work_left = work_left
            .filter(|_| self.statements <= u32::MAX / 2)
            .ok_or_else(|| session.fatal(line, Limit::EXPANSION))?;
        session.budget.schedule_check(work_left);
        let memory =
            session.budget.held() + session.names.size() + session.journal.excess() + self.echo.size();
        session.bound_memory(line, memory)
    }

    /// Joins the lines that continue `line`, if any do, and hands the whole to `then`.
    pub(super) fn joined_line<T: Default>(
        &mut self,
        line: &Line,
        reader: &mut Reader,
        marks: Marks,
        then: impl FnOnce(&mut Self, &Line, &mut Reader) -> Flow<T>,
    ) -> Flow<T> {
        let (session, mut continuation) = (self.session, Continuation::default());
        let Some(mut hyphen) = continuation.hyphen(line.text, &self.operators()) else {
            session.journal.statement(line, 1, marks);
            return then(self, line, reader);
        };
        let (mut text, mut buffer, mut count) = (line.text.to_vec(), LineBuffer::default(), 1);
        let joining = loop {
            let Some(next) = reader.next(&mut buffer) else {
                break Err(messages::continued_at_end(Span::new(hyphen, hyphen + 1)).into());
            };
            text.truncate(hyphen);
            text.extend_from_slice(next.text.text());
            count += 1;
            session.charge(line, LINE_COST + next.text.len());
            let within = session
                .bound(line, Limit::LINE_LENGTH, text.len())
                .and_then(|()| session.spend(line, continuation.overlap()));
            match within.map(|()| continuation.hyphen(&text, &self.operators())) {
                Ok(Some(next)) => hyphen = next,
                done => break done,
            }
        };
        let joined = line.rewrite(&text);
        session.journal.statement(&joined, count, marks);
        joining
            .and_then(|_| then(self, &joined, reader))
            .or_else(|stop| session.reporting(&joined, Err(stop)).map(|()| T::default()))
    }

    /// Evaluates the lexical operators of a complete line, and assembles it.
    pub(super) fn whole_line(&mut self, written: &Line, reader: &mut Reader) -> Flow {
        let (session, input) = (self.session, &mut Input::new(reader, written));
        if !written.text.contains(&b'%') {
            return self.scanned_line(written, input);
        }
        let mut text = self.buffers.take();
        input.kept_prefix = self.appended_prefix(written);
        if let Err(stop) = self.lexicals(written).evaluate(input.kept_prefix.end(), &mut text) {
            session.reporting(written, Err(stop))?;
            self.define_labels(written);
            return self.pass_over_block(written, input.reader);
        }
        let line = written.rewrite(&text);
        if line.text != written.text {
            session.journal.lexical_result(&line);
        }
        let flow = session.reporting(&line, self.scanned_line(&line, input));
        self.buffers.put(text);
        flow
    }

    /// Those of a line that cannot be read any further, so that their uses are no errors.
    #[cold]
    fn define_labels(&mut self, line: &Line) {
        let mut at = 0;
        while let Head::Label { label, next } = Head::at(line.text, at) {
            self.assembler.label(line, label).unwrap_or_else(|message| self.session.report(line, message));
            at = next as usize;
        }
    }

    fn scanned_line(&mut self, line: &Line, input: &mut Input) -> Flow {
        if self.may_have_equates(line) { self.equated_line(line, input) } else { self.statement(line, input) }
    }

    #[inline]
    fn may_have_equates(&mut self, line: &Line) -> bool {
        !self.equates.is_empty() && self.equates.may_be_in(line)
    }

    /// Assembles `line` with its equates replaced, which can make it several statements.
    #[inline(never)]
    fn equated_line(&mut self, line: &Line, input: &mut Input) -> Flow {
        let Some(replacement) = self.lexicals(line).replace_equates()? else {
            return self.statement(line, input);
        };
        let frame = Frame::new(replacement.frame, line, false);
        let is_guarded =
            matches!(self.class_of(line.text), LineClass::Directive(TextDirective::ImmediateIf, _));
        for (index, text) in replacement.statements().enumerate() {
            self.session.charge(line, LINE_COST);
            let mut part = line.rewrite(text);
            part.frame = Some(&frame);
            let flow = if self.conditionals.is_skipping() {
                self.conditionals.follow(&part, self.class_of(text)).unwrap_or(Ok(())).map_err(Stop::Error)
            } else {
                self.statement(&part, input)
            };
            // The user's `.IIF` governs all the statements that its one has become.
            let is_last = is_guarded && index == 0 && input.was_passed_over;
            self.session.reporting(&part, flow)?;
            if is_last {
                break;
            }
        }
        Ok(())
    }

    pub(super) fn class_of(&self, text: &[u8]) -> LineClass {
        LineClass::of(text, &self.session.names, self.vocabulary, |name| self.macros.has(name))
    }
}
