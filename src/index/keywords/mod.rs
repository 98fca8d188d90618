//! The words of the language, each with its form and its meaning.

mod directives;
mod instructions;
mod supplied;

use super::Kind;
use crate::calling::MACROS;
use crate::expand;
use crate::syntax::{self, Vocabulary};

/// A word that mar64 knows without being told.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Keyword {
    /// In upper case, with its leading `.` or `%`.
    pub name: &'static str,
    /// An instruction, a directive, a lexical operator or a supplied macro.
    pub kind: Kind,
    /// In order, as a manual would write them.
    pub operands: Vec<String>,
    /// The qualifiers that an instruction takes, without their slashes.
    pub qualifiers: Vec<String>,
    /// What it does, in a sentence or two of Markdown.
    pub summary: String,
}

/// Every instruction, directive, lexical operator and supplied macro.
pub fn keywords() -> impl Iterator<Item = Keyword> {
    let keyword = |name, kind, operands: &str, summary: &str| Keyword {
        name,
        kind,
        operands: operands.split_terminator(", ").map(str::to_owned).collect(),
        qualifiers: Vec::new(),
        summary: summary.to_owned(),
    };
    let operators = Vocabulary::all().filter_map(move |(name, operator)| match operator {
        syntax::Keyword::Instruction(instruction) => {
            let synopsis = instruction.synopsis();
            let (operands, summary) = (synopsis[name.len()..].trim(), instructions::summary(instruction));
            let qualifiers = instruction.qualifiers.spellings();
            Some(Keyword { qualifiers, ..keyword(name, Kind::Instruction, operands, &summary) })
        }
        // VAX MACRO's are known only so that a message can explain them.
        syntax::Keyword::Directive(syntax::Directive::Vax { .. }) => None,
        _ if name.contains('$') => None,
        _ => {
            let (operands, summary) = directives::find(name).unwrap_or_default();
            Some(keyword(name, Kind::Directive, operands, summary))
        }
    });
    let lexical = directives::LEXICAL_OPERATORS
        .iter()
        .map(move |&(name, operands, summary)| keyword(name, Kind::LexicalOperator, operands, summary));
    let calling = MACROS.iter().map(move |&(name, which, formals)| {
        keyword(name, Kind::Macro, &formals.join(", "), supplied::summary(which))
    });
    let definitions = expand::supplied_macros().map(move |(name, heading)| {
        let formals = heading.split_once(name).map_or("", |(_, formals)| formals.trim());
        keyword(name, Kind::Macro, formals, supplied::summary_of_text(name))
    });
    operators.chain(lexical).chain(calling).chain(definitions)
}
