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
pub(crate) use head::{Head, Label, Sign};
pub(crate) use token::Shape;
pub(crate) use tree::{Form, Node, Operand, Tree};
pub(crate) use vocabulary::{Directive, Float, Integer, Keyword, StringKind, TextDirective, Vocabulary};

use crate::diagnostics::Outcome;
use crate::limits::Limit;
use crate::session::Session;
use crate::source::{Line, Span};
use builder::Builder;
use token::Tokens;

/// No text this short can nest deeply enough to trouble the stack.
const SHALLOW: usize = 128;
const STACK_PER_LEVEL: usize = 32 << 10;

impl Tree {
    /// Parses `field`, a part of `line`, in place of what this tree held.
    #[inline]
    pub(crate) fn parse(&mut self, session: &Session, line: &Line, field: Span, shape: Shape) -> Outcome<()> {
        let length = field.range().len();
        if length <= SHALLOW && !session.exceeds(Limit::BRACKET_DEPTH, length) {
            return self.run_parser(session, line, field, shape);
        }
        // The parser recurses, so measure before it starts.
        let depth = Tokens::new(line.text, field, shape).depth();
        session.within(Limit::BRACKET_DEPTH, depth, field)?;
        if depth <= 16 {
            return self.run_parser(session, line, field, shape);
        }
        stacker::maybe_grow(depth * STACK_PER_LEVEL, (depth + 16) * STACK_PER_LEVEL, || {
            self.run_parser(session, line, field, shape)
        })
    }

    fn run_parser(&mut self, session: &Session, line: &Line, field: Span, shape: Shape) -> Outcome<()> {
        let mut builder = Builder::new(self, session, line);
        match operands::FieldParser::new().parse(&mut builder, Tokens::new(line.text, field, shape)) {
            Ok(()) => builder.finish(),
            Err(error) => builder.finish().and(Err(errors::explain(line, field, shape, error))),
        }
    }
}

pub(crate) use errors::stray_text;
