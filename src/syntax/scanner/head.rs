//! The front of a statement: its labels, and then its operator or the target of its assignment.

use std::convert::Infallible;

use logos::Logos;

use crate::names::word_length;
use crate::source::text::skip_blanks;
use crate::source::{Line, PerPattern, Span};

#[derive(Logos, Clone, Copy)]
#[logos(utf8 = false)]
#[logos(subpattern name = r"[A-Za-z_$.][A-Za-z0-9_$.]*")]
#[logos(subpattern blanks = r"[ \t\f]*")]
enum Front {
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
#[derive(Clone, Copy, Default)]
pub(crate) enum Head {
    /// Nothing but blanks and a comment.
    #[default]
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
#[derive(Clone, Copy)]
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
    pub(crate) fn at(text: &[u8], at: usize) -> Head {
        let start = skip_blanks(text, at);
        let mut lexer = Front::lexer(&text[start..]);
        let Some(token) = lexer.next() else { return Head::End };
        let end = start + lexer.span().end;
        let name = || Span::new(start, start + word_length(&text[start..end]));
        let label = |is_temporary| Label { name: name(), is_global: text[end - 2] == b':', is_temporary };
        match token {
            Ok(Front::Operator) => Head::Operator(Span::new(start, end)),
            Ok(Front::Label) => Head::Label { label: label(false), next: end as u32 },
            Ok(Front::TemporaryLabel) => Head::Label { label: label(true), next: end as u32 },
            Ok(Front::Assignment) => {
                let is_global = text[end - 2] == b'=';
                let sign = Sign { is_text: text[end - 2 - usize::from(is_global)] == b':', is_global };
                Head::Assignment { name: name(), sign, next: end as u32 }
            }
            Ok(Front::Overlay) => Head::Overlay(Span::new(start, end - 1)),
            Err(()) if text[start] == b';' => Head::End,
            Err(()) => Head::Stray(start as u32),
        }
    }
}

/// [`Head::at`], for the lines of patterns.
#[derive(Default)]
pub(crate) struct Heads {
    first: PerPattern<Head>,
    later: PerPattern<Head>,
}

impl Heads {
    #[inline]
    pub(crate) fn at(&mut self, line: &Line, at: usize) -> &Head {
        let heads = if at == 0 { &mut self.first } else { &mut self.later };
        let Ok(head) = heads.get(line.pattern, at as u64, |head| {
            *head = Head::at(line.text, at);
            Ok::<_, Infallible>(line.pattern_covers(at))
        });
        head
    }
}
