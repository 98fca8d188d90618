//! What a word means as an operator, at this point of the program.

use super::equates::Equates;
use super::interface::Query;
use super::libraries::Libraries;
use super::macros::{Macro, Macros};
use super::strings::Strings;
use crate::calling;
use crate::names::Names;
use crate::symbols::Kind;
use crate::syntax::Vocabulary;
use crate::syntax::scanner::{Mode, Operators, operator_of};

/// The scanner's view of the program.
#[derive(Clone, Copy)]
pub(super) struct OperatorTable<'a> {
    pub(super) names: &'a Names,
    pub(super) vocabulary: &'a Vocabulary,
    pub(super) macros: &'a Macros,
    pub(super) libraries: &'a Libraries<'a>,
    pub(super) equates: &'a Equates,
    pub(super) strings: &'a Strings,
    pub(super) query: &'a dyn Query,
}

impl Operators for OperatorTable<'_> {
    fn mode_of(&self, written: &[u8]) -> Option<Mode> {
        let mut word = written;
        // Equates may form a cycle, which is reported when they are replaced.
        for _ in 0..8 {
            let text = match word {
                [b'%', name @ .., b'%'] => self.names.find(name).and_then(|name| self.strings.get(name)),
                _ => self.equates.text_of(self.names, word),
            };
            let Some(text) = text else { break };
            word = &text[operator_of(text)?.range()];
        }
        let keyword = self.vocabulary.find(self.names, word);
        match self.names.find(word).and_then(|name| self.macros.get(name)) {
            Some(Macro::Calling(calling::Macro::Mnemonic)) => Some(Mode::Expressions),
            Some(_) => Some(Mode::Arguments),
            None if keyword.is_none_or(|(name, _)| self.vocabulary.yields_to_libraries(name))
                && self.libraries.has(word) =>
            {
                Some(Mode::Arguments)
            }
            None => keyword.map(|(_, keyword)| Mode::of(keyword)),
        }
    }

    fn is_symbol(&self, word: &[u8]) -> bool {
        self.names.find(word).is_some_and(|name| self.query.kind(name) != Kind::Undefined)
    }

    fn is_equate(&self, word: &[u8]) -> bool {
        self.equates.text_of(self.names, word).is_some()
    }
}
