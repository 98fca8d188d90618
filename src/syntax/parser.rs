//! From an operand field to its tree: tokens, the grammar's outline of them, a template, and then its values.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;

use super::literals::Literals;
use super::outline::{Outline, SyntaxError};
use super::template::Template;
use super::token::{OperandSyntax, Token};
use super::tokens::Tokens;
use super::tree::Tree;
use super::{errors, operands};
use crate::diagnostics::{Message, Outcome};
use crate::limits::Limit;
use crate::session::Session;
use crate::source::{Line, PerPattern, Span};

const SLOTS: usize = 1024;
/// The outlines of longer fields share one slot, so that what is kept stays small.
const MOST_TOKENS_KEPT: usize = 512;
/// What running the grammar costs, in units of expansion.
const GRAMMAR_COST: usize = 200;
const TOKEN_COST: usize = 20;
/// A field of more tokens than this may be dense with work, and pays for each of them.
const FREE_TOKENS: usize = 16;

#[derive(Default)]
pub(crate) struct Parser {
    templates: Templates,
    /// That of the last field, if it had mistakes and was parsed around them.
    recovered: Template,
}

/// The templates of patterns, and what a new one is made from.
#[derive(Default)]
struct Templates {
    kept: PerPattern<Template>,
    tokens: Tokens,
    outlines: Outlines,
}

/// The outlines last made, by the kinds of their tokens.
struct Outlines(Box<[Option<Box<Kept>>; SLOTS]>);

struct Kept {
    syntax: OperandSyntax,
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
    #[inline(never)]
    pub(crate) fn parse(
        &mut self,
        session: &Session,
        line: &Line,
        field: Span,
        syntax: OperandSyntax,
    ) -> Outcome<&Tree> {
        self.parse_inline(session, line, field, syntax)
    }

    /// The same for instructions, which are most of the lines.
    #[inline(always)]
    pub(crate) fn parse_inline(
        &mut self,
        session: &Session,
        line: &Line,
        field: Span,
        syntax: OperandSyntax,
    ) -> Outcome<&Tree> {
        self.templates.fill(session, line, field, syntax)
    }

    /// The same, but after a mistake the tree still has every operand, with [`Form::Error`](super::Form::Error)
    /// for the wrong ones. The first mistake is reported.
    pub(crate) fn parse_recovering(
        &mut self,
        session: &Session,
        line: &Line,
        field: Span,
        syntax: OperandSyntax,
    ) -> Outcome<&Tree> {
        let Parser { templates, recovered } = self;
        templates.fill(session, line, field, syntax).or_else(|message| {
            session.report(line, message);
            let tokens = &mut Tokens::default();
            tokens.read(line.text, field, syntax);
            let outline = run_grammar(session, line, field, syntax, tokens).ok().and_then(Result::ok);
            outline.ok_or(Message::FOLLOW_ON)?.place(tokens, recovered);
            recovered.fill(Literals { session, line }, |_| Ok(()))
        })
    }
}

impl Templates {
    #[inline(always)]
    fn fill(&mut self, session: &Session, line: &Line, field: Span, syntax: OperandSyntax) -> Outcome<&Tree> {
        let Templates { kept, tokens, outlines } = self;
        // The question is which field, in which syntax. Lines of one pattern have comments of any length.
        let end = if field.end() == line.text.len() { 0 } else { field.end };
        let question = u64::from(end) << 35 | u64::from(field.start) << 3 | syntax as u64;
        let template = kept.get(line.pattern, question, |template| {
            tokens.read(line.text, field, syntax);
            outlines.of(session, line, field, syntax, tokens)?.place(tokens, template);
            Ok(syntax != OperandSyntax::Pieces && line.pattern_covers(field.start()))
        })?;
        if template.token_count > FREE_TOKENS {
            session.charge(line, 3 * template.token_count);
        }
        template.fill(Literals { session, line }, Err)
    }
}

impl Outlines {
    fn of(
        &mut self,
        session: &Session,
        line: &Line,
        field: Span,
        syntax: OperandSyntax,
        tokens: &Tokens,
    ) -> Outcome<&Outline> {
        let kinds = &tokens.kinds[..];
        let hash =
            if kinds.len() > MOST_TOKENS_KEPT { 0 } else { FixedState::default().hash_one((syntax, kinds)) };
        let slot = &mut self.0[hash as usize % SLOTS];
        let kept = match slot.take().filter(|kept| kept.syntax == syntax && *kept.kinds == *kinds) {
            Some(kept) => kept,
            None => {
                let outline = run_grammar(session, line, field, syntax, tokens)?
                    .and_then(|mut outline| outline.first_error.take().map_or(Ok(outline), Err))
                    .map_err(|error| errors::explain(line, tokens, syntax, error))?;
                Box::new(Kept { syntax, kinds: kinds.into(), outline })
            }
        };
        Ok(&slot.insert(kept).outline)
    }
}

/// The outer error is a limit's. The inner one is a mistake that the grammar could not recover from.
fn run_grammar(
    session: &Session,
    line: &Line,
    field: Span,
    syntax: OperandSyntax,
    tokens: &Tokens,
) -> Outcome<Result<Outline, SyntaxError>> {
    session.within(Limit::BRACKET_DEPTH, tokens.depth(), field)?;
    session.charge(line, GRAMMAR_COST + TOKEN_COST * tokens.kinds.len());
    let mut outline = Outline::default();
    Ok(match operands::FieldParser::new().parse(&mut outline, tokens.terminals(syntax)) {
        Ok(()) => Ok(outline),
        Err(error) => Err(outline.first_error.unwrap_or(error)),
    })
}
