//! All that the text stage knows of the stage after it: a sink for statements, and a query for values.

use crate::calling::Program;
use crate::diagnostics::Outcome;
use crate::isa::{Instruction, Register};
use crate::layout::Value;
use crate::names::Name;
use crate::source::{Line, Span};
use crate::symbols::{Kind, Traits};
use crate::syntax::{Directive, Label};

/// What a directive asks of the text stage in return.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Request {
    Continue,
    End,
    /// `.ENABLE` or `.DISABLE PREPROCESSOR_OUTPUT`.
    Echo {
        on: bool,
        is_only_option: bool,
    },
}

/// Takes the statements, in order. A built-in `operator` goes by the name `keyword`, and the rest of its line
/// is its operands.
pub(crate) trait Sink {
    fn label(&mut self, line: &Line, label: Label) -> Outcome<()>;
    fn instruction(
        &mut self,
        line: &Line,
        operator: Span,
        keyword: Name,
        instruction: &Instruction,
    ) -> Outcome<()>;
    fn directive(
        &mut self,
        line: &Line,
        operator: Span,
        keyword: Name,
        directive: Directive,
    ) -> Outcome<Request>;
    /// The contents of a file, as one datum.
    fn bytes(&mut self, line: &Line, operator: Span, keyword: Name, bytes: &[u8]) -> Outcome<()>;
    fn assign(&mut self, line: &Line, name: Span, is_global: bool, expression: Span) -> Outcome<()>;
    /// As for an assignment, but on behalf of `.NARG` or `.NCHR`.
    fn assign_count(&mut self, line: &Line, name: Span, count: usize) -> Outcome<()>;
    /// Takes `name` for a string symbol or an equate, if it is free to be one.
    fn declare(&mut self, line: &Line, name: Span, kind: Kind) -> Outcome<Name>;
    /// Frees a name that `declare` took.
    fn undeclare(&mut self, name: Name);
    /// The source will not be read to its end, so nothing can be concluded from what it lacks.
    fn cut_short(&mut self);
    /// What the calling macros work on.
    fn program(&mut self) -> &mut dyn Program;
}

/// The value of an expression that can be computed on the spot.
#[derive(Clone, Copy)]
pub(crate) struct Known {
    /// For an address, its offset in its psect.
    pub(crate) number: i64,
    pub(crate) is_absolute: bool,
}

/// Answers questions about the program so far. Asking does not change it.
pub(crate) trait Query {
    /// The value of `expression`, which `needed_by` needs now.
    fn value(&self, line: &Line, expression: Span, needed_by: &'static str) -> Outcome<Known>;
    /// The same for each of the one or two expressions of `field`. The outer error is one of syntax.
    fn values(
        &self,
        line: &Line,
        field: Span,
        needed_by: &'static str,
    ) -> Outcome<(Outcome<Known>, Option<Outcome<Known>>)>;
    /// The value of `expression`, where failure is no error.
    fn value_if_known(&self, line: &Line, expression: Span) -> Option<Value>;
    /// What the symbol or the temporary label in `field` is.
    fn kind_at(&self, line: &Line, field: Span) -> Outcome<Kind>;
    fn kind(&self, name: Name) -> Kind;
    fn traits(&self, name: Name) -> Traits;
    fn register(&self, name: Name) -> Option<Register>;
}
