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
#[repr(u32)] // With no padding in a lexeme, the parser moves them about much faster.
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

/// A token, and where it stands in its line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexeme(pub(crate) Token, pub(crate) Span);

/// Puts in `tokens` the one for `shape`, and then those of `field`.
#[inline]
pub(super) fn tokenize(line: &[u8], field: Span, shape: Shape, tokens: &mut Vec<Lexeme>) {
    let mut lexer = Token::lexer(&line[..field.end()]);
    lexer.bump(field.start());
    tokens.clear();
    tokens.push(Lexeme(shape.token(), Span { end: field.start, ..field }));
    // In a string directive, any character outside brackets is a delimiter.
    let (has_pieces, mut brackets) = (shape == Shape::Pieces, 0u32);
    loop {
        if has_pieces {
            match tokens.last() {
                Some(Lexeme(Token::OpenBracket, _)) => brackets += 1,
                Some(Lexeme(Token::CloseBracket, _)) => brackets = brackets.saturating_sub(1),
                _ => {}
            }
            if brackets == 0 {
                tokens.extend(std::iter::from_fn(|| delimited_piece(&mut lexer)));
            }
        }
        match lexer.next() {
            None | Some(Ok(Token::Comment)) => return,
            Some(token) => tokens
                .push(Lexeme(token.unwrap_or(Token::Stray), Span::new(lexer.span().start, lexer.span().end))),
        }
    }
}

#[cold]
fn delimited_piece(lexer: &mut Lexer<Token>) -> Option<Lexeme> {
    let (text, at) = (lexer.source(), lexer.span().end);
    let start = skip_blanks(text, at);
    text.get(start).filter(|byte| byte.is_ascii_graphic() && !b"=;<\"".contains(byte))?;
    let end = delimited_end(text, start);
    lexer.bump(end.unwrap_or(text.len()) - at);
    Some(Lexeme(
        if end.is_some() { Token::Delimited } else { Token::Unclosed },
        Span::new(start, lexer.span().end),
    ))
}

/// How deeply brackets and unary operators nest.
pub(super) fn depth(tokens: &[Lexeme]) -> usize {
    let (mut outer, mut depth, mut deepest, mut after_term) = (Vec::new(), 0, 0, false);
    for &Lexeme(token, _) in tokens {
        match token {
            Token::OpenBracket => {
                depth += 1;
                outer.push(depth);
            }
            Token::Plus | Token::Minus | Token::Backslash | Token::Complement if !after_term => depth += 1,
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
