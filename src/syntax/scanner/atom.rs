//! The smallest pieces of a line. They are the same in every mode; the mode makes units of them.

use logos::Logos;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(utf8 = false)]
#[logos(subpattern name = r"[A-Za-z_$.][A-Za-z0-9_$.]*")]
#[logos(subpattern blank = r"[ \t\f]")]
pub(super) enum Atom {
    #[regex(r"(?&name)")]
    Name,
    #[regex(r"[0-9][A-Za-z0-9_$.]*")]
    Number,
    #[regex(r"(?&blank)+")]
    Blanks,
    #[regex(r"(?&blank)*,(?&blank)*")]
    Comma,
    #[regex(r"\\(?&blank)*")]
    Backslash,
    /// `'NAME'`.
    #[regex(r"'(?&name)'")]
    Substitution,
    #[token("\"")]
    Quote,
    #[token("^")]
    Circumflex,
    #[token("<")]
    OpenBracket,
    #[token("%")]
    Percent,
    #[token("/")]
    Slash,
    #[token(";")]
    Semicolon,
    /// Any other byte.
    Other,
}

impl Atom {
    /// The atom that starts at `at`, and the offset after it.
    #[inline]
    pub(super) fn at(text: &[u8], at: usize) -> Option<(Atom, usize)> {
        text.get(at)?;
        let mut lexer = Atom::lexer(&text[at..]);
        Some(lexer.next()?.map_or((Atom::Other, at + 1), |atom| (atom, at + lexer.span().end)))
    }
}
