//! What the calling macros need of the two stages around them.

use super::{InstructionMarks, LabelBlocks, RoutineCode, TemporaryLabel};
use crate::isa::Register;
use crate::layout::{Psect, PsectId, Value};
use crate::names::Name;
use crate::source::{Line, Span};
use crate::symbols::Entry;

/// One call of a [`Macro`](super::Macro), with its arguments bound to its formals.
pub(crate) struct Invocation<'a> {
    /// The program's line.
    pub(crate) line: &'a Line<'a>,
    /// A line inside the call's own frame. Text that is evaluated for the call takes its place.
    pub(crate) inner: &'a Line<'a>,
    pub(crate) operator: Span,
    /// One for each formal, in their order.
    pub(crate) arguments: &'a [Argument<'a>],
}

/// The text of an argument, which is empty if it is left out, and where the line has it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Argument<'a> {
    pub(crate) text: &'a [u8],
    pub(crate) span: Span,
}

/// The text stage.
pub(crate) trait Host {
    fn program(&mut self) -> &mut dyn Program;

    /// Assembles a label, a numeric assignment, or a built-in instruction or directive, and reports
    /// its errors at the program's line. No macro, equate or lexical operator applies to it.
    fn assemble(&mut self, statement: &[u8]);

    /// Adds a line to the expanded source, if that is being kept.
    fn echo(&mut self, statement: &[u8]);
    /// The length of the expanded source, if that is being kept.
    fn echo_length(&self) -> Option<usize>;
    /// Puts whole lines into the expanded source, at earlier lengths of it, which rise.
    fn insert_echo(&mut self, lines: &[(usize, &str)]);

    /// The text of a string symbol.
    fn string(&self, name: Name) -> Option<&[u8]>;
    /// Does what `name = "text"` does.
    fn set_string(&mut self, name: &str, text: &[u8]);

    /// Makes `name` the macro [`Macro::Mnemonic`](super::Macro), and says whether it was that already.
    fn define_mnemonic(&mut self, name: Name) -> bool;
}

/// Pass one.
pub(crate) trait Program {
    /// The value of the expression that is all of `line`, if it is known by now.
    fn evaluate(&mut self, line: &Line) -> Option<Value>;
    fn entry_of(&self, name: Name) -> &Entry;
    fn is_instruction(&self, name: Name) -> bool;
    /// The current psect, and its location counter.
    fn place(&self) -> Option<(PsectId, i64)>;
    fn psect_of(&self, id: PsectId) -> &Psect;

    /// The registers that `.BASE` has declared, each with the psect that it points into.
    fn declared_bases(&mut self) -> Vec<(Register, Option<PsectId>)>;
    /// The base register and the displacement that an instruction would use for `address`.
    fn reach(&mut self, address: Value) -> Option<(Register, i16)>;

    /// Flips these bits of the next instruction.
    fn recode(&mut self, mask: u32);

    /// Records the instructions from here on in `body`. A bridge's may lie within a routine's.
    fn begin_body(&mut self, body: RoutineCode);
    fn open_body(&mut self) -> Option<&mut RoutineCode>;
    fn end_body(&mut self);
    /// Says what the next instruction is for.
    fn mark(&mut self, marks: InstructionMarks);

    fn label_blocks(&self) -> LabelBlocks;
    fn temporary_labels(&self) -> Vec<TemporaryLabel>;
    /// Makes an undefined temporary label stand for one of another block.
    fn share_label(&mut self, undefined: Name, definition: Name);
}
