//! Syntax errors, in the user's words.
//!
//! The parser says which token it stopped at and which it could have taken. Most mistakes have a
//! likely cause, usually a habit from C or from another assembler, and the message names that.

use bstr::ByteSlice;
use lalrpop_util::ParseError;

use super::outline::SyntaxError;
use super::token::{OperandSyntax, Token};
use super::tokens::{Terminal, Tokens};
use crate::diagnostics::{Code, Message, Outcome, messages};
use crate::names::word_length;
use crate::source::text::{is_end, skip_blanks};
use crate::source::{Line, Span};

#[cold]
pub(super) fn explain(line: &Line, tokens: &Tokens, syntax: OperandSyntax, error: SyntaxError) -> Message {
    let (found, expected) = match error {
        ParseError::UnrecognizedToken { token: ((), found, ()), expected } => (Some(found), expected),
        ParseError::ExtraToken { token: ((), found, ()) } => (Some(found), Vec::new()),
        ParseError::UnrecognizedEof { expected, .. } => (None, expected),
        ParseError::InvalidToken { .. } => (None, Vec::new()),
    };
    let (mut before, mut span) = (Vec::new(), Span::default());
    for terminal in tokens.terminals(syntax) {
        let at = tokens.span(terminal.1);
        if Some(terminal) == found {
            span = at;
            break;
        }
        before.push(terminal.0);
        span = Span { start: at.end, ..at };
    }
    let (found, before) = (found.map(|Terminal(token, _)| token), before.get(1..).unwrap_or_default());
    let failure = Failure { line, syntax, span, expected, before };
    found.and_then(|token| failure.likely_cause(token)).unwrap_or_else(|| failure.general(found.is_some()))
}

/// Where the parser gave up.
struct Failure<'a> {
    line: &'a Line<'a>,
    syntax: OperandSyntax,
    span: Span,
    expected: Vec<String>,
    before: &'a [Token],
}

impl Failure<'_> {
    fn follows(&self, token: Token) -> bool {
        self.before.last() == Some(&token)
    }

    fn unclosed(&self, open: Token, close: Token) -> bool {
        let count = |wanted| self.before.iter().filter(|&&token| token == wanted).count();
        count(open) > count(close)
    }

    fn likely_cause(&self, token: Token) -> Option<Message> {
        let (span, text) = (self.span, self.line.slice(self.span));
        let quoted = self.line.quote(span);
        let after_term = self.before.last().is_some_and(|token| token.ends_term());
        Some(match token {
            Token::Stray if text == b"=" && self.before.ends_with(&[Token::Comma, Token::Name]) => {
                messages::second_assignment(span)
            }
            Token::Unclosed if self.syntax == OperandSyntax::Pieces && text[0].is_ascii_alphabetic() => {
                let word = Span::new(span.start(), span.start() + word_length(text));
                messages::name_for_text(word, self.line.quote(word))
            }
            Token::BadNumber | Token::Name
                if self.syntax == OperandSyntax::Floats
                    && matches!(text, [b'0'..=b'9', .., b'E' | b'e'] | [b'E' | b'e']) =>
            {
                messages::bad_exponent(span, quoted)
            }
            Token::OpenParenthesis
                if self.before.ends_with(&[Token::Comma, Token::Minus]) || self.before == [Token::Minus] =>
            {
                match self.line.text[span.end() + word_length(&self.line.text[span.end()..])..] {
                    [b')', ..] if !self.line.text[span.end()].is_ascii_digit() => {
                        messages::no_such_addressing(span)
                    }
                    _ => messages::parentheses_do_not_group(span),
                }
            }
            Token::Stray => stray_text(self.line, span.start()),
            Token::Unclosed if text[0] == b'"' => messages::unclosed_quote(span),
            Token::Unclosed if text[0] == b'^' && self.syntax != OperandSyntax::Pieces => {
                messages::unclosed_characters(span)
            }
            Token::Unclosed if text[0] == b',' => {
                messages::comma_between_pieces(Span { end: span.start + 1, ..span })
            }
            Token::Unclosed => messages::unclosed_delimiter(span, char::from(text[0])),
            _ if self.follows(Token::Slash) && matches!(token, Token::Slash | Token::Star) => {
                messages::foreign_comment(Span { start: span.start - 1, ..span })
            }
            _ if self.syntax == OperandSyntax::Floats => messages::bad_float(span, quoted),
            Token::BadNumber => match text {
                [b'0', radix @ (b'x' | b'X' | b'b' | b'B' | b'o' | b'O'), ..] => {
                    messages::c_radix(span, &quoted, radix.to_ascii_uppercase() as char, &quoted[2..])
                }
                _ => messages::bad_number(span, quoted),
            },
            Token::BadRadix => messages::unknown_radix(span, quoted),
            Token::Float => messages::float_in_expression(span, quoted),
            Token::Temporary if matches!(self.syntax, OperandSyntax::Words | OperandSyntax::Named) => {
                messages::temporary_label_misplaced(span)
            }
            _ if self.syntax != OperandSyntax::List && self.before.is_empty() => return None,
            Token::Comma if self.before.ends_with(&[Token::OpenParenthesis, Token::Name]) => {
                messages::no_such_addressing(span)
            }
            Token::Plus
                if self.follows(Token::CloseParenthesis)
                    && matches!(self.line.slice(self.line.code_from(span.end())), [] | [b',', ..]) =>
            {
                messages::no_such_addressing(span)
            }
            Token::OpenParenthesis if !self.follows(Token::CloseParenthesis) => {
                messages::parentheses_do_not_group(span)
            }
            _ if self.unclosed(Token::OpenParenthesis, Token::CloseParenthesis)
                && token != Token::CloseParenthesis =>
            {
                messages::parentheses_do_not_group(span)
            }
            Token::OpenBracket if after_term && self.line.text[span.end()..].starts_with(b"<") => {
                messages::c_shift(span)
            }
            Token::CloseBracket if after_term && self.line.text[span.end()..].starts_with(b">") => {
                messages::c_shift(span)
            }
            _ if self.follows(Token::CloseParenthesis)
                && self.before.len() >= 3
                && !token.ends_term()
                && token != Token::Hash =>
            {
                messages::parentheses_do_not_group(span)
            }
            _ => return None,
        })
    }

    fn general(&self, has_token: bool) -> Message {
        let can_take =
            |terminal: &str| self.expected.iter().any(|expected| expected.trim_matches('"') == terminal);
        let found = if has_token {
            format!("`{}`", self.line.quote(self.span))
        } else {
            "the end of the statement".into()
        };
        let wanted = match self.syntax {
            OperandSyntax::Floats => "a floating constant",
            OperandSyntax::Pieces if can_take("delimited") => "a string",
            OperandSyntax::Strings if !can_take(",") => "a quoted string",
            _ if can_take("radix") => {
                return messages::expected(self.span, "an expression", found).coded(Code::INVEXP);
            }
            _ if can_take("name") && !can_take(",") => "a name",
            _ if self.unclosed(Token::OpenParenthesis, Token::CloseParenthesis) => "`)`",
            _ if self.unclosed(Token::OpenBracket, Token::CloseBracket) => "an operator or `>`",
            _ => return messages::text_after_operand(self.span, found),
        };
        messages::expected(self.span, wanted, found)
    }
}

/// Checks that the statement has nothing more from `at` on.
#[inline]
pub(crate) fn expect_end(line: &Line, at: usize) -> Outcome<()> {
    let at = skip_blanks(line.text, at);
    if is_end(line.text, at) { Ok(()) } else { Err(messages::text_after_statement(line.code_from(at))) }
}

/// The name that must stand next, as `what`.
pub(crate) fn expect_name(line: &Line, at: usize, what: &str) -> Outcome<Span> {
    let start = skip_blanks(line.text, at);
    let span = Span::new(start, start + word_length(&line.text[start..]));
    if span.is_empty() || line.text[start].is_ascii_digit() {
        Err(expected(line, start, what))
    } else {
        Ok(span)
    }
}

/// The error for finding something other than `what` at `at`.
#[cold]
pub(crate) fn expected(line: &Line, at: usize, what: &str) -> Message {
    let rest = line.code_from(at);
    let word =
        Span::new(rest.start(), rest.start() + word_length(line.slice(rest)).max(1).min(rest.range().len()));
    match line.slice(word) {
        [] => messages::expected(word, what, "the end of the statement"),
        [first, ..] if !first.is_ascii_graphic() => stray_text(line, word.start()),
        _ => messages::expected(word, what, format!("`{}`", line.quote(word))),
    }
}

/// Explains a character that has no meaning at `at`.
#[cold]
pub(crate) fn stray_text(line: &Line, at: usize) -> Message {
    let rest = &line.text[at..];
    let (character, length) = match bstr::decode_utf8(rest) {
        (Some(character), length) => (character, length),
        (None, _) => (rest.first().map_or(' ', |&byte| byte.into()), rest.len().min(1)),
    };
    let span = Span::new(at, at + length);
    let word = Span::new(at, at + length + word_length(&rest[length..]));
    let code_point = format!("U+{:04X}", u32::from(character));
    match character {
        // The second set is how Windows-1252 has them.
        '\u{2018}'..='\u{201F}' | '\u{91}'..='\u{94}' => messages::typographic_quote(span),
        '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{96}' | '\u{97}' => messages::typographic_dash(span),
        '\u{A0}' | '\u{2000}'..='\u{200B}' | '\u{202F}' | '\u{FEFF}' => {
            messages::unusual_space(span, code_point)
        }
        '%' if rest.get(1).is_some_and(|next| next.is_ascii_digit() || *next == b' ') => {
            messages::no_remainder(span)
        }
        '[' | ']' => messages::square_bracket(span),
        '#' if ["include", "define", "if", "ifdef", "ifndef", "endif"].contains(&&line.quote(word)[1..]) => {
            messages::c_preprocessor(word)
        }
        '%' if word.range().len() > 1 => messages::unknown_lexical(word, line.quote(word)),
        '0'..='9' => messages::statement_starts_with_digit(word, line.quote(word)),
        _ if rest.starts_with_str("//") || rest.starts_with_str("/*") || character == '#' => {
            messages::foreign_comment(span)
        }
        '|' => messages::c_operator(span, '|', "!"),
        '~' => messages::c_operator(span, '~', "^C"),
        '\'' => messages::apostrophe(span),
        _ if character.is_ascii_graphic() => messages::unexpected_character(span, character),
        _ => messages::unprintable_character(span, code_point),
    }
}
