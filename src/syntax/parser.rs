//! From an operand field to its tree: tokens, then the grammar's outline of them, then their values.

use super::lexed::Lexed;
use super::literals::Literals;
use super::outline::{Outline, SyntaxError};
use super::token::{OperandSyntax, Token};
use super::tokens::{Lexeme, Tokens, tokenize};
use super::tree::Tree;
use super::{errors, operands};
use crate::diagnostics::{Message, Outcome};
use crate::limits::Limit;
use crate::session::Session;
use crate::source::{Line, Span};

const SLOTS: usize = 1024;
/// The outlines of longer fields share one slot, so that what is kept stays small.
const MOST_TOKENS_KEPT: usize = 512;
/// What running the grammar costs, in units of expansion.
const GRAMMAR_COST: usize = 200;
const TOKEN_COST: usize = 20;
/// A field of more tokens than this may be dense with work, and pays for each of them.
const FREE_TOKENS: usize = 16;

/// The part of a line that holds operands.
#[derive(Clone, Copy)]
pub(crate) struct OperandField<'a> {
    pub(crate) span: Span,
    /// Its line, if that has been tokenized already.
    pub(crate) lexed: Option<Lexed<'a>>,
}

impl From<Span> for OperandField<'_> {
    #[inline]
    fn from(span: Span) -> Self {
        OperandField { span, lexed: None }
    }
}

impl<'a> OperandField<'a> {
    #[inline]
    fn tokens(self, line: &Line, syntax: OperandSyntax, lexemes: &'a mut Vec<Lexeme>) -> Tokens<'a> {
        match self.lexed.and_then(Lexed::tokens) {
            Some(tokens) if syntax == OperandSyntax::List => tokens,
            _ => tokenize_anew(line, self.span, syntax, lexemes),
        }
    }
}

#[derive(Default)]
pub(crate) struct Parser {
    lexemes: Vec<Lexeme>,
    outlines: Outlines,
    /// That of the last field, if it had mistakes and was parsed around them.
    recovered: Outline,
}

/// The outlines last made, by the signatures of their tokens.
struct Outlines(Box<[Option<Box<Kept>>; SLOTS]>);

struct Kept {
    signature: u64,
    kinds: Box<[Token]>,
    outline: Outline,
}

impl Default for Outlines {
    fn default() -> Outlines {
        Outlines(Box::new([const { None }; SLOTS]))
    }
}

impl Parser {
    /// Parses `field`, a part of `line`.
    #[inline(always)]
    pub(crate) fn parse(
        &mut self,
        session: &Session,
        line: &Line,
        field: OperandField,
        syntax: OperandSyntax,
    ) -> Outcome<&Tree> {
        let tokens = field.tokens(line, syntax, &mut self.lexemes);
        self.outlines.fill(session, line, field.span, syntax, tokens).map(|outline| outline.tree())
    }

    /// The same, but after a mistake the tree still has every operand, with [`Form::Error`](super::Form::Error)
    /// for the wrong ones. The first mistake is reported.
    #[inline]
    pub(crate) fn parse_recovering(
        &mut self,
        session: &Session,
        line: &Line,
        field: OperandField,
        syntax: OperandSyntax,
    ) -> Outcome<&Tree> {
        let tokens = field.tokens(line, syntax, &mut self.lexemes);
        match self.outlines.fill(session, line, field.span, syntax, tokens) {
            Ok(outline) => Ok(outline.tree()),
            Err(message) => {
                session.report(line, message);
                let mut outline = run_grammar(session, line, field.span, tokens)
                    .ok()
                    .and_then(Result::ok)
                    .ok_or(Message::FOLLOW_ON)?;
                outline.fill(tokens, Literals { session, line }, |_| Ok(()))?;
                self.recovered = outline;
                Ok(self.recovered.tree())
            }
        }
    }
}

#[inline(never)]
fn tokenize_anew<'t>(
    line: &Line,
    field: Span,
    syntax: OperandSyntax,
    lexemes: &'t mut Vec<Lexeme>,
) -> Tokens<'t> {
    lexemes.clear();
    Tokens { signature: tokenize(line.text, field, syntax, lexemes), lexemes }
}

impl Outlines {
    #[inline(never)]
    fn fill(
        &mut self,
        session: &Session,
        line: &Line,
        field: Span,
        syntax: OperandSyntax,
        tokens: Tokens,
    ) -> Outcome<&Outline> {
        if tokens.len() > FREE_TOKENS {
            session.charge(line, 3 * tokens.len());
        }
        let signature = tokens.signature;
        let hash = signature.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - SLOTS.ilog2());
        let slot = &mut self.0[if tokens.len() > MOST_TOKENS_KEPT { 0 } else { hash as usize }];
        let is_kept =
            slot.as_ref().is_some_and(|kept| kept.signature == signature && tokens.are(&kept.kinds));
        let kept = match (slot, is_kept) {
            (Some(kept), true) => kept,
            (slot, _) => {
                *slot = None;
                let outline = run_grammar(session, line, field, tokens)?
                    .and_then(|mut outline| outline.first_error.take().map_or(Ok(outline), Err))
                    .map_err(|error| errors::explain(line, tokens, syntax, error))?;
                slot.insert(Box::new(Kept { signature, kinds: tokens.kinds().collect(), outline }))
            }
        };
        kept.outline.fill(tokens, Literals { session, line }, Err)?;
        Ok(&kept.outline)
    }
}

/// The outer error is a limit's. The inner one is a mistake that the grammar could not recover from.
#[inline(never)]
fn run_grammar(
    session: &Session,
    line: &Line,
    field: Span,
    tokens: Tokens,
) -> Outcome<Result<Outline, SyntaxError>> {
    session.within(Limit::BRACKET_DEPTH, tokens.depth(), field)?;
    session.charge(line, GRAMMAR_COST + TOKEN_COST * tokens.len());
    let mut outline = Outline::default();
    Ok(match operands::FieldParser::new().parse(&mut outline, tokens.terminals()) {
        Ok(()) => Ok(outline),
        Err(error) => Err(outline.first_error.unwrap_or(error)),
    })
}
