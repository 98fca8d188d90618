//! What the grammar of `.MACRO` and `.EQUATE` reads, and what it yields.

use super::Argument;
use crate::source::Span;

#[derive(Clone, Copy, Debug)]
pub(crate) enum DefinitionToken {
    Heading,
    Equates,
    Name(Span),
    CreatedLabel(Span),
    Keyword(Span),
    Argument(Argument),
    To(Span),
    Literally(Span),
    Value(Span),
    /// `CHAR(code)`, with the span of the code.
    Character(Span),
    String(Span),
    Comma(Span),
    /// No rule takes it.
    Other(Span),
}

/// A name that is being defined.
#[derive(Clone, Copy)]
pub(crate) enum Definition {
    Macro(Span),
    Formal(Span, FormalDefault),
    Equate(Span, EquateText),
}

#[derive(Clone, Copy)]
pub(crate) enum FormalDefault {
    Empty,
    Given(Argument),
    CreatedLabel,
}

#[derive(Clone, Copy)]
pub(crate) enum EquateText {
    Plain(Span),
    Character(Span),
}

impl DefinitionToken {
    pub(super) fn span(self) -> Span {
        use DefinitionToken::{Character, Comma, CreatedLabel, Keyword, Literally, Name, Other, To, Value};
        match self {
            DefinitionToken::Heading | DefinitionToken::Equates => Span::STATEMENT,
            DefinitionToken::Argument(argument) => argument.span(),
            Name(span) | CreatedLabel(span) | Keyword(span) | To(span) | Literally(span) | Value(span) => {
                span
            }
            Character(span) | DefinitionToken::String(span) | Comma(span) | Other(span) => span,
        }
    }
}
