//! The scanner's modes, and the operators that choose them.

use std::cmp::Ordering;
use std::sync::LazyLock;

use foldhash::HashMap;

use crate::syntax::vocabulary::{Directive, Keyword, TextDirective, Vocabulary};

/// What kind of text comes next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Labels, and then an operator or the target of an assignment.
    Head,
    /// The operands of an instruction, or of a directive that takes numbers.
    Expressions,
    /// The same, where a string may stand too.
    Values,
    /// The operand of a string directive, where any character outside brackets is a delimiter.
    Pieces,
    /// A title or a message, in which a quote need not be closed.
    Prose,
    /// The text after `:=`, in whose quotes a backslash escapes nothing.
    Unquoted,
    /// `[position, size]`, and the sign after it.
    Overlay,
    /// Those of a macro call.
    Arguments,
    /// Arguments that have no keywords.
    Items,
    /// The formal of `.IRP` or `.IRPC`, and then its items.
    Formal,
    /// What follows `.MACRO`.
    Heading,
    /// The inside of a delimited argument, which has no comment.
    Inside,
    /// What follows `.EQUATE`.
    Equates(EquatePart),
    /// What follows `.IF` and `.WHILE`, or `.IIF`, which also has a statement.
    Condition { has_statement: bool },
    /// The operands of the condition of `.IIF`, with the number of separators that are still to come.
    Guard(Test, u8),
    /// The operand of `DEFINED` in any other condition.
    Symbol,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EquatePart {
    Name,
    /// `TO` or `LITERALLY`.
    Verb,
    Value,
    Literal,
}

/// What a condition asks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Test {
    Compares(Ordering),
    Defined,
    Blank,
    Identical,
}

/// Each condition's short and long name, and whether it holds when its test does.
pub(crate) const CONDITIONS: [(&str, &str, Test, bool); 12] = [
    ("EQ", "EQUAL", Test::Compares(Ordering::Equal), true),
    ("NE", "NOT_EQUAL", Test::Compares(Ordering::Equal), false),
    ("GT", "GREATER", Test::Compares(Ordering::Greater), true),
    ("LE", "LESS_EQUAL", Test::Compares(Ordering::Greater), false),
    ("LT", "LESS_THAN", Test::Compares(Ordering::Less), true),
    ("GE", "GREATER_EQUAL", Test::Compares(Ordering::Less), false),
    ("DF", "DEFINED", Test::Defined, true),
    ("NDF", "NOT_DEFINED", Test::Defined, false),
    ("B", "BLANK", Test::Blank, true),
    ("NB", "NOT_BLANK", Test::Blank, false),
    ("IDN", "IDENTICAL", Test::Identical, true),
    ("DIF", "DIFFERENT", Test::Identical, false),
];

impl Test {
    /// The test of the condition `word`, and whether the condition holds when that does.
    #[inline]
    pub(crate) fn named(word: &[u8]) -> Option<(Test, bool)> {
        let initial = word.first()?.to_ascii_uppercase();
        let is_written =
            |name: &str| name.as_bytes()[0] == initial && word.eq_ignore_ascii_case(name.as_bytes());
        let row = CONDITIONS.iter().find(|(short, long, ..)| is_written(short) || is_written(long))?;
        Some((row.2, row.3))
    }
}

impl Mode {
    /// The mode for the operands of `keyword`.
    pub(crate) fn of(keyword: Keyword) -> Mode {
        use {Directive as Plain, TextDirective as Text};
        match keyword {
            Keyword::Directive(Plain::String(_) | Plain::Ident) => Mode::Pieces,
            Keyword::Directive(
                Plain::Title | Plain::Subtitle | Plain::Print | Plain::Warn | Plain::Error,
            ) => Mode::Prose,
            Keyword::Directive(Plain::Alias)
            | Keyword::Text(Text::Include | Text::Library | Text::IncludeBinary) => Mode::Values,
            Keyword::Directive(Plain::Assert) | Keyword::Text(Text::If | Text::While) => {
                Mode::Condition { has_statement: false }
            }
            Keyword::Text(Text::ImmediateIf) => Mode::Condition { has_statement: true },
            Keyword::Text(Text::Macro) => Mode::Heading,
            Keyword::Text(Text::ForEach | Text::ForEachCharacter) => Mode::Formal,
            Keyword::Text(Text::CountCharacters) => Mode::Items,
            Keyword::Text(Text::Equate) => Mode::Equates(EquatePart::Name),
            _ => Mode::Expressions,
        }
    }
}

/// What the scanner needs to know of the program so far.
pub(crate) trait Operators {
    /// The mode for the operands of `word`, if that is an operator.
    fn mode_of(&self, word: &[u8]) -> Option<Mode>;

    fn is_symbol(&self, _word: &[u8]) -> bool {
        false
    }

    fn is_equate(&self, _word: &[u8]) -> bool {
        false
    }
}

/// The operators of a program that defines none.
pub(crate) struct BuiltIn;

impl Operators for BuiltIn {
    fn mode_of(&self, word: &[u8]) -> Option<Mode> {
        static MODES: LazyLock<HashMap<&[u8], Mode>> = LazyLock::new(|| {
            Vocabulary::all().map(|(name, keyword)| (name.as_bytes(), Mode::of(keyword))).collect()
        });
        let mut upper_case = [0; 32];
        let upper_case = upper_case.get_mut(..word.len())?;
        upper_case.copy_from_slice(word);
        upper_case.make_ascii_uppercase();
        MODES.get(&*upper_case).copied()
    }
}
