//! The lexical operators, by name.

use crate::isa::Bank;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LexicalOperator {
    Edit,
    Element,
    Extract,
    Register(Bank),
    Integer,
    Length,
    Locate,
    Repeat,
    String,
    Time,
    Type,
}

/// Each operator's name, and the most arguments that it takes.
const OPERATORS: [(&str, LexicalOperator, usize); 12] = [
    ("INTEGER", LexicalOperator::Integer, 2),
    ("STRING", LexicalOperator::String, 1),
    ("EXTRACT", LexicalOperator::Extract, 3),
    ("LENGTH", LexicalOperator::Length, 1),
    ("LOCATE", LexicalOperator::Locate, 2),
    ("ELEMENT", LexicalOperator::Element, 3),
    ("EDIT", LexicalOperator::Edit, 2),
    ("IREG", LexicalOperator::Register(Bank::Integer), 1),
    ("FREG", LexicalOperator::Register(Bank::Floating), 1),
    ("TYPE", LexicalOperator::Type, 1),
    ("REPEAT", LexicalOperator::Repeat, 2),
    ("TIME", LexicalOperator::Time, 0),
];

impl LexicalOperator {
    pub(crate) const MOST_ARGUMENTS: usize = 3;

    pub(crate) fn named(word: &[u8]) -> Option<LexicalOperator> {
        OPERATORS.iter().find(|(name, ..)| word.eq_ignore_ascii_case(name.as_bytes())).map(|row| row.1)
    }

    pub(crate) fn name(self) -> &'static str {
        self.row().0
    }

    pub(crate) fn arity(self) -> usize {
        self.row().2
    }

    fn row(self) -> (&'static str, LexicalOperator, usize) {
        OPERATORS.into_iter().find(|&(_, operator, _)| operator == self).unwrap_or(OPERATORS[0])
    }
}
