//! The structure of a statement: how each unit changes the mode for the next.

use super::head::{Head, Sign};
use super::lexical::{self, ItemEnd};
use super::mode::{EquatePart, Mode, Test};
use super::{Context, Previous, Scanner, UnitKind};
use crate::source::text::{is_blank, is_end, skip_blanks};

impl Scanner<'_> {
    /// The next unit's kind, and the offset after it.
    pub(super) fn unit(&mut self) -> Option<(UnitKind, usize)> {
        let first = *self.text.get(self.at)?;
        if let Mode::Guard(Test::Compares(_), 1) = self.context.mode
            && self.context.previous == Previous::Condition
            && self.statement_starts(self.at, true)
        {
            self.context.mode = Mode::Head;
        }
        if self.context.mode == Mode::Head && !is_blank(first) && first != b';' {
            return Some(self.head());
        }
        let (kind, end) = self.operand_unit()?;
        Some((self.advance(kind, end), end))
    }

    fn head(&mut self) -> (UnitKind, usize) {
        let (kind, end, mode) = head_unit(self.text, self.at, self.context.has_lexicals);
        let mode =
            mode.or_else(|| self.operators.mode_of(&self.text[self.at..end])).unwrap_or(Mode::Arguments);
        self.context = Context { mode, previous: Previous::Operator, brackets: 0, ..self.context };
        (kind, end)
    }

    /// Whether the statement of `.IIF` starts at `at`, rather than a second expression. A symbol may
    /// share its name with an operator: then it is an expression if a statement follows it.
    fn statement_starts(&self, at: usize, may_be_symbol: bool) -> bool {
        let Head::Operator(word) = Head::at(self.text, at) else {
            return !matches!(Head::at(self.text, at), Head::Stray(_));
        };
        let is_followed = || {
            let mut rest = Scanner::operands(self.text, word.end(), Mode::Expressions);
            let comma = rest.find(|unit| unit.kind == UnitKind::Comma).map(|comma| comma.span.end());
            comma.is_some_and(|next| !is_end(self.text, next) && self.statement_starts(next, false))
        };
        let word = &self.text[word.range()];
        self.operators.mode_of(word).is_some()
            && !(may_be_symbol && self.operators.is_symbol(word) && is_followed())
    }

    #[inline]
    fn note_previous(&mut self, kind: UnitKind) {
        let Context { mode, previous, .. } = self.context;
        self.context.previous = match kind {
            UnitKind::Word if self.text[self.at] == b'/' => Previous::Operator,
            UnitKind::Blanks
                if previous == Previous::Operator && matches!(mode, Mode::Expressions | Mode::Prose) =>
            {
                previous
            }
            UnitKind::Blanks | UnitKind::Comma | UnitKind::Keyword => Previous::Separator,
            UnitKind::Name | UnitKind::Word | UnitKind::Number => Previous::Word,
            _ => Previous::Other,
        };
    }

    /// Moves on past a unit of the operands, and says what it is in that place.
    fn advance(&mut self, kind: UnitKind, end: usize) -> UnitKind {
        let Context { mode, previous, .. } = self.context;
        let is_separator = matches!(kind, UnitKind::Blanks | UnitKind::Comma);
        self.note_previous(kind);
        let written = &self.text[self.at..end];
        let (next, is_declared) = match (mode, kind) {
            (Mode::Heading | Mode::Symbol, _) => (mode, true),
            (Mode::Formal, UnitKind::Name) => (Mode::Items, true),
            (Mode::Overlay, UnitKind::Punctuation) => match Sign::starting(written) {
                Some((sign, _)) => (if sign.is_text { Mode::Unquoted } else { Mode::Expressions }, false),
                None => (mode, false),
            },
            (Mode::Equates(part), _) => (Mode::Equates(part.after(kind, written)), true),
            (Mode::Condition { has_statement }, UnitKind::Name) => {
                let Some((test, _)) = Test::named(written).filter(|_| !self.operators.is_equate(written))
                else {
                    self.context.mode = Mode::Items;
                    return kind;
                };
                self.context.previous = Previous::Condition;
                (Mode::after_condition(test, has_statement), true)
            }
            // The condition comes from a lexical operator, so its operands may be of any kind.
            (Mode::Condition { .. }, _) if !is_separator => (Mode::Items, false),
            (Mode::Guard(test, separators), _) if is_separator => {
                let is_numeric = matches!(test, Test::Compares(_));
                let left = separators
                    - u8::from(previous != Previous::Condition && (kind == UnitKind::Comma || !is_numeric));
                if is_numeric && (separators, left) == (2, 1) {
                    self.context.previous = Previous::Condition;
                }
                (if left == 0 { Mode::Head } else { Mode::Guard(test, left) }, false)
            }
            (Mode::Guard(test, _), _) => (mode, test == Test::Defined),
            _ => return kind,
        };
        self.context.mode = next;
        if is_declared && kind == UnitKind::Name { UnitKind::Word } else { kind }
    }
}

impl Mode {
    fn after_condition(test: Test, has_statement: bool) -> Mode {
        match (test, has_statement) {
            (Test::Compares(_) | Test::Identical, true) => Mode::Guard(test, 2),
            (_, true) => Mode::Guard(test, 1),
            (Test::Compares(_), false) => Mode::Expressions,
            (Test::Defined, false) => Mode::Symbol,
            (_, false) => Mode::Items,
        }
    }
}

impl EquatePart {
    fn after(self, kind: UnitKind, written: &[u8]) -> EquatePart {
        match (self, kind) {
            (_, UnitKind::Blanks) => self,
            (EquatePart::Name, UnitKind::Name) => EquatePart::Verb,
            (EquatePart::Verb, UnitKind::Name) if written.eq_ignore_ascii_case(b"TO") => EquatePart::Value,
            (EquatePart::Verb, UnitKind::Name) => EquatePart::Literal,
            _ => EquatePart::Name,
        }
    }
}

/// The unit of a statement's head at `at`, the offset after it, and the next mode unless it is an operator's to say.
#[inline]
pub(super) fn head_unit(text: &[u8], at: usize, has_lexicals: bool) -> (UnitKind, usize, Option<Mode>) {
    let is_pasted = |at: usize| matches!(text.get(at), Some(b'\'' | b'%'));
    let assignment = |sign: Sign, end| {
        (UnitKind::Target, end, Some(if sign.is_text { Mode::Unquoted } else { Mode::Values }))
    };
    let mut end = match Head::at(text, at) {
        Head::Label { next, .. } => return (UnitKind::Label, next as usize, Some(Mode::Head)),
        Head::Assignment { sign, next, .. } => return assignment(sign, next as usize),
        Head::Overlay(name) => return (UnitKind::Target, name.end() + 1, Some(Mode::Overlay)),
        Head::Operator(word) if !is_pasted(word.end()) => return (UnitKind::Operator, word.end(), None),
        Head::Operator(word) => word.end(),
        Head::Stray(_) if is_pasted(at) || text[at].is_ascii_digit() => at,
        Head::Stray(_) | Head::End => return (UnitKind::Punctuation, at + 1, Some(Mode::Values)),
    };
    // A word that formals or lexical operators have yet to complete.
    while text.get(end).is_some_and(|&byte| !is_blank(byte) && !b";:=\"<,".contains(&byte)) {
        end = match (has_lexicals && text[end] == b'%').then(|| lexical::item_end(text, end)).flatten() {
            Some(ItemEnd::Closed(end)) => end,
            Some(ItemEnd::Open(end)) => return (UnitKind::Unclosed, end, Some(Mode::Arguments)),
            None => end + 1,
        };
    }
    let after = skip_blanks(text, end);
    match (Sign::starting(&text[after..]), &text[after..]) {
        (Some((sign, length)), _) => assignment(sign, after + length),
        (_, [b':', b':', ..]) => (UnitKind::Label, after + 2, Some(Mode::Head)),
        (_, [b':', ..]) => (UnitKind::Label, after + 1, Some(Mode::Head)),
        _ => (UnitKind::Operator, end, None),
    }
}
