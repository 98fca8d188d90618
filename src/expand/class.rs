//! What a line means to the nesting of blocks, while it is being skipped or stored.

use crate::names::{Name, Names};
use crate::source::Span;
use crate::syntax::scanner::operator_of;
use crate::syntax::{Keyword, TextDirective, Vocabulary};

/// What other assemblers open, divide and close a conditional with.
const FOREIGN: [&str; 7] = [".ELSEIF", ".ELIF", ".ELSIF", ".ELSE_IF", ".ENDIF", ".IFDEF", ".IFNDEF"];

/// A body knows this ahead of time for most of its lines, so that they can be skipped, or stored again,
/// without being looked at.
#[derive(Clone, Copy)]
pub(super) enum LineClass {
    /// It has no operator, or this one, which is none of the text stage's.
    Ordinary(Option<Span>),
    Directive(TextDirective, Span),
    /// Its operator looks as if it belonged to a conditional, and does not.
    Foreign(Span),
}

impl LineClass {
    pub(super) fn of(
        text: &[u8],
        names: &Names,
        vocabulary: &Vocabulary,
        is_macro: impl Fn(Name) -> bool,
    ) -> LineClass {
        let Some(operator) = operator_of(text) else { return LineClass::Ordinary(None) };
        let word = &text[operator.range()];
        match (word[0] == b'.').then(|| vocabulary.find(names, word)) {
            Some(Some((name, Keyword::Text(directive)))) if directive.is_reserved() || !is_macro(name) => {
                LineClass::Directive(directive, operator)
            }
            Some(None) if FOREIGN.iter().any(|foreign| word.eq_ignore_ascii_case(foreign.as_bytes())) => {
                LineClass::Foreign(operator)
            }
            _ => LineClass::Ordinary(Some(operator)),
        }
    }

    pub(super) fn operator(self) -> Option<Span> {
        match self {
            LineClass::Ordinary(operator) => operator,
            LineClass::Directive(_, operator) | LineClass::Foreign(operator) => Some(operator),
        }
    }
}
