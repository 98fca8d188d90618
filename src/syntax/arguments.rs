//! Macro arguments: raw text, with commas or blanks between.

use super::scanner::{Mode, Scanner, Unit, UnitKind};
use crate::diagnostics::{Message, Outcome, messages};
use crate::source::Span;
use crate::source::text::{is_blank, skip_blanks};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Argument {
    /// The text, without the delimiters that it may have had.
    Text(Span),
    /// `\expression`, which stands for its value in decimal.
    Value(Span),
}

impl Argument {
    pub(crate) fn span(self) -> Span {
        match self {
            Argument::Text(span) | Argument::Value(span) => span,
        }
    }
}

/// Walks a list of arguments.
pub(crate) struct Arguments<'t> {
    text: &'t [u8],
    scanner: Scanner<'t>,
    /// The next unit, unless the code ends.
    next: Option<Unit>,
    /// Where that starts, or where the code ends.
    at: usize,
    /// A comma has promised another argument, if only an empty one.
    after_comma: bool,
}

impl<'t> Arguments<'t> {
    pub(crate) fn new(text: &'t [u8], at: usize, mode: Mode) -> Arguments<'t> {
        let at = skip_blanks(text, at);
        let mut list = Arguments {
            text,
            scanner: Scanner::arguments(text, at, mode),
            next: None,
            at,
            after_comma: false,
        };
        list.advance();
        list
    }

    /// The list that follows a word, and the comma that may stand after that.
    pub(crate) fn after_word(text: &'t [u8], at: usize, mode: Mode) -> Arguments<'t> {
        let mut list = Arguments::new(text, at, mode);
        if list.next_is(UnitKind::Comma) {
            list.advance();
        }
        list
    }

    fn advance(&mut self) {
        self.at = self.scanner.offset();
        self.next = self.scanner.next().filter(|unit| unit.kind != UnitKind::Comment);
    }

    fn next_is(&self, kind: UnitKind) -> bool {
        self.next.is_some_and(|unit| unit.kind == kind)
    }

    pub(crate) fn has_more(&self) -> bool {
        self.after_comma || self.next.is_some()
    }

    pub(crate) fn offset(&self) -> usize {
        self.at
    }

    /// Takes `NAME=`, if that is how the next argument starts.
    pub(crate) fn keyword(&mut self) -> Option<Span> {
        let name = self.next.filter(|unit| unit.kind == UnitKind::Keyword)?.word(self.text);
        self.advance();
        Some(name)
    }

    /// Takes the value after a keyword. In `A= B=1`, that of `A` is empty.
    pub(crate) fn keyword_value(&mut self) -> Outcome<Argument> {
        if self.next_is(UnitKind::Keyword) && is_blank(self.text[self.at - 1]) {
            self.after_comma = false;
            return Ok(Argument::Text(Span::new(self.at, self.at)));
        }
        self.take()
    }

    /// Takes the next argument, which is empty if there is none, and the separator after it.
    pub(crate) fn take(&mut self) -> Outcome<Argument> {
        let is_value = self.next_is(UnitKind::Backslash);
        if is_value {
            self.advance();
        }
        let (start, first) = (self.at, self.next);
        while let Some(unit) = self.next.filter(|unit| !unit.is_separator()) {
            if unit.kind == UnitKind::Unclosed {
                return Err(self.unclosed(unit.span));
            }
            self.advance();
            let last = self.text[unit.span.end() - 1];
            // Blanks end an argument even where a unit has taken them in.
            if is_blank(last) && unit.kind != UnitKind::String && unit.kind != UnitKind::Delimited {
                let end = start + self.text[start..self.at].trim_ascii_end().len();
                return Ok(self.ended(Span::new(start, end), is_value, false));
            }
            if unit.kind == UnitKind::Delimited && self.text[unit.span.start()] == b'^' {
                break;
            }
        }
        // An argument that goes on after its `>`, as `<A+1>*2` does, keeps its brackets.
        let whole =
            first.filter(|unit| unit.kind == UnitKind::Delimited && unit.span.end() == self.at && !is_value);
        Ok(self.ended(whole.map_or(Span::new(start, self.at), |unit| unit.inside(self.text)), is_value, true))
    }

    fn ended(&mut self, span: Span, is_value: bool, may_have_blanks: bool) -> Argument {
        self.after_comma = self.next_is(UnitKind::Comma);
        if self.after_comma || may_have_blanks && self.next_is(UnitKind::Blanks) {
            self.advance();
        }
        if is_value { Argument::Value(span) } else { Argument::Text(span) }
    }

    #[cold]
    fn unclosed(&self, span: Span) -> Message {
        let opener = |length| Span { end: span.start + length, ..span };
        match self.text[span.range()] {
            [b'^', delimiter, ..] => messages::unclosed_argument(opener(2), char::from(delimiter)),
            [b'<', ..] => messages::unclosed_argument(opener(1), '>'),
            _ => messages::unclosed_quote(span),
        }
    }
}
