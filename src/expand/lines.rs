//! The reading loop: from physical lines to statements.

use super::budget::with_stack;
use super::reader::{Physical, Reader};
use super::{Assembler, Expander, Flow, Stop};
use crate::diagnostics::messages;
use crate::journal::Marks;
use crate::limits::Limit;
use crate::source::text::{is_end, skip_blanks};
use crate::source::{Frame, Line, Span, continued_at};
use crate::syntax::Preview;

/// What a statement needs beyond its own text.
pub(super) struct Input<'i, 'r> {
    /// Where the lines after it come from.
    pub(super) reader: &'i mut Reader<'r>,
    /// Its line, before lexical operators and equates.
    pub(super) written: &'i Line<'i>,
}

impl<A: Assembler> Expander<'_, A> {
    /// Assembles all the lines of `reader`.
    pub(super) fn read(&mut self, reader: &mut Reader) -> Flow {
        let mut buffer = self.spare.buffer();
        let flow = self.read_into(reader, &mut buffer);
        self.spare.return_buffer(buffer);
        flow
    }

    /// Reads the lines of a frame, on a stack that is deep enough.
    #[inline]
    pub(super) fn read_nested(&mut self, reader: &mut Reader, opener: &Line) -> Flow {
        // The opener's text stays in memory until this returns, and so at every level of a recursion.
        let held = 2 * opener.text.len();
        self.budget.hold(held);
        let flow = with_stack(opener.expansion_depth() + opener.include_depth(), || self.read(reader));
        self.budget.release(held);
        flow
    }

    fn read_into(&mut self, reader: &mut Reader, buffer: &mut Vec<u8>) -> Flow {
        loop {
            if self.conditionals.is_skipping() {
                self.skip_unseen(reader);
            }
            let Some(physical) = reader.next(buffer) else { return Ok(()) };
            self.physical_line(&physical, None, reader)?;
        }
    }

    fn skip_unseen(&mut self, reader: &mut Reader) {
        let is_supplied = reader.frame.is_some_and(|frame| frame.supplied);
        if is_supplied || !self.session.journal.is_on() {
            let count = reader.skip_ordinary_lines();
            self.budget.charge(count);
            self.statements += if is_supplied { 0 } else { count as u32 };
        }
    }

    #[inline(always)]
    pub(super) fn physical_line(
        &mut self,
        physical: &Physical,
        preview: Option<&Preview>,
        reader: &mut Reader,
    ) -> Flow {
        let line = self.number(physical, reader.frame);
        self.admit(&line)?;
        let flow = if self.conditionals.is_skipping() {
            self.skipped_line(&line, physical.role.copied())
        } else if physical.may_be_intricate {
            self.intricate_line(&line, reader)
        } else {
            self.session.journal.statement(&line, 1, Marks::empty());
            self.logical_line(&line, preview, &mut Input { reader, written: &line })
        };
        self.reporting(&line, flow)
    }

    /// Reports the error in `flow`, if there is one, as belonging to `line`.
    #[inline(always)]
    pub(super) fn reporting(&self, line: &Line, flow: Flow) -> Flow {
        match flow {
            Err(Stop::Error(message)) => {
                self.session.report(line, message);
                Ok(())
            }
            flow => flow,
        }
    }

    /// Gives a line its statement number.
    #[inline(always)]
    pub(super) fn number<'l>(&mut self, physical: &Physical<'l>, frame: Option<&'l Frame<'l>>) -> Line<'l> {
        let statement = match frame {
            Some(frame) if frame.supplied => frame.opener.statement,
            _ => {
                self.statements += 1;
                self.statements
            }
        };
        let mut line = Line::new(physical.text, physical.position, statement, frame);
        line.rewritten = physical.is_expanded;
        line
    }

    /// Checks a line against the limits, and pays for it.
    #[inline(always)]
    pub(super) fn admit(&mut self, line: &Line) -> Flow {
        let flow = self.bound(line, Limit::LINE_LENGTH, line.text.len()).and_then(|()| self.pay_for(line));
        flow.inspect_err(|_| self.session.journal.statement(line, 1, Marks::SKIPPED))
    }

    /// A line that may be continued, or hold lexical operators.
    fn intricate_line(&mut self, line: &Line, reader: &mut Reader) -> Flow {
        if continued_at(line.text).is_none() {
            self.session.journal.statement(line, 1, Marks::empty());
            return self.whole_line(line, reader);
        }
        let (mut text, mut physical_lines) = (line.text.to_vec(), 1);
        let joining = self.join(line, reader, &mut text, &mut physical_lines);
        let joined = line.rewrite(&text);
        self.session.journal.statement(&joined, physical_lines, Marks::empty());
        let flow = joining.and_then(|()| self.whole_line(&joined, reader));
        self.reporting(&joined, flow)
    }

    fn join(
        &mut self,
        line: &Line,
        reader: &mut Reader,
        text: &mut Vec<u8>,
        physical_lines: &mut u32,
    ) -> Flow {
        let (mut buffer, mut last_start) = (Vec::new(), 0);
        // A blank line ends the statement, even if what came before it ends in a hyphen too.
        while let Some(hyphen) = continued_at(text).filter(|&hyphen| hyphen >= last_start) {
            let Some(next) = reader.next(&mut buffer) else {
                return Err(messages::continued_at_end(Span::new(hyphen, hyphen + 1)).into());
            };
            text.truncate(hyphen);
            last_start = hyphen;
            text.extend_from_slice(next.text);
            *physical_lines += 1;
            self.bound(line, Limit::LINE_LENGTH, text.len())?;
            self.spend(line, text.len() / 4)?;
        }
        Ok(())
    }

    /// Evaluates the lexical operators of a complete line, and assembles it.
    pub(super) fn whole_line(&mut self, written: &Line, reader: &mut Reader) -> Flow {
        let input = &mut Input { reader, written };
        if memchr::memchr(b'%', written.text).is_none() {
            return self.logical_line(written, None, input);
        }
        let mut text = self.spare.buffer();
        if let Err(stop) = self.evaluate_lexicals(written, &mut text) {
            self.reporting(written, Err(stop))?;
            return self.pass_over_block(written, input.reader);
        }
        let line = written.rewrite(&text);
        if line.text != written.text {
            self.session.journal.lexical_result(&line);
        }
        let flow = self.logical_line(&line, None, input);
        let flow = self.reporting(&line, flow);
        self.spare.return_buffer(text);
        flow
    }

    #[inline(always)]
    fn logical_line(&mut self, line: &Line, preview: Option<&Preview>, input: &mut Input) -> Flow {
        if self.equates.is_empty() {
            self.statement(line, preview, input)
        } else {
            self.line_with_equates(line, input)
        }
    }
}

/// Checks that the statement has nothing more from `at` on.
#[inline]
pub(super) fn expect_end(line: &Line, at: usize) -> Flow {
    let at = skip_blanks(line.text, at);
    if is_end(line.text, at) {
        Ok(())
    } else {
        Err(messages::text_after_statement(line.code_from(at)).into())
    }
}
