//! The tokens of an operand field.
//!
//! Tokens carry no values: those are read later, from the spans. Nor does lexing fail.
//! Malformed text becomes a token that no rule accepts, so that one place explains every mistake.

use logos::{Lexer, Logos};

use super::scanner::{delimited_end, quoted_end};

/// Which of the grammar's forms an operator's operands take.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum OperandSyntax {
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

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[logos(utf8 = false)]
pub(crate) enum Token {
    #[regex(r"([A-Za-z_$]|\.[A-Za-z0-9_$.])[A-Za-z0-9_$.]*")]
    Name,
    #[regex(r"[ \t\f]+")]
    Blanks,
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
    #[token(".")]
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
    /// Text between two copies of any delimiter. Only [`OperandSyntax::Pieces`] has it.
    Delimited,

    /// Starts with a digit, but is no number: `0x10`, `12AB`.
    #[regex(r"[0-9][A-Za-z0-9_$.]*", priority = 1)]
    BadNumber,
    #[regex(r"\^[E-KM-NP-WYZe-km-np-wyz]?")]
    BadRadix,
    Unclosed,
    Stray,

    // One of these comes first, for the syntax.
    List,
    Named,
    Words,
    Strings,
    Pieces,
    Floats,

    #[token(";")]
    Comment,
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

impl OperandSyntax {
    #[inline]
    pub(super) fn token(self) -> Token {
        match self {
            OperandSyntax::List => Token::List,
            OperandSyntax::Named => Token::Named,
            OperandSyntax::Words => Token::Words,
            OperandSyntax::Strings => Token::Strings,
            OperandSyntax::Pieces => Token::Pieces,
            OperandSyntax::Floats => Token::Floats,
        }
    }
}

impl Token {
    pub(super) fn ends_term(self) -> bool {
        use Token::{Characters, CloseBracket, Decimal, Dot, Name, Radix, Temporary};
        matches!(self, Name | Temporary | Decimal | Radix | Characters | Dot | CloseBracket)
    }
}
