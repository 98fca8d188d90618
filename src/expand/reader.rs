//! Where physical lines come from: a file, or a body with its formals replaced.

use super::body::{Actuals, Body, BodyLine, may_be_intricate};
use crate::source::{Frame, Position, SourceFile, Span};
use crate::syntax::TextDirective;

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
    pub(super) role: Option<&'t Role>,
    pub(super) is_expanded: bool,
    /// If not, it has no lexical operator and is not continued.
    pub(super) may_be_intricate: bool,
}

/// How far a line of a file runs.
#[derive(Clone, Copy)]
pub(super) struct FileLine {
    length: u32,
    may_be_intricate: bool,
}

impl FileLine {
    #[inline(always)]
    pub(super) fn first_of(text: &[u8]) -> FileLine {
        // One search finds the end of most lines, and shows that they need no closer look.
        let found = memchr::memchr3(b'\n', b'%', b'-', text).unwrap_or(text.len());
        if text.get(found).is_none_or(|&byte| byte == b'\n') {
            return FileLine { length: found as u32, may_be_intricate: false };
        }
        let length = memchr::memchr(b'\n', &text[found..]).map_or(text.len(), |more| found + more);
        FileLine { length: length as u32, may_be_intricate: may_be_intricate(&text[found..length]) }
    }

    pub(super) fn length(self) -> usize {
        self.length as usize
    }

    /// Takes this line off the front of `rest`, which is at `position`.
    #[inline(always)]
    fn take<'r>(self, rest: &mut &'r [u8], position: &mut Position) -> Physical<'r> {
        let (text, may_be_intricate) = (&rest[..self.length()], self.may_be_intricate);
        let line = Physical { text, position: *position, role: None, is_expanded: false, may_be_intricate };
        *rest = rest.get(self.length() + 1..).unwrap_or_default();
        *position = position.advanced(self.length() + 1);
        line
    }
}

pub(super) struct Reader<'r> {
    pub(super) frame: Option<&'r Frame<'r>>,
    lines: Lines<'r>,
}

enum Lines<'r> {
    File { rest: &'r [u8], position: Position },
    Body { body: &'r Body, rest: &'r [BodyLine], actuals: &'r Actuals, longest: usize },
}

impl<'r> Reader<'r> {
    pub(super) fn of_file(file: &'r SourceFile, offset: usize, frame: Option<&'r Frame<'r>>) -> Reader<'r> {
        Reader {
            frame,
            lines: Lines::File { rest: &file.text[offset..], position: file.start.advanced(offset) },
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
            Lines::File { rest, position } => Some(FileLine::first_of(rest).take(rest, position)),
            Lines::Body { body, rest, actuals, longest } => {
                let line = rest.split_off_first()?;
                Some(Physical {
                    text: body.expand(line, actuals, buffer, *longest),
                    position: line.position,
                    role: line.role.as_ref(),
                    is_expanded: true,
                    may_be_intricate: line.is_intricate || actuals.is_intricate,
                })
            }
        }
    }

    /// How much of a file is still unread.
    pub(super) fn bytes_left(&self) -> usize {
        if let Lines::File { rest, .. } = self.lines { rest.len() } else { 0 }
    }

    /// The next line, if that is `line` and stands at `start`.
    #[inline(always)]
    pub(super) fn take_if_next(&mut self, start: Position, line: FileLine) -> Option<Physical<'r>> {
        match &mut self.lines {
            Lines::File { rest, position } if *position == start => Some(line.take(rest, position)),
            _ => None,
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
