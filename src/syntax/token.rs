//! The tokens of an operand field.
//!
//! Tokens carry no values: those are read later, from the spans. Nor does lexing fail.
//! Malformed text becomes a token that no rule accepts, so that one place explains every mistake.

use logos::{Lexer, Logos};

use super::outline::Extent;
use crate::source::Span;
use crate::source::text::{delimited_end, is_blank, quoted_end};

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
#[logos(subpattern name = r"([A-Za-z_$]|\.[A-Za-z0-9_$.])[A-Za-z0-9_$.]*")]
pub(crate) enum Token {
    #[regex(r"(?&name)")]
    Name,
    /// The commonest pair, read in one step. The grammar sees two tokens, and the span is the name's.
    #[regex(r"(?&name),")]
    NameAndComma,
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
#[inline(never)]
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
pub(super) struct Lexeme {
    pub(super) token: Token,
    pub(super) span: Span,
}

/// A token as the grammar sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Terminal(pub(super) Token, pub(super) Extent);

/// The tokens of one field, after the one for its shape.
#[derive(Default)]
pub(super) struct Tokens(Vec<Lexeme>);

impl Tokens {
    const KIND_BITS: u32 = 6;

    /// Takes in the tokens of `field`. The result is a signature of their kinds.
    #[inline(always)]
    pub(super) fn read(&mut self, line: &[u8], field: Span, shape: Shape) -> u64 {
        self.0.clear();
        self.0.push(Lexeme { token: shape.token(), span: Span { end: field.start, ..field } });
        let text = &line[..field.end()];
        if shape == Shape::Pieces {
            self.read_pieces(text, field.start())
        } else {
            self.read_with(text, field.start(), token_at)
        }
    }

    /// In a string directive, any character outside brackets is a delimiter.
    #[inline(never)]
    fn read_pieces(&mut self, text: &[u8], start: usize) -> u64 {
        let mut brackets = 0u32;
        self.read_with(text, start, |text, at| {
            if brackets == 0 && text[at].is_ascii_graphic() && !b"=<\"".contains(&text[at]) {
                return delimited_end(text, at)
                    .map_or((Token::Unclosed, text.len()), |end| (Token::Delimited, end));
            }
            brackets = brackets.saturating_sub((text[at] == b'>').into()) + u32::from(text[at] == b'<');
            token_at(text, at)
        })
    }

    #[inline(always)]
    fn read_with(
        &mut self,
        text: &[u8],
        mut at: usize,
        mut next: impl FnMut(&[u8], usize) -> (Token, usize),
    ) -> u64 {
        let mut signature = self.0[0].token as u64;
        loop {
            match text.get(at) {
                None | Some(b';') => return signature,
                Some(&byte) if is_blank(byte) => at += 1,
                Some(_) => {
                    let (token, end) = next(text, at);
                    let span = Span::new(at, end - usize::from(token == Token::NameAndComma));
                    self.0.push(Lexeme { token, span });
                    signature = signature.rotate_left(Tokens::KIND_BITS) ^ token as u64;
                    at = end + usize::from(text.get(end) == Some(&b' '));
                }
            }
        }
    }

    #[inline]
    pub(super) fn list(&self) -> &[Lexeme] {
        &self.0
    }

    pub(super) fn kinds(&self) -> impl Iterator<Item = Token> {
        self.0.iter().map(|lexeme| lexeme.token)
    }

    /// Whether these are `kinds`, given that the signatures agree. A short signature loses nothing.
    #[inline]
    pub(super) fn are(&self, kinds: &[Token]) -> bool {
        self.0.len() == kinds.len()
            && (kinds.len() <= (u64::BITS / Tokens::KIND_BITS) as usize
                || self.kinds().eq(kinds.iter().copied()))
    }

    /// What the grammar reads, and where each stands.
    pub(super) fn terminals(&self) -> impl Iterator<Item = (Terminal, Span)> {
        self.0.iter().zip(0..).flat_map(|(&Lexeme { token, span }, index)| {
            let terminal = |token, span| (Terminal(token, Extent::of_token(index)), span);
            let has_comma = token == Token::NameAndComma;
            let comma = has_comma.then(|| terminal(Token::Comma, Span::new(span.end(), span.end() + 1)));
            std::iter::once(terminal(if has_comma { Token::Name } else { token }, span)).chain(comma)
        })
    }

    /// How deeply brackets and unary operators nest.
    pub(super) fn depth(&self) -> usize {
        let (mut outer, mut depth, mut deepest, mut after_term) = (Vec::new(), 0, 0, false);
        for token in self.kinds() {
            match token {
                Token::OpenBracket => {
                    depth += 1;
                    outer.push(depth);
                }
                Token::Plus | Token::Minus | Token::Backslash | Token::Complement if !after_term => {
                    depth += 1
                }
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
}

/// The token that starts at `at`, and the offset after it.
#[inline(always)]
fn token_at(text: &[u8], at: usize) -> (Token, usize) {
    let mut lexer = Token::lexer(&text[at..]);
    let token = lexer.next().and_then(Result::ok).unwrap_or(Token::Stray);
    (token, at + lexer.span().end)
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
