//! Where physical lines come from: a file, or a body with its formals replaced.

use super::body::{Actuals, Body, BodyLine};
use crate::source::{Frame, Position, SourceFile, Span};
use crate::syntax::TextDirective;

/// One search this far shows that many lines need no closer look.
const LOOK_AHEAD: usize = 4096;

/// What a line means to the nesting of blocks. A body knows this ahead of time for most of its lines,
/// so that they can be skipped, or stored again, without being looked at.
#[derive(Clone, Copy)]
pub(super) enum Role {
    /// It has no operator, or this one, which is none of the text stage's.
    Ordinary(Option<Span>),
    Directive(TextDirective, Span),
}

impl Role {
    pub(super) fn operator(self) -> Option<Span> {
        match self {
            Role::Ordinary(operator) => operator,
            Role::Directive(_, operator) => Some(operator),
        }
    }
}

pub(super) struct Physical<'t> {
    pub(super) text: &'t [u8],
    pub(super) position: Position,
    pub(super) role: Option<Role>,
    pub(super) is_expanded: bool,
    /// If not, it has no lexical operator and is not continued.
    pub(super) may_be_intricate: bool,
}

pub(super) struct Reader<'r> {
    pub(super) frame: Option<&'r Frame<'r>>,
    lines: Lines<'r>,
}

enum Lines<'r> {
    /// The first `plain` bytes of `rest` are known to hold no `%` and no `-`.
    File {
        rest: &'r [u8],
        position: Position,
        plain: usize,
    },
    Body {
        body: &'r Body,
        rest: &'r [BodyLine],
        actuals: &'r Actuals,
        longest: usize,
    },
}

impl<'r> Reader<'r> {
    pub(super) fn of_file(file: &'r SourceFile, offset: usize, frame: Option<&'r Frame<'r>>) -> Reader<'r> {
        Reader {
            frame,
            lines: Lines::File {
                rest: &file.text[offset..],
                position: file.start.advanced(offset),
                plain: 0,
            },
        }
    }

    /// A line is cut short soon after `longest` bytes.
    #[inline]
    pub(super) fn of_body(
        body: &'r Body,
        actuals: &'r Actuals,
        frame: &'r Frame<'r>,
        longest: usize,
    ) -> Reader<'r> {
        Reader { frame: Some(frame), lines: Lines::Body { body, rest: body.lines(), actuals, longest } }
    }

    #[inline(always)]
    pub(super) fn next<'t>(&mut self, buffer: &'t mut Vec<u8>) -> Option<Physical<'t>>
    where
        'r: 't,
    {
        match &mut self.lines {
            Lines::File { rest: [], .. } => None,
            Lines::File { rest, position, plain } => {
                let end = memchr::memchr(b'\n', rest).unwrap_or(rest.len());
                if *plain < end {
                    let ahead = &rest[..rest.len().min(end + LOOK_AHEAD)];
                    *plain = memchr::memchr2(b'%', b'-', ahead).unwrap_or(ahead.len());
                }
                let may_be_intricate = *plain < end;
                *plain = plain.saturating_sub(end + 1);
                let line = Physical {
                    text: &rest[..end],
                    position: *position,
                    role: None,
                    is_expanded: false,
                    may_be_intricate,
                };
                *rest = rest.get(end + 1..).unwrap_or_default();
                *position = position.advanced(end + 1);
                Some(line)
            }
            Lines::Body { body, rest, actuals, longest } => {
                let line = rest.split_off_first()?;
                Some(Physical {
                    text: body.expand(line, actuals, buffer, *longest),
                    position: line.position,
                    role: line.role,
                    is_expanded: true,
                    may_be_intricate: line.is_intricate || actuals.is_intricate,
                })
            }
        }
    }

    /// Passes over the next lines that are known to be no directive of the text stage, and counts them.
    #[inline]
    pub(super) fn skip_ordinary_lines(&mut self) -> usize {
        let Lines::Body { rest, .. } = &mut self.lines else { return 0 };
        let count = rest.iter().take_while(|line| matches!(line.role, Some(Role::Ordinary(_)))).count();
        *rest = &rest[count..];
        count
    }
}
