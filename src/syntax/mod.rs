//! The syntax of one statement.
//!
//! The [`scanner`] says where its words, strings and comment end. [`Head`] takes the labels and the operator
//! off the front, and the [`Vocabulary`] says what that operator is. The [`Parser`] then makes a [`Tree`] of
//! the operands, by the grammar in `grammar/`; a macro's are raw text, and go to [`Arguments`] instead.

mod argument_lists;
mod arguments;
mod definition_parser;
mod definition_parts;
mod errors;
mod lexical_operators;
mod literals;
mod outline;
mod parser;
pub(crate) mod scanner;
mod template;
mod token;
mod tokens;
mod tree;
mod vocabulary;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub, unused)]
    definitions
);
lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub, unused)]
    operands
);

pub(crate) use argument_lists::{ArgumentLists, Listed};
pub(crate) use arguments::{Argument, Arguments};
pub(crate) use definition_parser::{parse_equates, parse_heading};
pub(crate) use definition_parts::{Definition, EquateText, FormalDefault};
pub(crate) use errors::{expect_end, expect_name, expected, stray_text};
pub(crate) use lexical_operators::LexicalOperator;
pub(crate) use literals::temporary_number;
pub(crate) use parser::Parser;
pub(crate) use scanner::{Head, Heads, Label, Scanner, Sign};
pub(crate) use token::OperandSyntax;
pub(crate) use tree::{Form, Node, Operand, Tree};
pub(crate) use vocabulary::{Directive, Float, Integer, Keyword, StringKind, TextDirective, Vocabulary};
