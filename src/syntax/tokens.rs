//! The tokens of one operand field, and the view of them that the grammar gets.

use std::iter::once;

use logos::{Lexer, Logos};

use super::scanner::{Mode, Scanner, UnitKind};
use super::token::{OperandSyntax, Token};
use crate::source::Span;
use crate::source::text::skip_blanks;

/// A stretch of a field, in terms that hold for any field with the same kinds of token: each end is the
/// index of an [edge](Tokens::edges).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Extent {
    pub(super) start: u32,
    pub(super) end: u32,
}

impl Extent {
    pub(super) fn to(self, last: Extent) -> Extent {
        Extent { start: self.start, end: last.end }
    }
}

/// A token as the grammar sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Terminal(pub(super) Token, pub(super) Extent);

#[derive(Default)]
pub(super) struct Tokens {
    pub(super) kinds: Vec<Token>,
    /// Where each token starts and ends, and last where the code ends.
    edges: Vec<u32>,
}

impl Tokens {
    /// Replaces these tokens with those of `field`, a part of `line`.
    pub(super) fn read(&mut self, line: &[u8], field: Span, syntax: OperandSyntax) {
        let text = &line[..field.end()];
        let mut lexer = Token::lexer(text);
        lexer.bump(field.start());
        let mut pieces = (syntax == OperandSyntax::Pieces)
            .then(|| Scanner::operands(text, skip_blanks(text, field.start()), Mode::Pieces));
        self.kinds.clear();
        self.edges.clear();
        loop {
            let start = lexer.span().end as u32;
            let delimited = pieces.as_mut().and_then(|units| delimited_piece(&mut lexer, units));
            match delimited.or_else(|| Some(lexer.next()?.unwrap_or(Token::Stray))) {
                None | Some(Token::Comment) => break self.edges.push(start),
                Some(Token::Blanks) => {}
                Some(kind) => {
                    self.kinds.push(kind);
                    self.edges.extend([start, lexer.span().end as u32]);
                }
            }
        }
    }

    #[inline]
    pub(super) fn span(&self, extent: Extent) -> Span {
        Span { start: self.edges[extent.start as usize], end: self.edges[extent.end as usize] }
    }

    /// What the grammar reads: a token for the syntax, and then these.
    pub(super) fn terminals(&self, syntax: OperandSyntax) -> impl Iterator<Item = Terminal> {
        let terminal =
            |(&kind, index): (&Token, u32)| Terminal(kind, Extent { start: 2 * index, end: 2 * index + 1 });
        once(Terminal(syntax.token(), Extent::default())).chain(self.kinds.iter().zip(0..).map(terminal))
    }

    /// How deeply brackets and unary operators nest.
    pub(super) fn depth(&self) -> usize {
        let (mut outer, mut depth, mut deepest, mut after_term) = (Vec::new(), 0, 0, false);
        for &token in &self.kinds {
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

/// In a string directive, any character outside brackets is a delimiter. The scanner knows where.
fn delimited_piece(lexer: &mut Lexer<Token>, units: &mut Scanner) -> Option<Token> {
    let at = lexer.span().end;
    while units.offset() < at {
        units.next();
    }
    let is_outside =
        units.offset() == at && !units.context().wants_number() && lexer.source().get(at) != Some(&b'"');
    let unit = units.clone().next().filter(|_| is_outside)?;
    let token = match unit.kind {
        UnitKind::String => Token::Delimited,
        UnitKind::Unclosed => Token::Unclosed,
        _ => return None,
    };
    lexer.bump(unit.span.range().len());
    Some(token)
}
