//! What to say of an operator that is nowhere to be found.

use crate::diagnostics::{Code, Message, Suggester, messages};
use crate::names::{Names, is_name, word_length};
use crate::source::{Line, Span};
use crate::syntax::{Vocabulary, stray_text};

/// `macros` are the names of those that are defined, or that a library has.
#[cold]
pub(super) fn explain(
    names: &Names,
    vocabulary: &Vocabulary,
    suggester: &Suggester,
    macros: impl Iterator<Item = String>,
    line: &Line,
    operator: Span,
) -> Message {
    let written = line.slice(operator);
    if line
        .text
        .get(operator.end())
        .is_some_and(|byte| !byte.is_ascii() || byte.is_ascii_control() && !b"\t\x0C".contains(byte))
    {
        return stray_text(line, operator.end());
    }
    let keywords = Vocabulary::all().map(|(name, _)| name.to_owned()).filter(|name| !name.contains('$'));
    let suggestion = suggester.closest(written, keywords.chain(macros));
    let differs_in_case =
        suggestion.as_ref().is_some_and(|name| written.eq_ignore_ascii_case(name.as_bytes()));
    let rest = line.slice(line.code_from(operator.end()));
    let next = &rest[..word_length(rest)];
    let is_assignment = [&b"EQU"[..], b".EQU"].iter().any(|word| next.eq_ignore_ascii_case(word));
    let message = match messages::advice_on_operator(if is_assignment { b"EQU" } else { written }) {
        Some(advice) => return messages::foreign_operator(operator, line.quote(operator), advice),
        None if is_name(next) && vocabulary.find(names, next).is_some() && !differs_in_case => {
            return messages::label_without_colon(operator, line.quote(operator));
        }
        None if operator.start == 0 && suggestion.is_none() => {
            messages::label_without_colon(operator, line.quote(operator))
        }
        None => messages::unknown_operator(operator, line.quote(operator)),
    };
    message.suggesting(suggestion).coded(if differs_in_case { Code::MACCASEMATCH } else { Code::IDFOUND })
}
