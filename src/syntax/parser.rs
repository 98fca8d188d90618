//! From an operand field to its tree: tokens, then the grammar's outline of them, then their values.

use super::literals::Literals;
use super::outline::Outline;
use super::token::{Shape, Token};
use super::tokens::Tokens;
use super::tree::Tree;
use super::{errors, operands};
use crate::diagnostics::Outcome;
use crate::limits::Limit;
use crate::session::Session;
use crate::source::{Line, Span};

const SLOTS: usize = 1024;
/// The outlines of longer fields share one slot, so that what is kept stays small.
const MOST_TOKENS_KEPT: usize = 128;

pub(crate) struct Parser {
    tokens: Tokens,
    /// The outlines last drawn, by the signatures of their tokens.
    outlines: Box<[Option<Box<Kept>>; SLOTS]>,
}

struct Kept {
    signature: u64,
    kinds: Box<[Token]>,
    outline: Outline,
}

impl Default for Parser {
    fn default() -> Parser {
        Parser { tokens: Tokens::default(), outlines: Box::new([const { None }; SLOTS]) }
    }
}

impl Parser {
    /// Parses `field`, a part of `line`.
    #[inline(never)]
    pub(crate) fn parse(
        &mut self,
        session: &Session,
        line: &Line,
        field: Span,
        shape: Shape,
    ) -> Outcome<&Tree> {
        let signature = self.tokens.read(line.text, field, shape);
        let tokens = &self.tokens;
        let hash = signature.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - SLOTS.ilog2());
        let slot = &mut self.outlines[if tokens.len() > MOST_TOKENS_KEPT { 0 } else { hash as usize }];
        let is_kept =
            slot.as_ref().is_some_and(|kept| kept.signature == signature && tokens.are(&kept.kinds));
        let kept = match (slot, is_kept) {
            (Some(kept), true) => kept,
            (slot, _) => {
                let outline = run_grammar(session, line, field, shape, tokens)?;
                slot.insert(Box::new(Kept { signature, kinds: tokens.kinds().collect(), outline }))
            }
        };
        kept.outline.fill(tokens, Literals { session, line })
    }
}

#[inline(never)]
fn run_grammar(
    session: &Session,
    line: &Line,
    field: Span,
    shape: Shape,
    tokens: &Tokens,
) -> Outcome<Outline> {
    session.within(Limit::BRACKET_DEPTH, tokens.depth(), field)?;
    let mut outline = Outline::default();
    match operands::FieldParser::new().parse(&mut outline, tokens.terminals()) {
        Ok(()) => Ok(outline),
        Err(error) => Err(errors::explain(line, tokens, shape, error)),
    }
}
