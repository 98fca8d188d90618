//! Macro arguments. They are raw text, so the grammar has no part in them.

use std::borrow::Cow;

use super::{Assembler, Expander, Flow};
use crate::diagnostics::{Outcome, messages};
use crate::names::word_length;
use crate::source::text::{delimited_end, is_blank, is_end, literal_end, skip_blanks};
use crate::source::{Line, Span};

#[derive(Clone, Copy)]
pub(super) enum Argument {
    /// The text, without the delimiters that it may have had.
    Text(Span),
    /// `\expression`, which stands for its value in decimal.
    Value(Span),
}

impl Argument {
    pub(super) fn span(self) -> Span {
        match self {
            Argument::Text(span) | Argument::Value(span) => span,
        }
    }
}

/// Walks a list of arguments, with commas or blanks between them.
pub(super) struct Arguments<'t> {
    text: &'t [u8],
    at: usize,
    /// A comma has promised another argument, if only an empty one.
    after_comma: bool,
}

impl<'t> Arguments<'t> {
    #[inline]
    pub(super) fn new(text: &'t [u8], at: usize) -> Arguments<'t> {
        Arguments { text, at: skip_blanks(text, at), after_comma: false }
    }

    #[inline]
    pub(super) fn has_more(&self) -> bool {
        self.after_comma || !is_end(self.text, self.at)
    }

    pub(super) fn offset(&self) -> usize {
        self.at
    }

    /// Takes `NAME=`, if that is how the next argument starts.
    #[inline]
    pub(super) fn keyword(&mut self) -> Option<Span> {
        let (name, value) = self.keyword_ahead()?;
        self.at = value;
        Some(name)
    }

    #[inline]
    fn keyword_ahead(&self) -> Option<(Span, usize)> {
        let end = self.at + word_length(&self.text[self.at..]);
        let sign = skip_blanks(self.text, end);
        let is_keyword =
            self.text.get(sign) == Some(&b'=') && end > self.at && !self.text[self.at].is_ascii_digit();
        is_keyword.then(|| (Span::new(self.at, end), skip_blanks(self.text, sign + 1)))
    }

    /// Takes the value after a keyword. In `A= B=1`, that of `A` is empty.
    pub(super) fn keyword_value(&mut self) -> Outcome<Argument> {
        if is_blank(self.text[self.at - 1]) && self.keyword_ahead().is_some() {
            self.after_comma = false;
            return Ok(Argument::Text(Span::new(self.at, self.at)));
        }
        self.take()
    }

    /// Takes the next argument, which is empty if there is none, and the separator after it.
    #[inline]
    pub(super) fn take(&mut self) -> Outcome<Argument> {
        let (argument, end) = self.argument()?;
        self.at = skip_blanks(self.text, end);
        self.after_comma = self.text.get(self.at) == Some(&b',');
        if self.after_comma {
            self.at = skip_blanks(self.text, self.at + 1);
        }
        Ok(argument)
    }

    #[inline]
    fn argument(&self) -> Outcome<(Argument, usize)> {
        let (text, start) = (self.text, self.at);
        match text[start..] {
            [b'\\', ..] => {
                let expression = skip_blanks(text, start + 1);
                let end = self.bare_end(expression)?;
                Ok((Argument::Value(Span::new(expression, end)), end))
            }
            [b'^', delimiter, ..] if opens_delimited_text(delimiter) => {
                let unclosed =
                    || messages::unclosed_argument(Span::new(start, start + 2), char::from(delimiter));
                let end = delimited_end(text, start + 1).ok_or_else(unclosed)?;
                Ok((Argument::Text(Span::new(start + 1, end).inside()), end))
            }
            _ => {
                let span = Span::new(start, self.bare_end(start)?);
                // An argument that goes on after its `>`, as `<A+1>*2` does, keeps its brackets.
                let is_bracketed =
                    text.get(start) == Some(&b'<') && bracketed_end(text, start) == Some(span.end());
                Ok((Argument::Text(if is_bracketed { span.inside() } else { span }), span.end()))
            }
        }
    }

    #[inline]
    fn bare_end(&self, mut at: usize) -> Outcome<usize> {
        let text = self.text;
        loop {
            at += word_length(&text[at..]);
            at = match text.get(at) {
                None | Some(b' ' | b'\t' | b'\x0C' | b',' | b';') => return Ok(at),
                Some(b'<') => bracketed_end(text, at)
                    .ok_or_else(|| messages::unclosed_argument(Span::new(at, at + 1), '>'))?,
                Some(b'"') => literal_end(text, at)
                    .ok_or_else(|| messages::unclosed_quote(Span::new(at, text.len())))?,
                Some(b'^') => literal_end(text, at).unwrap_or(at + 1),
                _ => at + 1,
            };
        }
    }
}

/// Whether `^` and this character open delimited text, rather than a number or a complement.
pub(super) fn opens_delimited_text(character: u8) -> bool {
    !b"ABCDOX".contains(&character.to_ascii_uppercase()) && !is_blank(character)
}

/// The offset just past the `>` that matches the `<` at `open`.
pub(super) fn bracketed_end(text: &[u8], open: usize) -> Option<usize> {
    let mut depth = 0usize;
    let length = text[open..].iter().position(|&byte| {
        depth = depth + usize::from(byte == b'<') - usize::from(byte == b'>');
        depth == 0
    });
    Some(open + length? + 1)
}

/// The offset of the comma or the comment that ends the expression at `at`.
#[inline]
pub(super) fn expression_end(text: &[u8], mut at: usize) -> usize {
    loop {
        at = match text.get(at) {
            None | Some(b',' | b';') => return at,
            Some(b'^') => literal_end(text, at).unwrap_or(at + 1),
            _ => at + 1,
        };
    }
}

impl<A: Assembler> Expander<'_, A> {
    /// The text that `argument` passes.
    #[inline]
    pub(super) fn text_of<'l>(&mut self, line: &Line<'l>, argument: Argument) -> Flow<Cow<'l, [u8]>> {
        Ok(match argument {
            Argument::Text(span) => Cow::Borrowed(line.slice(span)),
            Argument::Value(span) => {
                Cow::Owned(self.assembler.value(line, span, "`\\`")?.number.to_string().into_bytes())
            }
        })
    }
}
