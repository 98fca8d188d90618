//! The stored text of a macro or a repeat block.
//!
//! Formals are found once, as the text is stored. What is kept is the text between them, so that
//! an expansion only copies pieces.

use std::ops::Range;

use super::class::LineClass;
use super::pool::Reusable;
use crate::names::{Name, Names, is_name_byte, word_length};
use crate::source::text::skip_blanks;
use crate::source::{Position, Span};
use crate::syntax::scanner::may_be_continued;
use crate::syntax::{Lexed, LexedLine, LexedLines};

#[derive(Default)]
pub(super) struct Body {
    text: Vec<u8>,
    lines: Vec<BodyLine>,
    holes: Vec<Hole>,
    tokens: LexedLines,
}

pub(super) struct BodyLine {
    pub(super) position: Position,
    /// Unless a formal could change it.
    pub(super) class: Option<LineClass>,
    /// Whether it could hold a lexical operator or be continued, whatever fills its holes.
    pub(super) needs_scan: bool,
    text: Range<u32>,
    holes: Range<u32>,
    lexed: LexedLine,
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
        self.tokens.clear();
        size
    }
}

impl Body {
    /// Stores a line, whose class as written is `class`.
    pub(super) fn push(
        &mut self,
        text: &[u8],
        position: Position,
        class: Option<LineClass>,
        formals: &Formals,
    ) {
        let (start, first_hole) = (self.text.len(), self.holes.len());
        let (mut copied, mut at) = (0, if matches!(formals, Formals::None) { text.len() } else { 0 });
        while let Some(gap) = text[at..].iter().position(|&byte| is_name_byte(byte)) {
            let word = at + gap..at + gap + word_length(&text[at + gap..]);
            at = word.end;
            let Some(formal) = formals.index_of(&text[word.clone()]) else { continue };
            // An apostrophe on either side only joins the actual to its neighbour.
            let before = &text[copied..word.start];
            self.text.extend_from_slice(before.strip_suffix(b"'").unwrap_or(before));
            self.holes.push(Hole { at: self.text.len() as u32, formal });
            at += usize::from(text.get(at) == Some(&b'\''));
            copied = at;
        }
        self.text.extend_from_slice(&text[copied..]);
        let first_formal = self.holes.get(first_hole).map(|hole| hole.at as usize - start);
        let class = class.filter(|class| {
            first_formal.is_none_or(|at| class.operator().is_some_and(|operator| at > operator.end()))
        });
        let needs_scan = needs_scan(&self.text[start..]);
        let (text, holes) =
            (start as u32..self.text.len() as u32, first_hole as u32..self.holes.len() as u32);
        self.lines.push(BodyLine { position, class, needs_scan, text, holes, lexed: LexedLine::default() });
    }

    /// Tokenizes what no formal can change, for a body that is likely to be expanded more than once.
    pub(super) fn tokenize(&mut self) {
        for line in &mut self.lines {
            let text = &self.text[line.text.start as usize..line.text.end as usize];
            line.lexed = match line.class.and_then(LineClass::operator) {
                _ if line.holes.is_empty() => self.tokens.push(text),
                Some(operator) => self.tokens.push_start(&text[..operator.end()]),
                None => continue,
            };
        }
    }

    /// What is known of `line`, which has been expanded to `text`.
    #[inline]
    pub(super) fn lexed<'a>(&'a self, line: &'a BodyLine, text: &[u8]) -> Option<Lexed<'a>> {
        let lexed = self.tokens.get(&line.lexed);
        // An actual can still make the operator a label, or the target of an assignment.
        let is_operator =
            |word: Span| !matches!(text.get(skip_blanks(text, word.end())), Some(b':' | b'=' | b'['));
        (line.holes.is_empty() || lexed.operator().is_some_and(is_operator)).then_some(lexed)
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
        buffer: &'t mut Vec<u8>,
        longest: usize,
    ) -> &'t [u8] {
        let (mut copied, end) = (line.text.start as usize, line.text.end as usize);
        if line.holes.is_empty() {
            return &self.text[copied..end];
        }
        buffer.clear();
        for hole in &self.holes[line.holes.start as usize..line.holes.end as usize] {
            buffer.extend_from_slice(&self.text[copied..hole.at as usize]);
            buffer.extend_from_slice(actuals.get(hole.formal as usize));
            copied = hole.at as usize;
            if buffer.len() > longest {
                return buffer;
            }
        }
        buffer.extend_from_slice(&self.text[copied..end]);
        buffer
    }

    pub(super) fn size(&self) -> usize {
        self.text.len() + size_of_val(&self.lines[..]) + size_of_val(&self.holes[..]) + self.tokens.size()
    }
}

/// Whether `text` could hold a lexical operator, or be continued.
pub(super) fn needs_scan(text: &[u8]) -> bool {
    memchr::memchr2(b'%', b'-', text)
        .is_some_and(|at| text[at..].contains(&b'%') || may_be_continued(&text[at..]))
}

/// The text for each formal, in one expansion.
#[derive(Default)]
pub(super) struct Actuals {
    text: Vec<u8>,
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
    pub(super) fn resize(&mut self, count: usize) {
        self.values.resize(count, 0..0);
    }

    pub(super) fn len(&self) -> usize {
        self.values.len()
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> &[u8] {
        let range = &self.values[index];
        &self.text[range.start as usize..range.end as usize]
    }

    #[inline]
    pub(super) fn set(&mut self, index: usize, value: &[u8]) {
        self.needs_scan |= value.iter().any(|byte| matches!(byte, b'%' | b'-' | b';'));
        self.text.extend_from_slice(value);
        self.values[index] = (self.text.len() - value.len()) as u32..self.text.len() as u32;
    }

    pub(super) fn push(&mut self, value: &[u8]) {
        self.values.push(0..0);
        self.set(self.values.len() - 1, value);
    }

    pub(super) fn size(&self) -> usize {
        self.text.len() + size_of_val(&self.values[..])
    }
}
