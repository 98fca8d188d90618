//! The tokens of an operand field.
//!
//! Tokens carry no values: the grammar's actions read those from the spans. Nor does lexing fail.
//! Malformed text becomes a token that no rule accepts, so that one place explains every mistake.

use logos::{Lexer, Logos};

use crate::source::Span;
use crate::source::text::{delimited_end, quoted_end, skip_blanks};

/// Which of the grammar's forms an operator's operands take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// Qualifiers, then expressions, addresses and strings with commas between them.
    List,
    /// A name, then such a list.
    Named,
    /// Names, with commas or blanks between them.
    Words,
    /// Quoted literals.
    Strings,
    /// The pieces of one string.
    Pieces,
    Floats,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(utf8 = false)]
#[logos(skip r"[ \t\f]+")]
pub(crate) enum Token {
    #[regex(r"[A-Za-z_$.][A-Za-z0-9_$.]*")]
    Name,
    #[regex(r"[0-9]+\$", priority = 5)]
    Temporary,
    #[regex(r"[0-9]+", priority = 5)]
    Decimal,
    #[regex(r"[0-9]+(\.[0-9]*([Ee][+-]?[0-9]+)?|[Ee][+-]?[0-9]+)", priority = 5)]
    Float,
    #[regex(r"\^[BbOoDdXx][A-Za-z0-9]*")]
    Radix,
    /// `^A/text/`.
    #[regex(r"\^[Aa]", |lexer| close(lexer, delimited_end, 0, Token::Characters))]
    Characters,
    #[token("\"", |lexer| close(lexer, quoted_end, 1, Token::Quoted))]
    Quoted,
    #[regex(r"\^[Cc]")]
    Complement,
    #[regex(r"\^[Ll]")]
    Length,
    #[token(".", priority = 5)]
    Dot,
    #[token(",")]
    Comma,
    #[token("#")]
    Hash,
    #[token("(")]
    OpenParenthesis,
    #[token(")")]
    CloseParenthesis,
    #[token("<")]
    OpenBracket,
    #[token(">")]
    CloseBracket,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("&")]
    Ampersand,
    #[token("!")]
    Exclamation,
    #[token("\\")]
    Backslash,
    #[token("@")]
    AtSign,
    #[token(";")]
    Comment,
    /// Text between two copies of any delimiter. Only [`Shape::Pieces`] has it.
    Delimited,

    /// Starts with a digit, but is no number: `0x10`, `12AB`.
    #[regex(r"[0-9][A-Za-z0-9_$.]*", priority = 1)]
    BadNumber,
    #[regex(r"\^[E-KM-NP-WYZe-km-np-wyz]?")]
    BadRadix,
    Unclosed,
    Stray,

    // One of these comes first, for the shape.
    List,
    Named,
    Words,
    Strings,
    Pieces,
    Floats,
}

/// Runs the token on to its closing delimiter. The opening one is `behind` bytes from where the lexer stands.
fn close(
    lexer: &mut Lexer<Token>,
    end_of: fn(&[u8], usize) -> Option<usize>,
    behind: usize,
    token: Token,
) -> Token {
    let (text, at) = (lexer.source(), lexer.span().end);
    let end = end_of(text, at - behind);
    lexer.bump(end.unwrap_or(text.len()) - at);
    if end.is_some() { token } else { Token::Unclosed }
}

/// The tokens of a field, with their offsets in the line, as the parser takes them.
pub(super) struct Tokens<'a> {
    lexer: Lexer<'a, Token>,
    state: State,
}

#[derive(Clone, Copy)]
enum State {
    Start(Shape),
    Ordinary,
    /// In a string directive, this many brackets deep. Outside them any character is a delimiter.
    Pieces(u32),
}

impl<'a> Tokens<'a> {
    #[inline]
    pub(super) fn new(line: &'a [u8], field: Span, shape: Shape) -> Tokens<'a> {
        let mut lexer = Token::lexer(&line[..field.end()]);
        lexer.bump(field.start());
        Tokens { lexer, state: State::Start(shape) }
    }

    /// How deeply brackets and unary operators nest.
    pub(super) fn depth(self) -> usize {
        let (mut outer, mut depth, mut deepest, mut after_term) = (Vec::new(), 0, 0, false);
        for (_, token, _) in self {
            let is_unary = matches!(token, Token::Plus | Token::Minus | Token::Backslash | Token::Complement)
                && !after_term;
            match token {
                Token::OpenBracket => {
                    depth += 1;
                    outer.push(depth);
                }
                _ if is_unary => depth += 1,
                _ => {
                    if token == Token::CloseBracket {
                        outer.pop();
                    }
                    depth = outer.last().copied().unwrap_or(0);
                }
            }
            after_term = token.ends_term();
            deepest = deepest.max(depth);
        }
        deepest
    }

    #[inline(always)]
    fn ordinary(&mut self) -> Option<(u32, Token, u32)> {
        let token = self.lexer.next()?.unwrap_or(Token::Stray);
        let span = self.lexer.span();
        (token != Token::Comment).then_some((span.start as u32, token, span.end as u32))
    }

    #[cold]
    fn piece(&mut self, brackets: u32) -> Option<(u32, Token, u32)> {
        let (text, at) = (self.lexer.source(), self.lexer.span().end);
        let start = skip_blanks(text, at);
        if brackets == 0
            && text.get(start).is_some_and(|byte| byte.is_ascii_graphic() && !b"=;<\"".contains(byte))
        {
            let end = delimited_end(text, start);
            self.lexer.bump(end.unwrap_or(text.len()) - at);
            let token = if end.is_some() { Token::Delimited } else { Token::Unclosed };
            return Some((start as u32, token, self.lexer.span().end as u32));
        }
        let next = self.ordinary()?;
        match next.1 {
            Token::OpenBracket => self.state = State::Pieces(brackets + 1),
            Token::CloseBracket => self.state = State::Pieces(brackets.saturating_sub(1)),
            _ => {}
        }
        Some(next)
    }
}

impl Iterator for Tokens<'_> {
    type Item = (u32, Token, u32);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        match self.state {
            State::Ordinary => self.ordinary(),
            State::Pieces(brackets) => self.piece(brackets),
            State::Start(shape) => {
                self.state = if shape == Shape::Pieces { State::Pieces(0) } else { State::Ordinary };
                let at = self.lexer.span().end as u32;
                Some((at, shape.token(), at))
            }
        }
    }
}

impl Shape {
    #[inline]
    fn token(self) -> Token {
        match self {
            Shape::List => Token::List,
            Shape::Named => Token::Named,
            Shape::Words => Token::Words,
            Shape::Strings => Token::Strings,
            Shape::Pieces => Token::Pieces,
            Shape::Floats => Token::Floats,
        }
    }
}

impl Token {
    pub(super) fn ends_term(self) -> bool {
        use Token::{Characters, CloseBracket, Decimal, Dot, Name, Radix, Temporary};
        matches!(self, Name | Temporary | Decimal | Radix | Characters | Dot | CloseBracket)
    }
}
