//! All that the text stage knows of the stage after it.

use crate::diagnostics::Outcome;
use crate::isa::{Instruction, Register};
use crate::layout::{PsectId, Value};
use crate::names::Name;
use crate::source::{Line, Span};
use crate::symbols::{Kind, Traits};
use crate::syntax::{Directive, Label, OperandField};

/// The value of an expression that can be computed on the spot.
#[derive(Clone, Copy)]
pub(crate) struct Known {
    /// For an address, its offset in its psect.
    pub(crate) number: i64,
    pub(crate) is_absolute: bool,
}

/// What a statement asks of the text stage in return.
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

pub(crate) trait Assembler {
    // Statements. An operator comes with the name of its keyword.

    fn label(&mut self, line: &Line, label: Label) -> Outcome<()>;
    fn instruction(
        &mut self,
        line: &Line,
        operator: Span,
        keyword: Name,
        instruction: &Instruction,
        operands: OperandField,
    ) -> Outcome<()>;
    fn directive(
        &mut self,
        line: &Line,
        operator: Span,
        keyword: Name,
        directive: Directive,
        operands: OperandField,
    ) -> Outcome<Request>;
    fn assign(&mut self, line: &Line, name: Span, is_global: bool, expression: OperandField) -> Outcome<()>;
    /// As for an assignment, but on behalf of `.NARG` or `.NCHR`.
    fn assign_count(&mut self, line: &Line, name: Span, count: usize) -> Outcome<()>;
    /// Takes `name` for a string symbol or an equate, if it is free to be one.
    fn claim(&mut self, line: &Line, name: Span, kind: Kind) -> Outcome<Name>;
    /// Frees a name that `claim` took.
    fn release(&mut self, name: Name);
    /// The source will not be read to its end, so nothing can be concluded from what it lacks.
    fn give_up(&mut self);

    // Questions about the program so far.

    /// The value of `expression`, which `needed_by` needs now.
    fn value(&mut self, line: &Line, expression: Span, needed_by: &'static str) -> Outcome<Known>;
    /// The same, where failure is no error.
    fn value_if_known(&mut self, line: &Line, expression: Span) -> Option<Value>;
    fn kind(&self, name: Name) -> Kind;
    fn traits(&self, name: Name) -> Traits;
    fn register(&self, name: Name) -> Option<Register>;
    fn psect_name(&self, psect: PsectId) -> Name;
    /// A mask of the base registers through which an instruction might reach `address`, known or not.
    fn bases_for(&mut self, address: Option<Value>) -> u32;
    /// Brings what is known of `names` into the cache.
    fn warm(&self, names: &[Name]);
    fn footprint(&self) -> usize;
}
