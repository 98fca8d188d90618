//! The stored text of a macro or a repeat block.
//!
//! Formals are found once, as the text is stored. What is kept is the text between them, so that
//! an expansion only copies pieces.

use std::cell::Cell;
use std::ops::Range;

use super::class::LineClass;
use super::pool::Reusable;
use crate::names::{Name, Names};
use crate::source::text::words;
use crate::source::{Padded, PaddedBuffer, Pattern, Position, Span};
use crate::syntax::scanner::may_be_continued;

#[derive(Default)]
pub(super) struct Body {
    text: PaddedBuffer,
    lines: Vec<BodyLine>,
    holes: Vec<Hole>,
}

pub(super) struct BodyLine {
    pub(super) position: Position,
    /// Unless a formal could change it.
    pub(super) class: Option<LineClass>,
    /// Whether it could hold a lexical operator or be continued, whatever fills its holes.
    pub(super) needs_scan: bool,
    text: Range<u32>,
    holes: Range<u32>,
    pattern: Cell<Option<Pattern>>,
}

impl BodyLine {
    /// Where its pattern is kept, unless a formal could change that.
    #[inline]
    pub(super) fn pattern(&self) -> Option<&Cell<Option<Pattern>>> {
        self.holes.is_empty().then_some(&self.pattern)
    }
}

/// Where a formal stood.
struct Hole {
    at: u32,
    formal: u32,
}

/// The formals to look for while storing a body.
pub(super) enum Formals<'a> {
    None,
    /// One formal, as written, and whether its letter case must match.
    One(&'a [u8], bool),
    /// A macro's, in order of name, with the index of each.
    Many {
        sorted: &'a [(Name, u32)],
        names: &'a Names,
    },
}

impl Formals<'_> {
    #[inline]
    fn index_of(&self, word: &[u8]) -> Option<u32> {
        match *self {
            Formals::None => None,
            Formals::One(formal, exact) => {
                (if exact { word == formal } else { word.eq_ignore_ascii_case(formal) }).then_some(0)
            }
            Formals::Many { sorted, names } => {
                let name = names.find(word)?;
                Some(sorted[sorted.binary_search_by_key(&name, |&(name, _)| name).ok()?].1)
            }
        }
    }
}

impl Reusable for Body {
    fn reset(&mut self) -> usize {
        let size = self.size();
        self.text.clear();
        self.lines.clear();
        self.holes.clear();
        size
    }
}

impl Body {
    /// Stores a line, whose class as written is `class`.
    pub(super) fn push(
        &mut self,
        line: Padded,
        position: Position,
        class: Option<LineClass>,
        formals: &Formals,
    ) {
        let (text, start, first_hole) = (line.text(), self.text.len(), self.holes.len());
        let (mut copied, searched) = (0, if matches!(formals, Formals::None) { &[] } else { text });
        for word in words(searched).map(Span::range) {
            let Some(formal) = formals.index_of(&text[word.clone()]) else { continue };
            // An apostrophe on either side only joins the actual to its neighbour.
            let end = word.start - usize::from(text[copied..word.start].ends_with(b"'"));
            self.text.push(line.part(copied..end));
            self.holes.push(Hole { at: self.text.len() as u32, formal });
            copied = word.end + usize::from(text.get(word.end) == Some(&b'\''));
        }
        self.text.push(line.part(copied..text.len()));
        let first_formal = self.holes.get(first_hole).map(|hole| hole.at as usize - start);
        let class = class.filter(|class| {
            first_formal.is_none_or(|at| class.operator().is_some_and(|operator| at > operator.end()))
        });
        let needs_scan = needs_scan(self.text.part(start..self.text.len()));
        let (text, holes) =
            (start as u32..self.text.len() as u32, first_hole as u32..self.holes.len() as u32);
        self.lines.push(BodyLine { position, class, needs_scan, text, holes, pattern: Cell::new(None) });
    }

    #[inline]
    pub(super) fn lines(&self) -> &[BodyLine] {
        &self.lines
    }

    /// The text of `line`, built in `buffer` if it has holes. It is cut short soon after `longest` bytes.
    #[inline]
    pub(super) fn expand<'t>(
        &'t self,
        line: &BodyLine,
        actuals: &Actuals,
        buffer: &'t mut PaddedBuffer,
        longest: usize,
    ) -> Padded<'t> {
        if line.holes.is_empty() {
            return self.text.part(line.text.start as usize..line.text.end as usize);
        }
        self.fill_holes(line, actuals, buffer, longest);
        buffer.part(0..buffer.len())
    }

    fn fill_holes(&self, line: &BodyLine, actuals: &Actuals, buffer: &mut PaddedBuffer, longest: usize) {
        let (mut copied, end) = (line.text.start as usize, line.text.end as usize);
        buffer.clear();
        for hole in &self.holes[line.holes.start as usize..line.holes.end as usize] {
            buffer.push(self.text.part(copied..hole.at as usize));
            buffer.push(actuals.get(hole.formal as usize));
            copied = hole.at as usize;
            if buffer.len() > longest {
                return;
            }
        }
        buffer.push(self.text.part(copied..end));
    }

    pub(super) fn size(&self) -> usize {
        self.text.len() + size_of_val(&self.lines[..]) + size_of_val(&self.holes[..])
    }
}

/// Whether `line` could hold a lexical operator, or be continued.
#[inline]
pub(super) fn needs_scan(line: Padded) -> bool {
    line.find(*b"%-")
        .is_some_and(|at| line.text()[at..].contains(&b'%') || may_be_continued(&line.text()[at..]))
}

/// The text for each formal, in one expansion.
#[derive(Default)]
pub(super) struct Actuals {
    text: PaddedBuffer,
    values: Vec<Range<u32>>,
    /// Whether one of them could make a line [need a scan](BodyLine::needs_scan).
    pub(super) needs_scan: bool,
}

impl Reusable for Actuals {
    #[inline]
    fn reset(&mut self) -> usize {
        let size = self.size();
        self.text.clear();
        self.values.clear();
        self.needs_scan = false;
        size
    }
}

impl Actuals {
    /// Makes room for `count` values, which start empty.
    #[inline]
    pub(super) fn add_empty(&mut self, count: usize) {
        self.values.extend((0..count).map(|_| 0..0));
    }

    pub(super) fn len(&self) -> usize {
        self.values.len()
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> Padded<'_> {
        let range = &self.values[index];
        self.text.part(range.start as usize..range.end as usize)
    }

    #[inline]
    pub(super) fn is_set(&self, index: usize) -> bool {
        !self.values[index].is_empty()
    }

    pub(super) fn set(&mut self, index: usize, value: &[u8]) {
        self.needs_scan |= value.iter().any(|byte| matches!(byte, b'%' | b'-' | b';'));
        self.set_word(index, value.into());
    }

    /// The same for a value that cannot make a line need a scan.
    #[inline]
    pub(super) fn set_word(&mut self, index: usize, value: Padded) {
        let start = self.text.len() as u32;
        self.text.push(value);
        self.values[index] = start..self.text.len() as u32;
    }

    pub(super) fn push(&mut self, value: &[u8]) {
        self.values.push(0..0);
        self.set(self.values.len() - 1, value);
    }

    /// Makes one of `items` the only value.
    pub(super) fn take_one(&mut self, items: &Actuals, index: usize) {
        self.reset();
        self.values.push(0..0);
        self.set_word(0, items.get(index));
        self.needs_scan = items.needs_scan;
    }

    pub(super) fn size(&self) -> usize {
        self.text.len() + size_of_val(&self.values[..])
    }
}
