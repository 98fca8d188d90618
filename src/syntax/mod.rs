//! The syntax of one statement.
//!
//! [`Head`] takes labels and the operator off the front, and the [`Vocabulary`] says what that
//! operator is. The grammar in `grammar/` then parses the operands into a [`Tree`].

mod builder;
mod errors;
mod head;
mod token;
mod tree;
mod vocabulary;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub, unused)]
    operands
);

pub(crate) use builder::temporary_number;
pub(crate) use errors::stray_text;
pub(crate) use head::{Head, Label, Sign};
pub(crate) use token::Shape;
pub(crate) use tree::{Form, Node, Operand, Tree};
pub(crate) use vocabulary::{Directive, Float, Integer, Keyword, StringKind, TextDirective, Vocabulary};

use crate::diagnostics::Outcome;
use crate::limits::Limit;
use crate::session::Session;
use crate::source::{Line, Span};
use builder::Builder;
use token::Lexeme;

/// So few tokens cannot nest deeply enough to trouble the stack.
const SHALLOW: usize = 32;
const STACK_PER_LEVEL: usize = 32 << 10;

/// Parses operands. The same storage serves for every statement in turn.
#[derive(Default)]
pub(crate) struct Parser {
    tokens: Vec<Lexeme>,
    tree: Tree,
}

impl Parser {
    /// Parses `field`, a part of `line`.
    #[inline]
    pub(crate) fn parse(
        &mut self,
        session: &Session,
        line: &Line,
        field: Span,
        shape: Shape,
    ) -> Outcome<&Tree> {
        self.tokenize_and_parse(session, line, field, shape).map(|()| &self.tree)
    }

    fn tokenize_and_parse(
        &mut self,
        session: &Session,
        line: &Line,
        field: Span,
        shape: Shape,
    ) -> Outcome<()> {
        token::tokenize(line.text, field, shape, &mut self.tokens);
        if self.tokens.len() <= SHALLOW && !session.exceeds(Limit::BRACKET_DEPTH, self.tokens.len()) {
            return self.run_grammar(session, line, shape);
        }
        // The parser recurses, so measure before it starts.
        let depth = token::depth(&self.tokens);
        session.within(Limit::BRACKET_DEPTH, depth, field)?;
        if depth <= SHALLOW {
            return self.run_grammar(session, line, shape);
        }
        stacker::maybe_grow(depth * STACK_PER_LEVEL, 2 * depth * STACK_PER_LEVEL, || {
            self.run_grammar(session, line, shape)
        })
    }

    fn run_grammar(&mut self, session: &Session, line: &Line, shape: Shape) -> Outcome<()> {
        let mut builder = Builder::new(&mut self.tree, session, line);
        match operands::FieldParser::new().parse(&mut builder, self.tokens.iter().copied()) {
            Ok(()) => builder.finish(),
            Err(error) => builder.finish().and(Err(errors::explain(line, &self.tokens, shape, error))),
        }
    }
}
