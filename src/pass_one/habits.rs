//! Warnings, given only on request, of text that means something else to other assemblers.

use crate::diagnostics::{Code, messages};
use crate::isa::{INSTRUCTIONS, Register};
use crate::names::word_length;
use crate::session::Session;
use crate::source::text::{is_end, skip_blanks};
use crate::source::{Line, Span};
use crate::syntax::{Node, Tree};

#[cold]
pub(super) fn check(session: &Session, line: &Line, operator: Span, tree: &Tree) {
    let warnings = &session.options.warnings;
    if line.is_supplied() {
        return;
    }
    if warnings.requests(Code::LEADZERO) {
        for &(node, span) in tree.operands().iter().flat_map(|operand| tree.nodes(operand)) {
            if let (Node::Number(number @ 8..), digits @ [b'0', ..]) = (node, line.slice(span))
                && digits.iter().all(|digit| (b'0'..=b'7').contains(digit))
            {
                session.report(line, messages::leading_zero(span, line.quote(span), number));
            }
        }
    }
    let end = tree.operands().last().map_or(operator, |operand| operand.span).end();
    if warnings.requests(Code::SEMICOLON)
        && let Some(span) = instruction_in_comment(line.text, end)
    {
        session.report(line, messages::instruction_in_comment(span, line.quote(span)));
    }
}

/// The mnemonic, if a `;` stands right at `at` and what follows it reads as an instruction.
fn instruction_in_comment(text: &[u8], at: usize) -> Option<Span> {
    let word_at = |at: usize| {
        let start = skip_blanks(text, at);
        Span::new(start, start + word_length(&text[start..]))
    };
    let mnemonic = (text.get(at) == Some(&b';')).then(|| word_at(at + 1))?;
    let instruction = INSTRUCTIONS
        .iter()
        .find(|known| text[mnemonic.range()].eq_ignore_ascii_case(known.name.as_bytes()))?;
    let reads_as_code = if is_end(text, skip_blanks(text, mnemonic.end())) {
        instruction.operands.is_empty() || instruction.name == "RET"
    } else {
        Register::predefined(&text[word_at(mnemonic.end()).range()]).is_some()
    };
    reads_as_code.then_some(mnemonic)
}
