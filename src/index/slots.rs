//! The words of one statement as it is written, each with the part that it plays there.
//!
//! The statement may never have been assembled, so this goes by the scanner's units alone.

use crate::names::{is_name_byte, word_length};
use crate::source::Span;
use crate::syntax::scanner::{
    Context, EquatePart, LexicalArgument, LexicalItem, Mode, Operators, Scanner, Unit, UnitKind,
    is_call_qualifier,
};
use crate::syntax::{Directive, Keyword, LexicalOperator, TextDirective};

/// Lexical operators nested deeper than this are shown as text.
const DEEPEST_LEXICAL: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Slot {
    Label,
    /// What an assignment, an overlay or an equate gives a value.
    Target,
    Operator,
    Operand,
    /// The `NAME` of an argument `NAME=`.
    Keyword,
    /// A formal, where its block declares it.
    Parameter,
    MacroName,
    PsectName,
    LexicalOperator,
    /// A qualifier, a condition, an attribute or the like.
    Option,
    /// Part of a name that a formal or a lexical operator completes.
    Fragment,
    Number,
    /// A word within a string, which only a formal can give a meaning.
    Text,
    String,
    Comment,
}

pub(super) struct Slots<'a> {
    pub(super) text: &'a [u8],
    pub(super) operators: &'a dyn Operators,
    pub(super) keyword: &'a dyn Fn(&[u8]) -> Option<Keyword>,
    /// Whether the words within strings are wanted.
    pub(super) has_formals: bool,
    pub(super) found: &'a mut Vec<(Span, Slot)>,
}

impl Slots<'_> {
    /// Finds all but the comment, and returns the offset of that.
    pub(super) fn find(mut self) -> usize {
        let mut scanner = Scanner::resume(self.text, 0, Context::WRITTEN, self.operators);
        let (mut operator, mut operands, mut is_value) = (None, 0, false);
        loop {
            let mode = scanner.context().mode();
            let Some(unit) = scanner.next() else { return self.text.len() };
            let slot = slot_of_name(operator, mode, operands, is_value);
            match unit.kind {
                UnitKind::Comment => return unit.span.start(),
                UnitKind::Label => self.words(unit.span, Slot::Label, 0),
                UnitKind::Target => self.words(unit.span, Slot::Target, 0),
                UnitKind::Operator => {
                    (operator, operands) = ((self.keyword)(&self.text[unit.span.range()]), 0);
                    self.words(unit.span, Slot::Operator, 0);
                }
                UnitKind::Keyword if mode == Mode::Heading => self.words(unit.span, slot, 0),
                UnitKind::Keyword => self.words(unit.span, Slot::Keyword, 0),
                UnitKind::Word if !is_name_byte(self.text[unit.span.start()]) => {
                    self.words(unit.span, Slot::Option, 0)
                }
                UnitKind::Name | UnitKind::Word => self.words(unit.span, slot, 0),
                UnitKind::String if matches!(mode, Mode::Equates(_)) => self.inside(unit.span.inside()),
                UnitKind::Unclosed if self.text[unit.span.start()] == b'<' => self.inside(unit.span),
                UnitKind::Delimited => self.inside(unit.inside(self.text)),
                UnitKind::Value => self.inside(unit.span),
                _ => self.operand(unit),
            }
            is_value = unit.kind == UnitKind::Keyword || (is_value && !unit.is_separator());
            operands += usize::from(matches!(unit.kind, UnitKind::Name | UnitKind::Word | UnitKind::Lexical));
        }
    }

    fn operand(&mut self, unit: Unit) {
        match unit.kind {
            UnitKind::Number
                if self.text[unit.span.end() - 1] != b'$' && self.text[unit.span.start()] != b'^' =>
            {
                self.found.push((unit.span, Slot::Number))
            }
            UnitKind::String | UnitKind::Unclosed => self.words(unit.span, Slot::Text, 0),
            UnitKind::Word => self.words(unit.span, Slot::Option, 0),
            UnitKind::Blanks | UnitKind::Comma | UnitKind::Backslash | UnitKind::Punctuation => {}
            _ => self.words(unit.span, Slot::Operand, 0),
        }
    }

    /// The inside of an argument or of an equate's value, which may be any part of a statement.
    fn inside(&mut self, span: Span) {
        for unit in Scanner::operands(&self.text[..span.end()], span.start(), Mode::Inside) {
            let is_lexical = self.text[..unit.span.start()].ends_with(b"%")
                && LexicalOperator::named(&self.text[unit.span.range()]).is_some();
            match is_lexical {
                true => {
                    self.found.push((Span { start: unit.span.start - 1, ..unit.span }, Slot::LexicalOperator))
                }
                false => self.operand(unit),
            }
        }
    }

    /// The words of one unit, among which there may be lexical items.
    fn words(&mut self, span: Span, slot: Slot, depth: usize) {
        let text = &self.text[..span.end()];
        // Where the text of a string starts that has yet to be noted.
        let (mut at, mut noted) = (span.start(), span.start());
        while at < text.len() {
            let length = word_length(&text[at..]);
            let item = (text[at] == b'%' && depth < DEEPEST_LEXICAL).then(|| LexicalItem::at(text, at));
            let is_item = matches!(item, Some((LexicalItem::Symbol(_) | LexicalItem::Call(_), _)));
            if !is_item && (length == 0 || (slot == Slot::Text && !self.has_formals)) {
                at += length.max(1);
                continue;
            }
            self.string(Span::new(noted, at), slot);
            at = match item {
                Some((LexicalItem::Symbol(name), end)) => {
                    self.found.push((name, Slot::Operand));
                    end
                }
                Some((_, arguments)) => self.lexical_call(text, at, arguments, depth),
                None => self.word(Span::new(at, at + length), slot),
            };
            noted = at;
        }
        self.string(Span::new(noted, at), slot);
    }

    fn string(&mut self, span: Span, slot: Slot) {
        if slot == Slot::Text && !span.is_empty() {
            self.found.push((span, Slot::String));
        }
    }

    fn word(&mut self, span: Span, slot: Slot) -> usize {
        let (before, word) = (&self.text[..span.start()], &self.text[span.range()]);
        let is_radix = before.ends_with(b"^") && b"BDOX".contains(&word[0].to_ascii_uppercase());
        self.found.push(match slot {
            Slot::Text | Slot::Option => (span, slot),
            Slot::Operand if self.is_qualifier(span) => (span, Slot::Option),
            _ if is_radix => (Span { start: span.start - 1, ..span }, Slot::Number),
            _ if word[0].is_ascii_digit() && !word.ends_with(b"$") => (span, Slot::Number),
            _ if self.text.get(span.end()) == Some(&b'%') && !before.ends_with(b"%") => {
                (span, Slot::Fragment)
            }
            _ => (span, slot),
        });
        span.end()
    }

    /// Whether `word` is the letter that ends an argument of `$CALL`, after a slash.
    fn is_qualifier(&self, word: Span) -> bool {
        let is_call = |(span, _): &(Span, Slot)| self.text[span.range()].eq_ignore_ascii_case(b"$CALL");
        is_call_qualifier(self.text, word) && self.found.iter().take(8).any(is_call)
    }

    /// The operator at `percent`, whose arguments start at `at`. The result is the offset after them.
    fn lexical_call(&mut self, text: &[u8], percent: usize, mut at: usize, depth: usize) -> usize {
        let name = Span::new(percent, percent + 1 + word_length(&text[percent + 1..]));
        self.found.push((name, Slot::LexicalOperator));
        while let Some(argument) = LexicalArgument::at(text, at) {
            let is_text = argument.is_delimited || text[argument.span.range()].starts_with(b"\"");
            self.words(argument.span, if is_text { Slot::Text } else { Slot::Operand }, depth + 1);
            at = argument.next;
            if argument.is_last {
                return at;
            }
        }
        self.words(Span::new(at, text.len()), Slot::Operand, DEEPEST_LEXICAL);
        text.len()
    }
}

/// The slot of a name that has `earlier` others between it and `operator`. It `is_value` after a keyword.
fn slot_of_name(operator: Option<Keyword>, mode: Mode, earlier: usize, is_value: bool) -> Slot {
    use {Directive as Plain, TextDirective as Text};
    match (mode, operator) {
        (Mode::Heading, _) if earlier == 0 => Slot::MacroName,
        (Mode::Heading | Mode::Formal, _) if !is_value => Slot::Parameter,
        (Mode::Equates(EquatePart::Name), _) => Slot::Target,
        (Mode::Condition { .. } | Mode::Equates(EquatePart::Verb), _) => Slot::Option,
        (Mode::Unquoted, _) => Slot::Text,
        (_, Some(Keyword::Text(Text::EndMacro | Text::Call | Text::Delete))) => Slot::MacroName,
        (_, Some(Keyword::Directive(Plain::Psect))) if earlier == 0 => Slot::PsectName,
        (
            _,
            Some(Keyword::Directive(
                Plain::Psect | Plain::SavePsect | Plain::Enable(_) | Plain::Show(_) | Plain::Align,
            )),
        ) => Slot::Option,
        (_, Some(Keyword::Directive(Plain::Title | Plain::Subtitle))) => Slot::Text,
        _ => Slot::Operand,
    }
}
