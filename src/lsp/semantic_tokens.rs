//! Colours by meaning. A line that a conditional skips is one comment, which every theme dims.

use std::ops::RangeInclusive;

use lsp_types::{self as lsp, SemanticToken, SemanticTokenModifier, SemanticTokenType};
use mar64::index::{Access, Kind};

use super::requests::View;

const TYPES: [(&str, &[Kind]); 13] = [
    ("comment", &[Kind::Comment]),
    ("keyword", &[Kind::Instruction, Kind::Directive]),
    ("macro", &[Kind::Macro]),
    ("parameter", &[Kind::Formal]),
    ("label", &[Kind::Label, Kind::TemporaryLabel]),
    ("function", &[Kind::Procedure, Kind::External]),
    ("variable", &[Kind::NumericSymbol, Kind::StringSymbol, Kind::Equate]),
    ("property", &[Kind::Register]),
    ("namespace", &[Kind::Psect]),
    ("operator", &[Kind::LexicalOperator]),
    ("enumMember", &[Kind::Option]),
    ("number", &[Kind::Number]),
    ("string", &[Kind::String]),
];
const COMMENT: u32 = 0;

const MODIFIERS: [&str; 2] = ["definition", "skipped"];
const DEFINITION: u32 = 1 << 0;
const SKIPPED: u32 = 1 << 1;

pub(super) fn legend() -> lsp::SemanticTokensLegend {
    lsp::SemanticTokensLegend {
        token_types: TYPES.map(|(name, _)| SemanticTokenType::new(name)).into(),
        token_modifiers: MODIFIERS.map(SemanticTokenModifier::new).into(),
    }
}

pub(super) fn on_lines(view: View, lines: RangeInclusive<u32>) -> lsp::SemanticTokens {
    let mut data: Vec<SemanticToken> = Vec::new();
    // `last` has the line and the column of the last token; `asked`, a line and whether it is skipped.
    let (mut last, mut asked) = ((1, 0), (0, false));
    for token in view.index.tokens(view.path, lines) {
        let (line, columns) = (token.range.line, token.range.utf16);
        if asked.0 != line {
            asked = (line, view.index.is_skipped(view.path, line));
        } else if let (true, Some(whole_line)) = (asked.1, data.last_mut()) {
            whole_line.length = columns.end - last.1;
            continue;
        }
        let (token_type, token_modifiers_bitset) = match TYPES
            .iter()
            .position(|(_, kinds)| kinds.contains(&token.kind))
        {
            _ if asked.1 => (COMMENT, SKIPPED),
            Some(index) => (index as u32, if token.access == Access::Definition { DEFINITION } else { 0 }),
            None => continue,
        };
        data.push(SemanticToken {
            delta_line: line - last.0,
            delta_start: columns.start - if line == last.0 { last.1 } else { 0 },
            length: columns.end - columns.start,
            token_type,
            token_modifiers_bitset,
        });
        last = (line, columns.start);
    }
    lsp::SemanticTokens { result_id: None, data }
}
