//! The values of tokens: names, numbers and strings.

use super::tree::Node;
use crate::diagnostics::{Code, Message, Outcome, messages};
use crate::names::Name;
use crate::session::Session;
use crate::source::{Line, Span};

/// How a term of one token gets its value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Leaf {
    Name,
    Decimal,
    Radix,
    Characters,
    Temporary,
    Here,
    Length,
}

#[derive(Clone, Copy)]
pub(crate) enum Quoting {
    /// In double quotes, where a backslash escapes.
    Quoted,
    Delimited,
}

/// Reads values from one line.
#[derive(Clone, Copy)]
pub(super) struct Literals<'a> {
    pub(super) session: &'a Session<'a>,
    pub(super) line: &'a Line<'a>,
}

impl Literals<'_> {
    #[inline]
    pub(super) fn name(self, span: Span) -> Outcome<Name> {
        self.session.name(self.line, span)
    }

    #[inline(always)]
    pub(super) fn leaf(self, leaf: Leaf, span: Span) -> Outcome<Node> {
        match leaf {
            Leaf::Name => self.name(span).map(Node::Name),
            Leaf::Decimal => self.decimal(span),
            Leaf::Radix => self.radix(span),
            Leaf::Characters => self.characters(span),
            Leaf::Temporary => temporary_number(self.line, span).map(Node::Temporary),
            Leaf::Here => Ok(Node::Here),
            Leaf::Length => self.length(span),
        }
    }

    #[inline(never)]
    fn length(self, span: Span) -> Outcome<Node> {
        self.session.note_extension(self.line, span, "the length attribute `^L`");
        self.name(span).map(Node::Length)
    }

    #[inline(never)]
    fn radix(self, span: Span) -> Outcome<Node> {
        let text = self.line.slice(span);
        let radix = match text[1].to_ascii_uppercase() {
            b'B' => 2,
            b'O' => 8,
            b'D' => 10,
            _ => 16,
        };
        self.number(span, &text[2..], radix)
    }

    #[inline]
    fn decimal(self, span: Span) -> Outcome<Node> {
        let digits = self.line.part(span);
        let Some(window) = digits.window::<8>() else { return self.number(span, digits.text(), 10) };
        // Neighbours are joined in pairs, three times over. A loop would end where it is not expected to.
        let ones =
            u64::from_le_bytes(*window).wrapping_shl(64 - 8 * digits.len() as u32) & 0x0F0F_0F0F_0F0F_0F0F;
        let twos = ones.wrapping_mul(10 << 8 | 1) >> 8 & 0x00FF_00FF_00FF_00FF;
        let fours = twos.wrapping_mul(100 << 16 | 1) >> 16 & 0x0000_FFFF_0000_FFFF;
        Ok(Node::Number((fours.wrapping_mul(10_000 << 32 | 1) >> 32) as i64))
    }

    #[inline(never)]
    fn number(self, span: Span, digits: &[u8], radix: u32) -> Outcome<Node> {
        let value = digits.iter().try_fold(0u64, |value, &digit| {
            // Only letters and digits get here. Without a branch, mixing the two costs nothing.
            let digit = u32::from(digit & 0x1F) + if digit > b'9' { 25 } else { 0 } - 16;
            value.checked_mul(radix.into())?.checked_add(digit.into()).filter(|_| digit < radix)
        });
        match value {
            Some(value) if !digits.is_empty() => Ok(Node::Number(value as i64)),
            _ => Err(self.bad_number(span, digits, radix)),
        }
    }

    #[cold]
    fn bad_number(self, span: Span, digits: &[u8], radix: u32) -> Message {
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

    #[inline(never)]
    fn characters(self, span: Span) -> Outcome<Node> {
        let text = self.line.slice(Span { start: span.start + 2, ..span }.inside());
        let mut bytes = [0; 8];
        let low =
            bytes.get_mut(..text.len()).ok_or_else(|| messages::too_many_characters(span, text.len()))?;
        low.copy_from_slice(text);
        Ok(Node::Number(i64::from_le_bytes(bytes)))
    }

    /// Appends the string at `span` to `out`.
    #[inline(never)]
    pub(super) fn text(self, kind: Quoting, span: Span, out: &mut Vec<u8>) -> Outcome<()> {
        let (text, mut at) = (&self.line.text[..span.end() - 1], span.start() + 1);
        while let (Quoting::Quoted, Some(length)) = (kind, memchr::memchr(b'\\', &text[at..])) {
            out.extend_from_slice(&text[at..at + length]);
            let (byte, escape_length) = self.escape(text, at + length)?;
            out.push(byte);
            at += length + escape_length;
        }
        out.extend_from_slice(&text[at..]);
        Ok(())
    }

    /// The byte that the escape at `at` stands for, and the escape's length.
    fn escape(self, text: &[u8], at: usize) -> Outcome<(u8, usize)> {
        let span = |length: usize| Span::new(at, text.len().min(at + length));
        let digit = |offset: usize| char::from(*text.get(at + offset)?).to_digit(16);
        match text.get(at + 1) {
            Some(&byte @ (b'"' | b'\\')) => return Ok((byte, 2)),
            Some(b'x' | b'X') => {
                let (high, low) = digit(2).zip(digit(3)).ok_or_else(|| messages::bad_hex_escape(span(4)))?;
                return Ok(((high << 4 | low) as u8, 4));
            }
            _ if self.line.is_supplied() => {}
            _ if self.session.options.strict || self.session.options.warnings.requests(Code::ESCAPE) => {
                self.session.report(self.line, messages::unknown_escape(span(2), self.line.quote(span(2))));
            }
            _ => {}
        }
        Ok((b'\\', 1))
    }

    /// On request, warns that C would apply the operator at `span` before the one to its left.
    #[inline(never)]
    pub(super) fn note_precedence(self, span: Span) {
        if self.session.options.warnings.requests(Code::PRECEDENCE) && !self.line.is_supplied() {
            self.session.report(self.line, messages::no_precedence(span, self.line.quote(span).trim_start()));
        }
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
