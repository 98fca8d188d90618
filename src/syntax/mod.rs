//! The syntax of one statement.
//!
//! [`Head`] takes labels and the operator off the front, and the [`Vocabulary`] says what that
//! operator is. The [`Parser`] then makes a [`Tree`] of the operands, by the grammar in `grammar/`.

mod errors;
mod lexical_operators;
mod literals;
mod outline;
mod parser;
mod preview;
pub(crate) mod scanner;
mod token;
mod tokens;
mod tree;
mod vocabulary;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub, unused)]
    operands
);

pub(crate) use errors::stray_text;
pub(crate) use lexical_operators::LexicalOperator;
pub(crate) use literals::temporary_number;
pub(crate) use parser::{OperandField, Parser};
pub(crate) use preview::{Preview, Previews};
pub(crate) use scanner::{Head, Label, Scanner, Sign};
pub(crate) use token::OperandSyntax;
pub(crate) use tree::{Form, Node, Operand, Tree};
pub(crate) use vocabulary::{Directive, Float, Integer, Keyword, StringKind, TextDirective, Vocabulary};
