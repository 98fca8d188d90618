//! The tokens of one operand field, and the view of them that the grammar gets.

use logos::{Lexer, Logos};

use super::scanner::{BuiltIn, Context, Mode, Scanner, UnitKind};
use super::token::{OperandSyntax, Token};
use crate::source::Span;
use crate::source::text::skip_blanks;

const KIND_BITS: u32 = 6;

/// A token, and the offset after it. It starts where the one before it ends.
#[derive(Clone, Copy)]
pub(super) struct Lexeme {
    token: Token,
    end: u32,
}

/// A place in a field, in terms that hold for any field with the same kinds of token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Mark {
    /// The index of a token.
    token: u32,
    /// How far the place is from that token's end.
    shift: i32,
}

/// From one such place to another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Extent {
    pub(super) start: Mark,
    pub(super) end: Mark,
}

impl Extent {
    pub(super) fn to(self, last: Extent) -> Extent {
        Extent { start: self.start, end: last.end }
    }
}

/// A token as the grammar sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Terminal(pub(super) Token, pub(super) Extent);

/// The tokens of one field, after the one for its syntax.
#[derive(Clone, Copy)]
pub(crate) struct Tokens<'a> {
    pub(super) lexemes: &'a [Lexeme],
    /// A digest of their kinds.
    pub(super) signature: u64,
}

/// Appends the tokens of `field` to `out`, and returns their signature.
#[inline(always)]
pub(super) fn tokenize(line: &[u8], field: Span, syntax: OperandSyntax, out: &mut Vec<Lexeme>) -> u64 {
    let text = &line[..field.end()];
    let mut lexer = Token::lexer(text);
    lexer.bump(skip_blanks(text, field.start()));
    if syntax == OperandSyntax::Pieces {
        tokenize_pieces(lexer, out)
    } else {
        collect(lexer, syntax, out, Lexer::next)
    }
}

/// In a string directive, any character outside brackets is a delimiter. The scanner knows where.
#[inline(never)]
fn tokenize_pieces(lexer: Lexer<Token>, out: &mut Vec<Lexeme>) -> u64 {
    let text = lexer.source();
    let mut units = Scanner::resume(text, lexer.span().end, Context::new(Mode::Pieces), &BuiltIn);
    collect(lexer, OperandSyntax::Pieces, out, |lexer| {
        let at = lexer.span().end;
        while units.offset() < at {
            units.next();
        }
        let is_outside =
            units.offset() == at && !units.context().wants_number() && text.get(at) != Some(&b'"');
        let token = match units.clone().next().filter(|_| is_outside) {
            Some(unit) if unit.kind == UnitKind::String => Some((Token::Delimited, unit.span)),
            Some(unit) if unit.kind == UnitKind::Unclosed => Some((Token::Unclosed, unit.span)),
            _ => None,
        };
        token
            .inspect(|(_, span)| lexer.bump(span.range().len()))
            .map(|(token, _)| Ok(token))
            .or_else(|| lexer.next())
    })
}

#[inline(always)]
fn collect<'t>(
    mut lexer: Lexer<'t, Token>,
    syntax: OperandSyntax,
    out: &mut Vec<Lexeme>,
    mut next: impl FnMut(&mut Lexer<'t, Token>) -> Option<Result<Token, ()>>,
) -> u64 {
    let (mut token, mut signature) = (syntax.token(), 0u64);
    loop {
        out.push(Lexeme { token, end: lexer.span().end as u32 });
        signature = signature.rotate_left(KIND_BITS) ^ token as u64;
        token = match next(&mut lexer) {
            None | Some(Ok(Token::Comment)) => return signature,
            Some(token) => token.unwrap_or(Token::Stray),
        };
    }
}

/// Where the names among `lexemes` stand.
#[inline]
pub(super) fn names(lexemes: &[Lexeme]) -> impl Iterator<Item = Span> {
    lexemes.windows(2).filter_map(|pair| {
        let after = [Token::Name, Token::NameComma, Token::NameCommaSpace]
            .iter()
            .position(|&token| token == pair[1].token)?;
        Some(Span { start: pair[0].end, end: pair[1].end - after as u32 })
    })
}

impl Tokens<'_> {
    #[inline]
    pub(super) fn len(self) -> usize {
        self.lexemes.len()
    }

    #[inline(always)]
    pub(super) fn span(self, extent: Extent) -> Span {
        let offset = |mark: Mark| self.lexemes[mark.token as usize].end.wrapping_add_signed(mark.shift);
        Span { start: offset(extent.start), end: offset(extent.end) }
    }

    pub(super) fn kinds(self) -> impl Iterator<Item = Token> {
        self.lexemes.iter().map(|lexeme| lexeme.token)
    }

    /// Whether these are `kinds`, given that the signatures agree. A short signature loses nothing.
    #[inline]
    pub(super) fn are(self, kinds: &[Token]) -> bool {
        self.len() == kinds.len()
            && (kinds.len() <= (u64::BITS / KIND_BITS) as usize || self.kinds().eq(kinds.iter().copied()))
    }

    /// What the grammar reads.
    pub(super) fn terminals(self) -> impl Iterator<Item = Terminal> {
        self.kinds().zip(0u32..).flat_map(|(kind, token)| {
            let (start, end) = (Mark { token: token.saturating_sub(1), shift: 0 }, Mark { token, shift: 0 });
            let terminal = |kind, start, end| Some(Terminal(kind, Extent { start, end }));
            let name_and_comma = |length: i32| {
                let comma = Mark { token, shift: -length };
                [
                    terminal(Token::Name, start, comma),
                    terminal(Token::Comma, comma, Mark { token, shift: 1 - length }),
                ]
            };
            let terminals = match kind {
                Token::Blanks => [None, None],
                Token::NameComma => name_and_comma(1),
                Token::NameCommaSpace => name_and_comma(2),
                Token::Comma => [terminal(kind, start, Mark { shift: 1, ..start }), None],
                _ => [terminal(kind, start, end), None],
            };
            terminals.into_iter().flatten()
        })
    }

    /// How deeply brackets and unary operators nest.
    pub(super) fn depth(self) -> usize {
        let (mut outer, mut depth, mut deepest, mut after_term) = (Vec::new(), 0, 0, false);
        for Terminal(token, _) in self.terminals() {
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
