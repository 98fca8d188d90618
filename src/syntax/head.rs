//! The front of a statement: its labels, and then its operator or the target of its assignment.

use logos::Logos;

use crate::names::word_length;
use crate::source::Span;
use crate::source::text::skip_blanks;

#[derive(Logos, Clone, Copy)]
#[logos(utf8 = false)]
#[logos(subpattern name = r"[A-Za-z_$.][A-Za-z0-9_$.]*")]
#[logos(subpattern blanks = r"[ \t\f]*")]
enum Token {
    #[regex(r"(?&name)")]
    Operator,
    #[regex(r"(?&name)(?&blanks)::?")]
    Label,
    #[regex(r"[0-9]+\$(?&blanks)::?")]
    TemporaryLabel,
    #[regex(r"(?&name)(?&blanks):?==?")]
    Assignment,
    #[regex(r"(?&name)\[")]
    Overlay,
}

/// What stands next at the front of a statement. `next` is the offset after it.
#[derive(Clone, Copy)]
pub(crate) enum Head {
    /// Nothing but blanks and a comment.
    End,
    Label {
        label: Label,
        next: u32,
    },
    Operator(Span),
    Assignment {
        name: Span,
        sign: Sign,
        next: u32,
    },
    /// `NAME[`.
    Overlay(Span),
    /// Something at this offset that no statement starts with.
    Stray(u32),
}

#[derive(Clone, Copy)]
pub(crate) struct Label {
    pub(crate) name: Span,
    pub(crate) is_global: bool,
    pub(crate) is_temporary: bool,
}

/// `=`, `==`, `:=` or `:==`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Sign {
    /// It has the colon.
    pub(crate) is_text: bool,
    /// It is doubled.
    pub(crate) is_global: bool,
}

impl Sign {
    /// The sign that `text` starts with, and its length.
    #[inline]
    pub(crate) fn starting(text: &[u8]) -> Option<(Sign, usize)> {
        let (is_text, is_global) = match text {
            [b':', b'=', b'=', ..] => (true, true),
            [b':', b'=', ..] => (true, false),
            [b'=', b'=', ..] => (false, true),
            [b'=', ..] => (false, false),
            _ => return None,
        };
        Some((Sign { is_text, is_global }, 1 + usize::from(is_text) + usize::from(is_global)))
    }
}

impl Head {
    #[inline(always)]
    pub(crate) fn at(text: &[u8], at: usize) -> Head {
        let start = skip_blanks(text, at);
        let mut lexer = Token::lexer(&text[start..]);
        let Some(token) = lexer.next() else { return Head::End };
        let end = start + lexer.span().end;
        let name = || Span::new(start, start + word_length(&text[start..end]));
        let label = |is_temporary| Label { name: name(), is_global: text[end - 2] == b':', is_temporary };
        match token {
            Ok(Token::Operator) => Head::Operator(Span::new(start, end)),
            Ok(Token::Label) => Head::Label { label: label(false), next: end as u32 },
            Ok(Token::TemporaryLabel) => Head::Label { label: label(true), next: end as u32 },
            Ok(Token::Assignment) => {
                let is_global = text[end - 2] == b'=';
                let sign = Sign { is_text: text[end - 2 - usize::from(is_global)] == b':', is_global };
                Head::Assignment { name: name(), sign, next: end as u32 }
            }
            Ok(Token::Overlay) => Head::Overlay(Span::new(start, end - 1)),
            Err(()) if text[start] == b';' => Head::End,
            Err(()) => Head::Stray(start as u32),
        }
    }

    /// The operator of a line that is not being assembled, whose labels may still hold apostrophes
    /// and lexical operators.
    pub(crate) fn operator_of(text: &[u8]) -> Option<Span> {
        let mut at = 0;
        loop {
            let unfinished = match Head::at(text, at) {
                Head::Label { next, .. } => {
                    at = next as usize;
                    continue;
                }
                Head::Operator(span) if !matches!(text.get(span.end()), Some(b'\'' | b'%')) => {
                    return Some(span);
                }
                Head::Operator(span) => span,
                Head::Stray(start) => Span { start, end: start },
                _ => return None,
            };
            let word = text[unfinished.end()..].iter().take_while(|byte| !b" \t;:".contains(byte)).count();
            at = unfinished.end() + word;
            if text.get(at) != Some(&b':') {
                return Some(unfinished).filter(|span| !span.is_empty());
            }
            at += text[at..].iter().take_while(|&&byte| byte == b':').count();
        }
    }
}
