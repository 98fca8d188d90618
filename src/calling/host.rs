//! What the calling macros need of the two stages around them.

use crate::names::Name;
use crate::source::{Line, Span};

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
pub(crate) trait Program {}
