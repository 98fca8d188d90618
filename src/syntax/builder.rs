//! The grammar's actions: they read the values of literals, and add to the tree.
//!
//! None can fail, which keeps the parser simple and quick. The first bad literal is remembered, and
//! comes out of [`Builder::finish`].

use super::tree::{Form, Node, Operand, Tree};
use crate::diagnostics::{Code, Message, Outcome, messages};
use crate::layout::Operator;
use crate::names::Name;
use crate::session::Session;
use crate::source::{Line, Span};

pub(crate) struct Builder<'a> {
    tree: &'a mut Tree,
    session: &'a Session<'a>,
    line: &'a Line<'a>,
    /// Where the nodes of the operand being parsed begin.
    first_node: u32,
    fault: Option<Message>,
}

impl<'a> Builder<'a> {
    #[inline]
    pub(super) fn new(tree: &'a mut Tree, session: &'a Session, line: &'a Line) -> Builder<'a> {
        tree.operands.clear();
        tree.nodes.clear();
        tree.text.clear();
        tree.qualifiers = None;
        Builder { tree, session, line, first_node: 0, fault: None }
    }

    #[inline]
    pub(super) fn finish(self) -> Outcome<()> {
        self.fault.map_or(Ok(()), Err)
    }

    #[cold]
    fn fail(&mut self, message: Message) {
        self.fault.get_or_insert(message);
    }

    #[inline(always)]
    pub(super) fn node(&mut self, node: Node, span: Span) -> Span {
        self.tree.nodes.push((node, span));
        span
    }

    #[inline(always)]
    fn try_node(&mut self, node: Outcome<Node>, span: Span) -> Span {
        match node {
            Ok(node) => self.tree.nodes.push((node, span)),
            Err(message) => self.fail(message),
        }
        span
    }

    #[inline(always)]
    pub(super) fn operand(&mut self, form: Form, span: Span) {
        let contents = self.first_node..self.tree.nodes.len() as u32;
        self.first_node = contents.end;
        self.tree.operands.push(Operand { form, span, contents });
    }

    pub(super) fn based(&mut self, base: Span, span: Span) {
        match self.intern(base) {
            Ok(name) => self.operand(Form::Based(name, base), span),
            Err(message) => self.fail(message),
        }
    }

    pub(super) fn qualifier(&mut self, span: Span) {
        self.tree.qualifiers = Some(self.tree.qualifiers.map_or(span, |earlier| earlier.to(span)));
    }

    #[inline]
    pub(super) fn binary(&mut self, left: Span, operator: Operator, right: Span) -> Span {
        if !self.session.options.warnings.requested.is_empty() {
            self.check_precedence(left, operator, right);
        }
        self.node(Node::Binary(operator), left.to(right))
    }

    /// On request, warns where C would apply `operator` before the one to its left.
    #[cold]
    fn check_precedence(&self, left: Span, operator: Operator, right: Span) {
        let last_of_left = self.tree.nodes.iter().rev().find(|(_, span)| span.end <= left.end);
        // If the left operand is in brackets, its span takes them in and that of its last node does not.
        if let Some(&(Node::Binary(previous), _)) = last_of_left.filter(|(_, span)| *span == left)
            && previous.precedence_in_c() < operator.precedence_in_c()
            && self.session.options.warnings.requests(Code::PRECEDENCE)
            && !self.line.is_supplied()
        {
            let span = Span { start: left.end, end: right.end };
            self.session.report(self.line, messages::no_precedence(span, self.line.quote(span).trim_start()));
        }
    }

    #[inline(always)]
    fn intern(&self, span: Span) -> Outcome<Name> {
        self.session.name(self.line, span)
    }

    #[inline(always)]
    pub(super) fn name(&mut self, span: Span) -> Span {
        self.try_node(self.intern(span).map(Node::Name), span)
    }

    pub(super) fn word(&mut self, span: Span) {
        self.name(span);
        self.operand(Form::Expression, span);
    }

    pub(super) fn length(&mut self, name: Span, span: Span) -> Span {
        self.session.note_extension(self.line, span, "the length attribute `^L`");
        self.try_node(self.intern(name).map(Node::Length), span)
    }

    pub(super) fn temporary(&mut self, span: Span) -> Span {
        self.try_node(temporary_number(self.line, span).map(Node::Temporary), span)
    }

    pub(super) fn decimal(&mut self, span: Span) -> Span {
        self.try_node(self.number(span, self.line.slice(span), 10), span)
    }

    pub(super) fn radix(&mut self, span: Span) -> Span {
        let text = self.line.slice(span);
        let radix = match text[1].to_ascii_uppercase() {
            b'B' => 2,
            b'O' => 8,
            b'D' => 10,
            _ => 16,
        };
        self.try_node(self.number(span, &text[2..], radix), span)
    }

    #[inline(always)]
    fn number(&self, span: Span, digits: &[u8], radix: u32) -> Outcome<Node> {
        let value = digits.iter().try_fold(0u64, |value, &digit| {
            value.checked_mul(radix.into())?.checked_add(char::from(digit).to_digit(radix)?.into())
        });
        match value {
            Some(value) if !digits.is_empty() => Ok(Node::Number(value as i64)),
            _ => Err(self.bad_number(span, digits, radix)),
        }
    }

    #[cold]
    fn bad_number(&self, span: Span, digits: &[u8], radix: u32) -> Message {
        let (code, radix_name) = match radix {
            2 => (Code::ILLBIN, "binary"),
            8 => (Code::ILLOCT, "octal"),
            10 => (Code::ILLDEC, "decimal"),
            _ => (Code::ILLHEX, "hexadecimal"),
        };
        match digits.iter().map(|&digit| char::from(digit)).find(|digit| !digit.is_digit(radix)) {
            Some(digit) => messages::bad_digit(span, digit, radix_name),
            None if digits.is_empty() => messages::radix_without_digits(span, self.line.quote(span)),
            None => messages::number_too_large(span, self.line.quote(span)),
        }
        .coded(code)
    }

    pub(super) fn characters(&mut self, span: Span) -> Span {
        let text = self.line.slice(Span { start: span.start + 2, ..span }.inside());
        let mut bytes = [0; 8];
        match bytes.get_mut(..text.len()) {
            Some(low) => low.copy_from_slice(text),
            None => self.fail(messages::too_many_characters(span, text.len())),
        }
        self.node(Node::Number(i64::from_le_bytes(bytes)), span)
    }

    pub(super) fn delimited(&mut self, span: Span) {
        let start = self.tree.text.len();
        self.tree.text.extend_from_slice(self.line.slice(span.inside()));
        self.text_operand(start, span);
    }

    pub(super) fn quoted(&mut self, span: Span) {
        let start = self.tree.text.len();
        let (text, mut at) = (&self.line.text[..span.end() - 1], span.start() + 1);
        while let Some(length) = memchr::memchr(b'\\', &text[at..]) {
            self.tree.text.extend_from_slice(&text[at..at + length]);
            let (byte, escape_length) = self.escape(text, at + length);
            self.tree.text.push(byte);
            at += length + escape_length;
        }
        self.tree.text.extend_from_slice(&text[at..]);
        self.text_operand(start, span);
    }

    /// The byte that the escape at `at` stands for, and the escape's length.
    fn escape(&mut self, text: &[u8], at: usize) -> (u8, usize) {
        let span = |length: usize| Span::new(at, text.len().min(at + length));
        let digit = |offset: usize| char::from(*text.get(at + offset)?).to_digit(16);
        match text.get(at + 1) {
            Some(&byte @ (b'"' | b'\\')) => return (byte, 2),
            Some(b'x' | b'X') => match digit(2).zip(digit(3)) {
                Some((high, low)) => return ((high << 4 | low) as u8, 4),
                None => self.fail(messages::bad_hex_escape(span(4))),
            },
            _ if self.line.is_supplied() => {}
            _ if self.session.options.strict || self.session.options.warnings.requests(Code::ESCAPE) => {
                self.session.report(self.line, messages::unknown_escape(span(2), self.line.quote(span(2))));
            }
            _ => {}
        }
        (b'\\', 1)
    }

    fn text_operand(&mut self, start: usize, span: Span) {
        let contents = start as u32..self.tree.text.len() as u32;
        self.tree.operands.push(Operand { form: Form::Text, span, contents });
    }
}

/// The number of the temporary label at `span`.
pub(crate) fn temporary_number(line: &Line, span: Span) -> Outcome<u16> {
    let digits = line.slice(Span { end: span.end - 1, ..span });
    let number = digits
        .iter()
        .try_fold(0u16, |number, digit| number.checked_mul(10)?.checked_add((digit - b'0').into()));
    number.ok_or_else(|| messages::temporary_label_too_large(span, line.quote(span)))
}
