//! The words of a file, and the mentions of a name.

use std::ops::RangeInclusive;
use std::path::Path;

use super::words::Word;
use super::{Index, SymbolId};
use crate::diagnostics::SourceRange;
use crate::source::text::to_unicode;

/// A name, a number, a comment or some of a string, within one line.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Token {
    /// Where it stands.
    pub range: SourceRange,
    /// What it is.
    pub kind: Kind,
    /// What it names. In text that was never assembled, that goes by its spelling.
    pub symbol: Option<SymbolId>,
    /// What it does with that.
    pub access: Access,
    /// Whether the name was pasted together, so that this is the call that did so, and does not spell it.
    pub is_pasted: bool,
    pub(super) word: u32,
}

/// What a [`Token`] does with its symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Access {
    /// Uses or calls it.
    Use,
    /// Declares it, as `.EXTERNAL` and `.WEAK` do.
    Declaration,
    /// Defines it, or assigns it again.
    Definition,
}

/// What a [`Token`], a [`Symbol`](super::Symbol) or a [`Keyword`](super::Keyword) is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// `NAME:`.
    Label,
    /// `10$:`.
    TemporaryLabel,
    /// The name of a procedure descriptor.
    Procedure,
    /// `NAME = expression`.
    NumericSymbol,
    /// `NAME = "text"`.
    StringSymbol,
    /// A name that `.EQUATE` defines.
    Equate,
    /// A name of another module.
    External,
    /// A register, under any name.
    Register,
    /// A macro.
    Macro,
    /// A formal of a macro or a repeat block.
    Formal,
    /// A psect.
    Psect,
    /// A mnemonic.
    Instruction,
    /// A directive.
    Directive,
    /// `%INTEGER` or the like.
    LexicalOperator,
    /// A qualifier, a condition, an attribute or another word that an operator takes.
    Option,
    /// A constant.
    Number,
    /// Text.
    String,
    /// A comment, with its `;`.
    Comment,
    /// A word that means nothing here, or only part of a name.
    Unknown,
}

impl Index<'_> {
    /// The tokens on these lines of a file, in order.
    pub fn tokens(&self, path: &Path, lines: RangeInclusive<u32>) -> impl Iterator<Item = Token> {
        let all = self.file(path).map_or(0..0, |file| file.words.clone());
        let words = &self.words.outline.words[all.clone()];
        let first = words.partition_point(|word| word.line < *lines.start());
        let end = words.partition_point(|word| word.line <= *lines.end());
        // The words of one line share the work of finding its text.
        let mut line: (u32, &[u8], bool) = (0, &[], true);
        (all.start + first..all.start + end).map(move |number| {
            let word = &self.words.outline.words[number];
            if line.0 != word.line {
                let text = self.line_of(word);
                line = (word.line, text, text.is_ascii());
            }
            self.token_in(number as u32, (!line.2).then_some(line.1))
        })
    }

    /// The token that `column`, an offset in UTF-16 code units, is in or at the end of.
    pub fn token_at(&self, path: &Path, line: u32, column: u32) -> Option<Token> {
        let tokens = self.tokens(path, line..=line).take_while(|token| token.range.utf16.start <= column);
        let touching = tokens.filter(|token| column <= token.range.utf16.end);
        touching.max_by_key(|token| token.symbol.is_some())
    }

    /// A token as it is written.
    pub fn text(&self, token: &Token) -> String {
        let word = self.words.outline.words.get(token.word as usize);
        word.map(|word| to_unicode(self.words.text(word)).into_owned()).unwrap_or_default()
    }

    /// Every mention of `symbol`, in order within each file.
    pub fn mentions(&self, symbol: SymbolId) -> Vec<Token> {
        let words =
            self.words.outline.words.iter().zip(0..).filter(|(word, _)| word.subject == Some(symbol.0));
        let pasted = self.words.pasted.iter().filter(|it| it.0 == symbol.0).map(|&(_, call, access)| Token {
            kind: self.words.kind(symbol.0),
            symbol: Some(symbol),
            access,
            is_pasted: true,
            ..self.token(call)
        });
        let mut tokens: Vec<Token> = words.map(|(_, number)| self.token(number)).chain(pasted).collect();
        tokens.sort_by_key(|token| (token.word, std::cmp::Reverse(token.access)));
        tokens.dedup_by_key(|token| (token.word, token.is_pasted));
        tokens
    }

    pub(super) fn token(&self, number: u32) -> Token {
        self.token_in(number, Some(self.line_of(&self.words.outline.words[number as usize])))
    }

    /// A line that is all ASCII need not be given.
    fn token_in(&self, number: u32, line: Option<&[u8]>) -> Token {
        let word = &self.words.outline.words[number as usize];
        let files = &self.words.outline.files;
        let path = files[files.partition_point(|file| file.words.end <= number as usize)].path.clone();
        let bytes = word.column..word.column + word.length;
        let range = match line {
            Some(text) => SourceRange::new(path, word.line, text, bytes.start as usize..bytes.end as usize),
            None => SourceRange { path, line: word.line, characters: bytes.clone(), utf16: bytes },
        };
        let (kind, symbol, access) = (word.kind, word.subject.map(SymbolId), word.access);
        Token { range, kind, symbol, access, is_pasted: false, word: number }
    }

    pub(super) fn range(&self, word: u32) -> SourceRange {
        self.token(word).range
    }

    /// The physical line that `word` is on.
    pub(super) fn line_of(&self, word: &Word) -> &[u8] {
        let Some(file) = self.words.outline.file_at(word.position) else { return &[] };
        let start = word.position.offset_from(file.source.start) - word.column as usize;
        let rest = &file.source.text[start..];
        &rest[..memchr::memchr(b'\n', rest).unwrap_or(rest.len())]
    }
}
