//! Replacing equated names by their text. The scanner says which words may be symbols, and goes on
//! through an equate's text in the mode of the place where that stands.

use super::{Equate, Equates};
use crate::expand::flow::{Flow, Stop, with_stack};
use crate::journal::Role;
use crate::limits::Limit;
use crate::names::{Name, is_name_byte, word_length};
use crate::session::Session;
use crate::source::text::trim;
use crate::source::{FrameKind, Line, Span};
use crate::syntax::Scanner;
use crate::syntax::scanner::{BuiltIn, Context, Mode, Operators, Unit, UnitKind, is_call_qualifier};

/// Works out the lexical operators of an equate's text.
type Evaluate<'e> = &'e mut dyn FnMut(&[u8], &mut Vec<u8>) -> Flow;

pub(in crate::expand) struct Replacement {
    pub(in crate::expand) text: Vec<u8>,
    /// Where each statement after the first starts.
    breaks: Vec<usize>,
    /// It names the first equate that was used.
    pub(in crate::expand) frame: FrameKind,
}

impl Replacement {
    pub(in crate::expand) fn statements(&self) -> impl Iterator<Item = &[u8]> {
        let ends = self.breaks.iter().copied().chain([self.text.len()]);
        ends.scan(0, |start, end| Some(&self.text[std::mem::replace(start, end)..end]))
    }
}

struct Replacer<'a> {
    session: &'a Session<'a>,
    equates: &'a Equates,
    operators: &'a dyn Operators,
    line: &'a Line<'a>,
    evaluate: Evaluate<'a>,
    text: Vec<u8>,
    breaks: Vec<usize>,
    first: Option<FrameKind>,
    /// The equates whose text is being read, outermost first.
    active: Vec<Name>,
    /// The statement is a `$CALL`, whose arguments have qualifiers.
    is_call: bool,
}

impl Equates {
    /// `text`, of `line`, with its equates replaced, if it has any.
    pub(in crate::expand) fn replace(
        &self,
        session: &Session,
        operators: &dyn Operators,
        line: &Line,
        text: &[u8],
        mode: Mode,
        evaluate: Evaluate,
    ) -> Flow<Option<Replacement>> {
        let (breaks, active) = Default::default();
        let mut replacer = Replacer {
            session,
            equates: self,
            operators,
            line,
            evaluate,
            text: Vec::new(),
            breaks,
            first: None,
            active,
            is_call: false,
        };
        replacer.scan(text, 0, Context::new(mode))?;
        Ok(replacer.first.map(|frame| Replacement { text: replacer.text, breaks: replacer.breaks, frame }))
    }
}

impl<'a> Replacer<'a> {
    /// Copies `text` from `at` on, and returns the context at its end.
    fn scan(&mut self, text: &[u8], mut at: usize, mut context: Context) -> Flow<Context> {
        loop {
            let (mut scanner, before) = (Scanner::resume(text, at, context, self.operators), context);
            let Some(unit) = scanner.next() else { return Ok(context) };
            (at, context) = (unit.span.end(), scanner.context());
            let mut copied = unit.span.start();
            match (unit.kind, self.equate_at(text, unit)) {
                (UnitKind::Comment, _) if !self.active.is_empty() => {
                    self.breaks.push(self.text.len());
                    (at, context) = (unit.span.start() + 1, Context::new(Mode::Head));
                    continue;
                }
                (UnitKind::Delimited, _) if context.mode() != Mode::Heading => {
                    let inside = unit.inside(text);
                    self.text.extend_from_slice(&text[copied..inside.start()]);
                    self.scan(&text[..inside.end()], inside.start(), Context::new(Mode::Inside))?;
                    copied = inside.end();
                }
                (kind, Some((word, name, equate))) => {
                    self.note_use(word, name, equate);
                    copied = word.end();
                    match (kind, equate.code) {
                        (_, Some(code)) if is_number(text, word, before) => {
                            self.text.extend(code.to_string().bytes());
                        }
                        (UnitKind::Label | UnitKind::Target, _) => {
                            _ = self.replace(name, equate, Context::new(Mode::Values))?
                        }
                        _ => context = self.replace(name, equate, before)?,
                    }
                }
                // A `CHAR(n)` that was a macro's argument has come here as a string.
                (UnitKind::String, _) if self.line.expansion_depth() > 0 && before.wants_number() => {
                    if let Some(&name) = self.equates.characters.get(&text[unit.span.range()]) {
                        let equate = &self.equates.defined[&name];
                        self.first.get_or_insert(FrameKind::Equate(name, equate.position));
                        self.text.extend(equate.code.unwrap_or_default().to_string().bytes());
                        copied = at;
                    }
                }
                (UnitKind::Operator, _) => {
                    self.is_call = text[unit.span.range()].eq_ignore_ascii_case(b"$CALL")
                }
                _ => {}
            }
            self.text.extend_from_slice(&text[copied..at]);
        }
    }

    /// The equate that `unit` names, and where its name stands.
    fn equate_at(&self, text: &[u8], unit: Unit) -> Option<(Span, Name, &'a Equate)> {
        let word = unit.may_be_symbol().then(|| unit.word(text))?;
        let (name, equate) = self.equates.named(&self.session.names, &text[word.range()])?;
        (!self.is_qualifier(text, word)).then_some((word, name, equate))
    }

    /// Whether `word` qualifies an argument of `$CALL`, or a mnemonic that is itself an argument.
    fn is_qualifier(&self, text: &[u8], word: Span) -> bool {
        let Some(before) = text[..word.start()].strip_suffix(b"/") else { return false };
        let length =
            before.iter().rev().take(32).take_while(|&&byte| is_name_byte(byte) || byte == b'/').count();
        let first = &before[before.len() - length..];
        let first = &first[..word_length(first)];
        self.is_call && is_call_qualifier(text, word)
            || BuiltIn.mode_of(first).is_some() && !self.operators.is_symbol(first)
    }

    fn note_use(&mut self, word: Span, name: Name, equate: &Equate) {
        self.first.get_or_insert(FrameKind::Equate(name, equate.position));
        let span =
            if self.active.is_empty() && word.end() <= self.line.text.len() { word } else { Span::STATEMENT };
        self.session.journal.reference(self.line, span, name, Role::Used);
    }

    fn replace(&mut self, name: Name, equate: &Equate, context: Context) -> Flow<Context> {
        let (session, line) = (self.session, self.line);
        if let Some(first) = self.active.iter().position(|&active| active == name) {
            return Err(Stop::Error(self.equates.cycle_error(session, &self.active[first..])));
        }
        session.bound(line, Limit::LEXICAL_DEPTH, self.active.len() + 1)?;
        session.spend(line, 8 + equate.text.len() + self.active.len() / 4)?;
        let mut evaluated = Vec::new();
        let text = if equate.text.contains(&b'%') {
            (self.evaluate)(&equate.text, &mut evaluated)?;
            &evaluated[..]
        } else {
            &equate.text
        };
        self.active.push(name);
        let context = with_stack(self.active.len() as u32, || self.scan(text, 0, context))?;
        self.active.pop();
        session.bound(line, Limit::LINE_LENGTH, self.text.len().max(self.breaks.len())).map(|()| context)
    }
}

/// Whether `word` stands for a number: no string may stand there, or an operator is beside it.
fn is_number(text: &[u8], word: Span, context: Context) -> bool {
    let (before, after) = (trim(&text[..word.start()]).last(), trim(&text[word.end()..]).first());
    let is_in_arithmetic = before.into_iter().chain(after).any(|byte| b"+-*/&!\\@#".contains(byte));
    context.wants_number() || context.mode() != Mode::Pieces && is_in_arithmetic
}
