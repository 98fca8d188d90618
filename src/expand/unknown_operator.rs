//! What to say of an operator that is nowhere to be found.
//!
//! What is known of the machine and of other assemblers comes first. The nearest spelling is the last
//! resort, and only among operators of the same kind.

use crate::diagnostics::{Code, Message, Suggester, advice, messages};
use crate::isa::{Bank, Instruction, OperandKind, Register};
use crate::names::{Names, is_name, word_length};
use crate::source::text::{is_end, skip_blanks};
use crate::source::{Line, Span};
use crate::syntax::{Keyword, Vocabulary, stray_text};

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
    let is_stray = |byte: &u8| !byte.is_ascii() || byte.is_ascii_control() && !b"\t\x0C".contains(byte);
    if line.text.get(operator.end()).is_some_and(is_stray) {
        return stray_text(line, operator.end());
    }
    let written = line.quote(operator);
    let upper = written.to_ascii_uppercase();
    let rest = &line.text[skip_blanks(line.text, operator.end())..];
    let next = &rest[..word_length(rest)];
    let bank = Register::predefined(next).map(|register| register.bank);

    let keywords = Vocabulary::all().filter(|&(name, keyword)| match keyword {
        Keyword::Instruction(instruction) => bank.is_none_or(|bank| can_start_with(instruction, bank)),
        _ => !name.contains('$'),
    });
    let candidates = keywords.map(|(name, _)| name.to_owned()).chain(macros);
    let nearest =
        suggester.closest(line.slice(operator), candidates.filter(|name| is_same_kind(&upper, name)));
    if nearest.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(&written)) {
        return messages::unknown_operator(operator, written).suggesting(nearest).coded(Code::MACCASEMATCH);
    }
    let is_assignment = [&b"EQU"[..], b".EQU"].iter().any(|word| next.eq_ignore_ascii_case(word));
    let is_before_operator = is_name(next) && vocabulary.find(names, next).is_some();
    // A label may be followed by a macro's name, but not by a list of operands.
    let may_be_label = operator.start == 0
        && !upper.starts_with('.')
        && bank.is_none()
        && (is_end(rest, 0) || is_name(next) && !rest[next.len()..].starts_with(b","));
    let counterpart = match &*upper {
        _ if is_assignment => advice::on_operator("EQU", bank),
        ".BALIGN" => Some(advice::on_byte_alignment(next)),
        _ => advice::on_operator(&upper, bank),
    };
    match counterpart {
        Some(advice) if is_assignment || !is_before_operator || upper.starts_with('.') => {
            let message = messages::foreign_operator(operator, written, &advice);
            advice::replacements(&advice).fold(message, Message::fix)
        }
        _ if is_before_operator => messages::label_without_colon(operator, written),
        _ if upper.starts_with('$') && nearest.is_none() => messages::starlet_macro(operator, written),
        _ if may_be_label && nearest.is_none() => messages::label_without_colon(operator, written),
        _ => messages::unknown_operator(operator, written).suggesting(nearest),
    }
}

/// Whether the first operand of `instruction` can be a register of `bank`.
fn can_start_with(instruction: &Instruction, bank: Bank) -> bool {
    match instruction.operands.first() {
        Some(&OperandKind::Register { bank: wanted, .. }) => wanted == bank,
        Some(OperandKind::RegisterOrLiteral | OperandKind::MoveSource) => bank == Bank::Integer,
        _ => false,
    }
}

/// Directives start with `.`, and system macros with `$`. Leaving that out is the one slip across kinds.
fn is_same_kind(written: &str, candidate: &str) -> bool {
    let sign = |name: &str| name.chars().next().filter(|first| matches!(first, '.' | '$'));
    let bare = |name: &str| name.trim_start_matches(['.', '$']).to_ascii_uppercase();
    // One definition macro is no slip for another, however alike their names are.
    let is_other_facility = advice::is_starlet_name(written) && !written.eq_ignore_ascii_case(candidate);
    (sign(written) == sign(candidate) && !is_other_facility) || bare(written) == bare(candidate)
}
