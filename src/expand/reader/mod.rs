//! Where physical lines come from: a file, or a body with its formals replaced.

mod batch;
mod forecast;
mod lookahead;

use std::cell::Cell;
use std::rc::Rc;
use std::sync::{Arc, Mutex};

use super::body::{Actuals, Body, BodyLine, needs_scan};
use super::class::LineClass;
use super::pool::Reusable;
use crate::names::Names;
use crate::source::chunk::{Chunk, WIDTH};
use crate::source::{Frame, Padded, PaddedBuffer, Pattern, Patterns, Position, SourceFile};
use batch::Batch;
use lookahead::Lookahead;

/// Below this, reading ahead costs about what it saves.
const LARGE_FILE: usize = 256 << 10;

pub(super) struct Physical<'t> {
    pub(super) text: Padded<'t>,
    pub(super) position: Position,
    pub(super) is_expanded: bool,
    /// If not, it has no lexical operator and is not continued.
    pub(super) needs_scan: bool,
    /// What is known of it already.
    pub(super) class: Option<&'t LineClass>,
    /// Where its pattern is kept, once that has been found.
    pattern: Option<&'t Cell<Option<Pattern>>>,
}

impl Physical<'_> {
    #[inline]
    pub(super) fn pattern(&self, patterns: &mut Patterns) -> Option<Pattern> {
        self.pattern.and_then(Cell::get).or_else(|| find_pattern(patterns, self.text, self.pattern))
    }
}

#[inline(never)]
fn find_pattern(
    patterns: &mut Patterns,
    line: Padded,
    kept: Option<&Cell<Option<Pattern>>>,
) -> Option<Pattern> {
    let pattern = patterns.find(line);
    kept.inspect(|kept| kept.set(pattern));
    pattern
}

/// The first line of `text`, and whether that could hold a lexical operator or be continued.
#[inline(always)]
fn first_line(text: &[u8]) -> (Padded<'_>, bool) {
    // One look finds the end of most lines, and shows that they need no closer one.
    let stops = |at: usize| {
        let chunk = Chunk::starting(text.get(at..).unwrap_or_default());
        u64::from((chunk.equal(b'\n') | chunk.equal(b'%') | chunk.equal(b'-')).bits()) << at
    };
    let found = ((stops(0) | stops(WIDTH)).trailing_zeros() as usize).min(text.len());
    if text.get(found).is_none_or(|&byte| byte == b'\n') {
        return (Padded::within(text, 0..found), false);
    }
    let length = memchr::memchr(b'\n', &text[found..]).map_or(text.len(), |more| found + more);
    (Padded::within(text, 0..length), needs_scan(Padded::within(text, found..length)))
}

/// Keeps a line's text alive while the reader goes on to later ones.
#[derive(Default)]
pub(super) struct LineBuffer {
    text: PaddedBuffer,
    batch: Option<Rc<Batch>>,
}

impl Reusable for LineBuffer {
    #[inline]
    fn reset(&mut self) -> usize {
        self.batch = None;
        self.text.clear();
        self.text.size()
    }
}

pub(super) struct Reader<'r> {
    pub(super) frame: Option<&'r Frame<'r>>,
    lines: Lines<'r>,
}

enum Lines<'r> {
    File { rest: &'r [u8], position: Position },
    LargeFile(Box<Lookahead<'r>>),
    Body { body: &'r Body, rest: &'r [BodyLine], actuals: &'r Actuals, longest: usize },
}

impl<'r> Reader<'r> {
    /// A reader of one of the module's own sources.
    pub(super) fn of_source(
        file: &'r Arc<SourceFile>,
        names: &'r Names,
        patterns: &Arc<Mutex<Patterns>>,
    ) -> Reader<'r> {
        if file.text.size() < LARGE_FILE {
            return Reader::of_file(file, 0, None);
        }
        Reader { frame: None, lines: Lines::LargeFile(Box::new(Lookahead::new(file, names, patterns))) }
    }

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
    pub(super) fn next<'t>(&mut self, buffer: &'t mut LineBuffer) -> Option<Physical<'t>>
    where
        'r: 't,
    {
        match &mut self.lines {
            Lines::File { rest: [], .. } => None,
            Lines::File { rest, position } => {
                let (text, needs_scan) = first_line(rest);
                let line = Physical {
                    text,
                    position: *position,
                    is_expanded: false,
                    needs_scan,
                    class: None,
                    pattern: None,
                };
                (*rest, *position) =
                    (rest.get(text.len() + 1..).unwrap_or_default(), position.advanced(text.len() + 1));
                Some(line)
            }
            Lines::LargeFile(lookahead) => lookahead.next(&mut buffer.batch),
            Lines::Body { body, rest, actuals, longest } => {
                let line = rest.split_off_first()?;
                let text = body.expand(line, actuals, &mut buffer.text, *longest);
                Some(Physical {
                    text,
                    position: line.position,
                    is_expanded: true,
                    needs_scan: line.needs_scan || actuals.needs_scan,
                    class: line.class.as_ref(),
                    pattern: line.pattern(),
                })
            }
        }
    }

    /// Passes over the next lines that are known to be no directive of the text stage, and counts them.
    #[inline]
    pub(super) fn skip_ordinary_lines(&mut self) -> usize {
        let Lines::Body { rest, .. } = &mut self.lines else { return 0 };
        let count = rest.iter().take_while(|line| matches!(line.class, Some(LineClass::Ordinary(_)))).count();
        *rest = &rest[count..];
        count
    }
}
