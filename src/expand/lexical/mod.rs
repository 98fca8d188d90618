//! Lexical processing: `%NAME%` and `%OPERATOR(arguments)`, replaced in the text of a line.

mod operators;

use std::ops::Range;

use super::arguments::{bracketed_end, opens_delimited_text};
use super::budget::with_stack;
use super::{Assembler, Expander, Flow};
use crate::diagnostics::{Code, Message, messages};
use crate::limits::Limit;
use crate::names::word_length;
use crate::source::text::{delimited_end, literal_end, skip_blanks, trim, trim_end};
use crate::source::{Line, Span, code_end};
use operators::Operator;

/// What evaluating an operator costs, in units of expansion.
const OPERATOR_COST: usize = 24;

/// The state of lexical processing for one line.
struct Scan<'l> {
    line: &'l Line<'l>,
    /// The outermost item being evaluated, which takes the blame for any error within it.
    blame: Span,
    evaluated: usize,
    /// How many `%%` have been reduced. What they leave must not be scanned again.
    escapes: usize,
    depth: u32,
}

/// An argument as written.
struct RawArgument {
    range: Range<usize>,
    is_delimited: bool,
}

impl<A: Assembler> Expander<'_, A> {
    /// Appends the text of `line` to `out`, with its lexical items evaluated.
    pub(super) fn evaluate_lexicals(&mut self, line: &Line, out: &mut Vec<u8>) -> Flow {
        let text = line.text;
        let mut scan = Scan { line, blame: Span::STATEMENT, evaluated: 0, escapes: 0, depth: 0 };
        let (mut at, mut comment) = (0, comment_start(text, 0));
        while let Some(percent) = memchr::memchr(b'%', &text[at..comment]).map(|length| at + length) {
            out.extend_from_slice(&text[at..percent]);
            scan.blame = Span::new(percent, percent + 1 + word_length(&text[percent + 1..]));
            at = self.lexical_item(&mut scan, text, percent, out)?;
            self.bound(line, Limit::LINE_LENGTH, out.len())?;
            if at > comment {
                // That `;` was inside an argument.
                comment = comment_start(text, at);
            }
        }
        out.extend_from_slice(&text[at..]);
        Ok(())
    }

    /// Evaluates the items in an argument, or in the result of another item.
    fn scan_inner(&mut self, scan: &mut Scan, text: &[u8], out: &mut Vec<u8>) -> Flow {
        let (mut at, start) = (0, out.len());
        self.spend(scan.line, text.len())?;
        while let Some(percent) = memchr::memchr(b'%', &text[at..]).map(|length| at + length) {
            out.extend_from_slice(&text[at..percent]);
            scan.depth += 1;
            self.check_count(scan, Limit::LEXICAL_DEPTH, scan.depth as usize)?;
            at = with_stack(scan.depth, || self.lexical_item(scan, text, percent, out))?;
            scan.depth -= 1;
            self.bound(scan.line, Limit::STRING_LENGTH, out.len() - start)?;
        }
        out.extend_from_slice(&text[at..]);
        Ok(())
    }

    fn check_count(&self, scan: &Scan, limit: Limit, count: usize) -> Flow {
        Ok(self.session.within(limit, count, scan.blame).map_err(|message| message.coded(Code::MAXLEXOP))?)
    }

    /// Evaluates whatever the `%` at `percent` opens, and returns the offset after that.
    fn lexical_item(
        &mut self,
        scan: &mut Scan,
        text: &[u8],
        percent: usize,
        out: &mut Vec<u8>,
    ) -> Flow<usize> {
        if text.get(percent + 1) == Some(&b'%') {
            scan.escapes += 1;
            out.push(b'%');
            return Ok(percent + 2);
        }
        let start = skip_blanks(text, percent + 1);
        let word = &text[start..start + word_length(&text[start..])];
        let next = skip_blanks(text, start + word.len());
        if text.get(next) == Some(&b'%') {
            if let Some(value) = self.string_named(scan.line, word) {
                self.count_item(scan)?;
                self.scan_inner(scan, &value, out)?;
                return Ok(next + 1);
            }
        } else if let Some(operator) = Operator::named(word, scan.line.is_supplied()) {
            if text.get(next) == Some(&b'(') {
                return self.apply(scan, operator, text, next + 1, out);
            }
            // With a blank after the `%`, it is more likely prose: "50% time".
            if start == percent + 1 {
                return Err(messages::lexical_syntax(scan.blame, operator.name(), "`(`").into());
            }
        }
        out.push(b'%');
        Ok(percent + 1)
    }

    fn count_item(&mut self, scan: &mut Scan) -> Flow {
        scan.evaluated += 1;
        self.budget.charge(OPERATOR_COST);
        self.check_count(scan, Limit::LEXICAL_OPERATORS, scan.evaluated)
    }

    /// Evaluates an operator whose arguments start at `at`.
    fn apply(
        &mut self,
        scan: &mut Scan,
        operator: Operator,
        text: &[u8],
        mut at: usize,
        out: &mut Vec<u8>,
    ) -> Flow<usize> {
        self.count_item(scan)?;
        let (mut arguments, escapes_before) =
            ([const { Vec::new() }; Operator::MOST_ARGUMENTS], scan.escapes);
        let mut unfilled = arguments[..operator.arity()].iter_mut();
        loop {
            let (raw, end) = argument_at(text, at)
                .ok_or_else(|| messages::lexical_syntax(scan.blame, operator.name(), "closing `)` or `>`"))?;
            self.budget.charge(end - at);
            if let Some(argument) = unfilled.next() {
                *argument = self.spare.buffer();
                self.evaluate_argument(scan, operator, &text[raw.range], raw.is_delimited, argument)?;
            } else if operator.arity() > 0 || !raw.range.is_empty() || text[end] != b')' {
                return Err(too_many_arguments(scan, operator).into());
            }
            at = end + 1;
            if text[end] == b')' {
                break;
            }
        }
        let mut result = self.spare.buffer();
        self.operate(scan, operator, &arguments, &mut result)?;
        if scan.escapes == escapes_before {
            self.scan_inner(scan, &result, out)?;
        } else {
            out.extend_from_slice(&result);
        }
        for buffer in arguments.into_iter().chain([result]).filter(|buffer| buffer.capacity() > 0) {
            self.spare.return_buffer(buffer);
        }
        Ok(at)
    }

    fn evaluate_argument(
        &mut self,
        scan: &mut Scan,
        operator: Operator,
        raw: &[u8],
        is_delimited: bool,
        out: &mut Vec<u8>,
    ) -> Flow {
        self.scan_inner(scan, raw, out)?;
        let is_operator_result = raw.starts_with(b"%")
            && raw.ends_with(b")")
            && raw.get(1 + word_length(&raw[1..])) == Some(&b'(');
        if is_delimited || is_operator_result {
            return Ok(());
        }
        if raw.starts_with(b"\\") && raw.len() > 1 {
            *out = self.integer(scan.line, &out[1..])?.to_string().into_bytes();
        } else if let Some(value) =
            self.string_named(scan.line, trim(out)).filter(|_| operator != Operator::Type)
        {
            out.clear();
            out.extend_from_slice(&value);
            self.spend(scan.line, value.len())?;
        }
        Ok(())
    }
}

fn too_many_arguments(scan: &Scan, operator: Operator) -> Message {
    messages::too_many_lexical_arguments(scan.blame, operator.name(), operator.arity())
}

/// The argument at `at`, and the offset of the `,` or `)` after it.
fn argument_at(text: &[u8], at: usize) -> Option<(RawArgument, usize)> {
    let start = skip_blanks(text, at);
    let inside = match text[start..] {
        [b'<', ..] => Some(start + 1..bracketed_end(text, start)? - 1),
        [b'^', delimiter, ..] if opens_delimited_text(delimiter) => {
            delimited_end(text, start + 1).map(|end| start + 2..end - 1)
        }
        _ => None,
    };
    if let Some(range) = inside {
        let end = skip_blanks(text, range.end + 1);
        if matches!(text.get(end), Some(b',' | b')')) {
            return Some((RawArgument { range, is_delimited: true }, end));
        }
    }
    let end = bare_end(text, start)?;
    Some((RawArgument { range: start..start + trim_end(&text[start..end]).len(), is_delimited: false }, end))
}

fn bare_end(text: &[u8], mut at: usize) -> Option<usize> {
    // Once one search for a closing delimiter has failed, more would only make this quadratic.
    let (mut parentheses, mut seeks_delimiters) = (0usize, true);
    loop {
        let end = match *text.get(at)? {
            b',' | b')' if parentheses == 0 => return Some(at),
            byte @ (b'(' | b')') => {
                parentheses = if byte == b'(' { parentheses + 1 } else { parentheses - 1 };
                Some(at + 1)
            }
            b'<' if seeks_delimiters => bracketed_end(text, at),
            b'"' if seeks_delimiters => literal_end(text, at),
            b'^' if seeks_delimiters => match *text.get(at + 1)? {
                b'A' | b'a' => literal_end(text, at),
                delimiter if parentheses > 0 && delimiter.is_ascii_punctuation() => {
                    delimited_end(text, at + 1)
                }
                _ => Some(at + 1),
            },
            _ => Some(at + 1),
        };
        seeks_delimiters &= end.is_some();
        at = end.unwrap_or(at + 1);
    }
}

/// Where the comment starts, looking from `at`. A `;` inside a macro argument's brackets opens none.
fn comment_start(text: &[u8], mut at: usize) -> usize {
    if memchr::memchr(b';', &text[at..]).is_none() {
        return text.len();
    }
    loop {
        let end = at + code_end(&text[at..]);
        let (mut depth, mut outermost) = (0usize, 0);
        for offset in memchr::memchr2_iter(b'<', b'>', &text[at..end]).map(|offset| at + offset) {
            if depth == 0 {
                outermost = offset;
            }
            depth = if text[offset] == b'<' { depth + 1 } else { depth.saturating_sub(1) };
        }
        match (depth > 0).then(|| bracketed_end(text, outermost)).flatten() {
            Some(close) if close > end => at = close,
            _ => return end,
        }
    }
}
