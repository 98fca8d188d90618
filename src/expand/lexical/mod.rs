//! Lexical processing: `%NAME%` and `%OPERATOR(arguments)`, replaced in the text of a line.

mod equates;
mod operators;
mod overlay;
mod unquoted;

use bstr::ByteSlice;
pub(super) use overlay::Overlaid;

use super::flow::{Flow, with_stack};
use super::operators::OperatorTable;
use super::pool::Pool;
use crate::diagnostics::{Code, messages};
use crate::journal::Role;
use crate::limits::Limit;
use crate::names::word_length;
use crate::session::Session;
use crate::source::text::trim;
use crate::source::{Line, Span};
use crate::syntax::scanner::{Context, LexicalArgument, LexicalItem, Mode, UnitKind};
use crate::syntax::{LexicalOperator, Scanner};

/// What evaluating an operator costs, in units of expansion.
const OPERATOR_COST: usize = 24;

/// Works out the text of one line. It changes nothing in the program.
pub(super) struct Lexicals<'a> {
    session: &'a Session<'a>,
    table: OperatorTable<'a>,
    buffers: &'a mut Pool<Vec<u8>>,
    line: &'a Line<'a>,
    /// The outermost item being evaluated, which takes the blame for any error within it.
    blame: Span,
    evaluated: usize,
    /// How many `%%` have been reduced. What they leave must not be scanned again.
    escapes: usize,
    has_plain_percent: bool,
    depth: u32,
}

impl<'a> Lexicals<'a> {
    pub(super) fn new(
        session: &'a Session<'a>,
        table: OperatorTable<'a>,
        buffers: &'a mut Pool<Vec<u8>>,
        line: &'a Line<'a>,
    ) -> Lexicals<'a> {
        Lexicals {
            session,
            table,
            buffers,
            line,
            blame: Span::STATEMENT,
            evaluated: 0,
            escapes: 0,
            has_plain_percent: false,
            depth: 0,
        }
    }

    /// Appends the line's text to `out`, with the items from `start` up to its comment evaluated.
    pub(super) fn evaluate(&mut self, start: usize, out: &mut Vec<u8>) -> Flow {
        let text = self.line.text;
        let (code_end, unquoted) = self.extent();
        let (mut copied, mut at) = (0, start);
        while let Some(percent) =
            text.get(at..code_end).and_then(|rest| memchr::memchr(b'%', rest)).map(|length| at + length)
        {
            out.extend_from_slice(&text[copied..percent]);
            let before = out.len();
            self.blame = Span::new(percent, percent + 1 + word_length(&text[percent + 1..]));
            self.check_percent(percent);
            at = self.item(text, percent, out)?;
            self.has_plain_percent |= at == percent + 1;
            // After `:=`, apostrophes around an operator only ask for what has just been done.
            if unquoted.is_some_and(|start| start < percent)
                && text[at - 1] == b')'
                && text.get(at) == Some(&b'\'')
            {
                let is_quoted = text[..percent].iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
                let marks: &[u8] = if is_quoted { b"''" } else { b"'" };
                if text[copied..percent].ends_with(marks) {
                    out.drain(before - marks.len()..before);
                    at += 1;
                }
            }
            copied = at;
            self.session.bound(self.line, Limit::LINE_LENGTH, out.len())?;
        }
        out.extend_from_slice(&text[copied..]);
        Ok(())
    }

    /// On request, warns of a lone `%%` after a `%` that opens nothing, as in a format for C's `printf`.
    fn check_percent(&self, percent: usize) {
        let text = self.line.text;
        let is_lone = text[percent..].starts_with(b"%%")
            && !text[percent + 2..].starts_with(b"%")
            && !text[..percent].ends_with(b"%");
        if is_lone
            && self.has_plain_percent
            && !self.line.is_supplied()
            && self.session.options.warnings.requests(Code::PERCENT)
        {
            self.session.report(self.line, messages::percent_halved(Span::new(percent, percent + 2)));
        }
    }

    /// Where the line's code ends, and where its text starts if it assigns with `:=`.
    fn extent(&self) -> (usize, Option<usize>) {
        let (text, mut unquoted) = (self.line.text, None);
        if memchr::memchr2(b';', b'\'', text).is_some() {
            let mut scanner = Scanner::resume(text, 0, Context::WRITTEN, &self.table);
            while let Some(unit) = scanner.next() {
                if unit.kind == UnitKind::Comment {
                    return (unit.span.start(), unquoted);
                }
                unquoted =
                    unquoted.or((scanner.context().mode() == Mode::Unquoted).then_some(unit.span.end()));
            }
        }
        (text.len(), unquoted)
    }

    /// Evaluates the items in an argument, in the result of another item, or in an equate.
    fn evaluate_inner(&mut self, text: &[u8], out: &mut Vec<u8>) -> Flow {
        let (mut at, start) = (0, out.len());
        self.session.spend(self.line, text.len())?;
        while let Some(percent) = memchr::memchr(b'%', &text[at..]).map(|length| at + length) {
            out.extend_from_slice(&text[at..percent]);
            at = self.nested(|lexicals| lexicals.item(text, percent, out))?;
            self.session.bound(self.line, Limit::STRING_LENGTH, out.len() - start)?;
        }
        out.extend_from_slice(&text[at..]);
        Ok(())
    }

    fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        self.depth += 1;
        self.check_count(Limit::LEXICAL_DEPTH, self.depth as usize)?;
        let result = with_stack(self.depth, || work(self));
        self.depth -= 1;
        result
    }

    fn check_count(&self, limit: Limit, count: usize) -> Flow {
        Ok(self.session.within(limit, count, self.blame).map_err(|message| message.coded(Code::MAXLEXOP))?)
    }

    /// Evaluates whatever the `%` at `percent` opens, and returns the offset after that.
    fn item(&mut self, text: &[u8], percent: usize, out: &mut Vec<u8>) -> Flow<usize> {
        let (item, end) = LexicalItem::at(text, percent);
        match item {
            LexicalItem::Call(operator) => return self.apply(operator, text, end, out),
            LexicalItem::Incomplete(operator) => {
                return Err(messages::lexical_syntax(self.blame, operator.name(), "`(`").into());
            }
            LexicalItem::Symbol(name) => {
                if let Some(value) = self.string_named(&text[name.range()]) {
                    self.count_item()?;
                    return self.evaluate_inner(value, out).map(|()| end);
                }
            }
            LexicalItem::Escape => self.escapes += 1,
            LexicalItem::Plain => {}
        }
        out.push(b'%');
        Ok(if matches!(item, LexicalItem::Escape) { end } else { percent + 1 })
    }

    fn count_item(&mut self) -> Flow {
        self.evaluated += 1;
        self.session.budget.charge(OPERATOR_COST);
        self.check_count(Limit::LEXICAL_OPERATORS, self.evaluated)
    }

    /// Evaluates an operator whose arguments start at `at`.
    fn apply(
        &mut self,
        operator: LexicalOperator,
        text: &[u8],
        mut at: usize,
        out: &mut Vec<u8>,
    ) -> Flow<usize> {
        self.count_item()?;
        let (mut arguments, escapes_before) =
            ([const { Vec::new() }; LexicalOperator::MOST_ARGUMENTS], self.escapes);
        let mut unfilled = arguments[..operator.arity()].iter_mut();
        loop {
            let written = LexicalArgument::at(text, at)
                .ok_or_else(|| messages::lexical_syntax(self.blame, operator.name(), "closing `)` or `>`"))?;
            self.session.budget.charge(written.next - at);
            if let Some(argument) = unfilled.next() {
                *argument = self.buffers.take();
                self.argument(operator, &text[written.span.range()], written.is_delimited, argument)?;
            } else if operator.arity() > 0 || !written.span.is_empty() || !written.is_last {
                return Err(messages::too_many_lexical_arguments(
                    self.blame,
                    operator.name(),
                    operator.arity(),
                )
                .into());
            }
            at = written.next;
            if written.is_last {
                break;
            }
        }
        let mut result = self.buffers.take();
        self.operate(operator, &arguments, &mut result)?;
        if self.escapes == escapes_before {
            self.evaluate_inner(&result, out)?;
        } else {
            out.extend_from_slice(&result);
        }
        for buffer in arguments.into_iter().chain([result]).filter(|buffer| buffer.capacity() > 0) {
            self.buffers.put(buffer);
        }
        Ok(at)
    }

    fn argument(
        &mut self,
        operator: LexicalOperator,
        written: &[u8],
        is_delimited: bool,
        out: &mut Vec<u8>,
    ) -> Flow {
        self.evaluate_inner(written, out)?;
        let is_operator_result = written.starts_with(b"%")
            && written.ends_with(b")")
            && matches!(LexicalItem::at(written, 0), (LexicalItem::Call(_), _));
        if is_delimited || is_operator_result {
            return Ok(());
        }
        if written.starts_with(b"\\") && written.len() > 1 {
            *out = self.integer(&out[1..])?.to_string().into_bytes();
        } else if let Some(value) = self.string_named(trim(out)).filter(|_| operator != LexicalOperator::Type)
        {
            value.clone_into(out);
            self.session.spend(self.line, value.len())?;
        }
        Ok(())
    }

    /// The value of the string symbol that `word` names, if it names one.
    fn string_named(&self, word: &[u8]) -> Option<&'a [u8]> {
        let name = self.session.names.find(word)?;
        let value = self.table.strings.get(name)?;
        self.session.journal.reference(self.line, self.span_of(word), name, Role::Used);
        Some(value)
    }

    /// Where the item being evaluated has `word`, if the journal wants to know and it is written there.
    fn span_of(&self, word: &[u8]) -> Span {
        let start = self.blame.start();
        let found = self.session.journal.is_on().then(|| self.line.text[start..].find(word)).flatten();
        found.map_or(self.blame, |at| Span::new(start + at, start + at + word.len()))
    }
}
