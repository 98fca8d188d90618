//! A stretch of a large file, split into lines and tokenized.

use crate::expand::body::needs_scan;
use crate::names::NameHasher;
use crate::source::Position;
use crate::syntax::{Lexed, LexedLine, LexedLines};

/// The names of this many lines can be in the cache at once.
const LINES_IN_RUN: usize = 128;

/// The first line of `text`, and whether that could hold a lexical operator or be continued.
#[inline]
pub(super) fn first_line(text: &[u8]) -> (&[u8], bool) {
    // One search finds the end of most lines, and shows that they need no closer look.
    let found = memchr::memchr3(b'\n', b'%', b'-', text).unwrap_or(text.len());
    if text.get(found).is_none_or(|&byte| byte == b'\n') {
        return (&text[..found], false);
    }
    let length = memchr::memchr(b'\n', &text[found..]).map_or(text.len(), |more| found + more);
    (&text[..length], needs_scan(&text[found..length]))
}

#[derive(Default)]
pub(super) struct Batch {
    /// Whole lines.
    pub(super) text: Vec<u8>,
    pub(super) position: Position,
    lines: Vec<BatchLine>,
    tokens: LexedLines,
    /// The hashes of the names in assignments and directives, and where each run of lines starts among them.
    /// Those of instructions are left out, since registers and nearby labels are in the cache already.
    hashes: Vec<u64>,
    runs: Vec<usize>,
}

struct BatchLine {
    start: u32,
    length: u32,
    needs_scan: bool,
    lexed: LexedLine,
}

impl Batch {
    pub(super) fn tokenize(&mut self, hasher: &NameHasher) {
        self.lines.clear();
        self.tokens.clear();
        self.hashes.clear();
        self.runs.clear();
        let mut start = 0;
        while start < self.text.len() {
            if self.lines.len().is_multiple_of(LINES_IN_RUN) {
                self.runs.push(self.hashes.len());
            }
            let (text, needs_scan) = first_line(&self.text[start..]);
            let lexed = self.tokens.push(text);
            let known = self.tokens.get(&lexed);
            if known.operator().is_none_or(|word| text[word.start()] == b'.') {
                self.hashes.extend(known.names().map(|name| hasher.hash(&text[name.range()])));
            }
            self.lines.push(BatchLine { start: start as u32, length: text.len() as u32, needs_scan, lexed });
            start += text.len() + 1;
        }
        self.runs.push(self.hashes.len());
    }

    pub(super) fn len(&self) -> usize {
        self.lines.len()
    }

    #[inline]
    pub(super) fn line(&self, index: usize) -> (&[u8], Position, bool, Lexed<'_>) {
        let BatchLine { start, length, needs_scan, lexed } = &self.lines[index];
        let text = &self.text[*start as usize..][..*length as usize];
        (text, self.position.advanced(*start as usize), *needs_scan, self.tokens.get(lexed))
    }

    /// If line `index` starts a run, the hashes of that run's names.
    #[inline]
    pub(super) fn hashes_from(&self, index: usize) -> Option<&[u64]> {
        let run = index / LINES_IN_RUN;
        index.is_multiple_of(LINES_IN_RUN).then(|| &self.hashes[self.runs[run]..self.runs[run + 1]])
    }
}
