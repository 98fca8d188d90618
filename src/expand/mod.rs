//! The text stage: it reads each line once, and hands the statements that result to a [`Sink`].
//!
//! A line goes through these steps, in DEC's order:
//!
//! 1. its formals are replaced, if it comes from a macro or a repeat block (`reader`, `body`);
//! 2. a conditional may skip it (`conditionals`, `conditions`);
//! 3. continuations are joined;
//! 4. lexical operators are evaluated (`lexical`), and equates replaced (`equates`);
//! 5. its operator is obeyed here, expanded as a macro (`macros`, `libraries`), or passed on.
//!
//! Each feature is a type that owns its state or borrows what it reads. `expander` takes a line from
//! one to the next, and is the only part that reads further lines.

mod body;
mod class;
mod conditionals;
mod conditions;
mod echo;
mod equates;
mod expander;
mod files;
mod flow;
mod interface;
mod lexical;
mod libraries;
mod macros;
mod operators;
mod pool;
mod reader;
mod strings;
mod unknown_operator;

pub(crate) use expander::run;
pub(crate) use interface::{Known, Query, Request, Sink};
pub(crate) use libraries::supplied_macros;
