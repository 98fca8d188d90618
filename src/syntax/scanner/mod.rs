//! The scanner: all knowledge of where a word, a string, a bracket or a comment ends.
//!
//! That depends on the operator. The `;` of `.ASCII /a;b/` is text, and so is that of the call
//! `M <a;b>`, but that of `.LONG <A;B>` starts a comment. So a [`Scanner`] reads the head of a
//! statement, asks its [`Operators`] for a [`Mode`], and yields the operands' [`Unit`]s in that mode.
//! Its [`Context`] is a small value, which lets it resume in a continued line or in an equate's text.

mod atom;
mod continuation;
mod delimiters;
mod head;
mod lexical;
mod mode;
mod statement;
mod units;

pub(crate) use continuation::{Continuation, may_be_continued};
pub(super) use delimiters::{delimited_end, quoted_end};
pub(crate) use head::{Head, Heads, Label, Sign};
pub(crate) use lexical::{LexicalArgument, LexicalItem};
pub(crate) use mode::{BuiltIn, CONDITIONS, EquatePart, Mode, Operators, Test};

use crate::names::word_length;
use crate::source::text::{is_blank, skip_blanks, trim_end};
use crate::source::{Line, Span};
use delimiters::Search;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Unit {
    pub(crate) kind: UnitKind,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UnitKind {
    /// With its colons.
    Label,
    /// What an assignment or an overlay is to, with the sign or the `[`.
    Target,
    Operator,
    /// A word that may be a symbol.
    Name,
    /// A word that cannot: a qualifier, a condition, a name that is being declared or asked about.
    Word,
    /// `NAME=` in a macro call.
    Keyword,
    Number,
    /// A closed string or `^A` constant, with its delimiters.
    String,
    /// A closed argument, with its delimiters.
    Delimited,
    /// Either of those, or a lexical operator, up to where the code ends.
    Unclosed,
    /// A lexical item, in a line whose items are yet to be evaluated.
    Lexical,
    /// The value of an equate.
    Value,
    /// `'NAME'` after `:=`.
    Substitution,
    /// With the blanks after it.
    Backslash,
    Punctuation,
    Blanks,
    /// With the blanks around it.
    Comma,
    Comment,
}

impl Unit {
    /// The word that it starts with.
    pub(crate) fn word(self, text: &[u8]) -> Span {
        Span::new(self.span.start(), self.span.start() + word_length(&text[self.span.range()]))
    }

    /// The text within the delimiters of an argument.
    pub(crate) fn inside(self, text: &[u8]) -> Span {
        Span { start: self.span.start + u32::from(text[self.span.start()] == b'^'), ..self.span }.inside()
    }

    /// Whether its word stands where an equate is replaced.
    pub(crate) fn may_be_symbol(self) -> bool {
        matches!(self.kind, UnitKind::Name | UnitKind::Label | UnitKind::Target | UnitKind::Operator)
    }

    pub(crate) fn is_separator(self) -> bool {
        matches!(self.kind, UnitKind::Blanks | UnitKind::Comma)
    }
}

/// All that the scanner remembers of the text behind it.
#[derive(Clone, Copy)]
pub(crate) struct Context {
    mode: Mode,
    previous: Previous,
    /// How many brackets are open in [`Mode::Pieces`].
    brackets: u32,
    has_lexicals: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Previous {
    /// Or a qualifier of it.
    Operator,
    Condition,
    /// A separator or a keyword: an argument may start here.
    Separator,
    Word,
    Other,
}

impl Context {
    pub(crate) const fn new(mode: Mode) -> Context {
        Context { mode, previous: Previous::Operator, brackets: 0, has_lexicals: false }
    }

    /// For a line whose lexical items are yet to be evaluated.
    pub(crate) const WRITTEN: Context = Context { has_lexicals: true, ..Context::new(Mode::Head) };

    pub(crate) fn mode(self) -> Mode {
        self.mode
    }

    /// Whether only a number makes sense here, and no string.
    pub(crate) fn wants_number(self) -> bool {
        self.brackets > 0
            || matches!(self.mode, Mode::Expressions | Mode::Overlay | Mode::Guard(Test::Compares(_), _))
    }
}

#[derive(Clone)]
pub(crate) struct Scanner<'t> {
    text: &'t [u8],
    at: usize,
    context: Context,
    operators: &'t dyn Operators,
    /// For the unclosed unit that starts at this offset, how far its closing delimiter has been sought.
    search: Option<(usize, Search)>,
}

impl<'t> Scanner<'t> {
    /// A scanner of a whole statement.
    pub(crate) fn new(text: &'t [u8], operators: &'t dyn Operators) -> Scanner<'t> {
        Scanner::resume(text, 0, Context::new(Mode::Head), operators)
    }

    /// A scanner of the operands from `at` on, which hold no statement.
    #[inline]
    pub(crate) fn operands(text: &'t [u8], at: usize, mode: Mode) -> Scanner<'t> {
        Scanner::resume(text, at, Context::new(mode), &BuiltIn)
    }

    /// The same for a list of arguments, none of which is a qualifier.
    #[inline]
    pub(super) fn arguments(text: &'t [u8], at: usize, mode: Mode) -> Scanner<'t> {
        Scanner::resume(text, at, Context { previous: Previous::Separator, ..Context::new(mode) }, &BuiltIn)
    }

    #[inline]
    pub(crate) fn resume(
        text: &'t [u8],
        at: usize,
        context: Context,
        operators: &'t dyn Operators,
    ) -> Scanner<'t> {
        Scanner { text, at, context, operators, search: None }
    }

    pub(crate) fn context(&self) -> Context {
        self.context
    }

    /// Where the next unit starts.
    pub(crate) fn offset(&self) -> usize {
        self.at
    }

    /// The offset of the comment, or the length of the text if it has none.
    pub(crate) fn code_end(mut self) -> usize {
        let length = self.text.len();
        memchr::memchr(b';', &self.text[self.at..])
            .and_then(|_| self.find(|unit| unit.kind == UnitKind::Comment))
            .map_or(length, |comment| comment.span.start())
    }
}

impl Iterator for Scanner<'_> {
    type Item = Unit;

    #[inline]
    fn next(&mut self) -> Option<Unit> {
        let start = self.at;
        let (kind, end) = self.unit()?;
        self.at = end;
        Some(Unit { kind, span: Span::new(start, end) })
    }
}

/// The offset of the comment of a statement, as far as the built-in operators can tell.
pub(crate) fn code_end(text: &[u8]) -> usize {
    Scanner::new(text, &BuiltIn).code_end()
}

/// The operator of a line that is not being assembled, whose labels may still hold apostrophes and
/// lexical operators.
#[inline]
pub(crate) fn operator_of(text: &[u8]) -> Option<Span> {
    let mut at = 0;
    loop {
        match statement::head_unit(text, skip_blanks(text, at), true) {
            (UnitKind::Label, end, _) => at = end,
            (UnitKind::Operator, end, _) => {
                let start = skip_blanks(text, at);
                return Some(Span::new(start, start + word_length(&text[start..end])))
                    .filter(|word| !word.is_empty());
            }
            _ => return None,
        }
    }
}

/// Whether `word` stands as the qualifier of an argument of `$CALL` does: one letter after a slash, at its end.
pub(crate) fn is_call_qualifier(text: &[u8], word: Span) -> bool {
    word.range().len() == 1
        && text[..word.start()].ends_with(b"/")
        && text.get(word.end()).is_none_or(|&next| is_blank(next) || b",>;".contains(&next))
}

impl Line<'_> {
    /// The code from `at` on, without the blanks and the comment around it.
    pub(crate) fn code_from(&self, at: usize) -> Span {
        let start = skip_blanks(self.text, at);
        Span::new(start, trim_end(&self.text[..code_end(self.text)]).len().max(start))
    }
}
