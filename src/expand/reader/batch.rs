//! A stretch of a large file, split into lines whose patterns are known.

use std::cell::Cell;

use super::forecast::Forecast;
use super::{Physical, first_line};
use crate::source::{Padded, Pattern, Patterns, Position};

/// The names of this many lines can be in the cache at once.
const LINES_IN_RUN: usize = 128;

#[derive(Default)]
pub(super) struct Batch {
    /// Whole lines.
    pub(super) text: Vec<u8>,
    pub(super) position: Position,
    lines: Vec<BatchLine>,
    /// The [`Forecast`] of names, and where each run of lines starts in it.
    hashes: Vec<u64>,
    runs: Vec<usize>,
}

struct BatchLine {
    start: u32,
    length: u32,
    needs_scan: bool,
    pattern: Cell<Option<Pattern>>,
}

impl Batch {
    pub(super) fn split(&mut self, patterns: &mut Patterns, forecast: &mut Forecast) {
        self.lines.clear();
        self.hashes.clear();
        self.runs.clear();
        let mut start = 0;
        while start < self.text.len() {
            if self.lines.len().is_multiple_of(LINES_IN_RUN) {
                self.runs.push(self.hashes.len());
            }
            let (text, needs_scan) = first_line(&self.text[start..]);
            let pattern = patterns.find(text);
            forecast.add_names(text.text(), pattern, &mut self.hashes);
            self.lines.push(BatchLine {
                start: start as u32,
                length: text.len() as u32,
                needs_scan,
                pattern: pattern.into(),
            });
            start += text.len() + 1;
        }
        self.runs.push(self.hashes.len());
    }

    pub(super) fn len(&self) -> usize {
        self.lines.len()
    }

    #[inline]
    pub(super) fn line(&self, index: usize) -> Physical<'_> {
        let &BatchLine { start, length, needs_scan, ref pattern } = &self.lines[index];
        Physical {
            text: Padded::within(&self.text, start as usize..start as usize + length as usize),
            position: self.position.advanced(start as usize),
            is_expanded: false,
            needs_scan,
            class: None,
            pattern: Some(pattern),
        }
    }

    /// Where the run that starts with line `index` ends, and the hashes of its names.
    pub(super) fn run_from(&self, index: usize) -> (usize, &[u64]) {
        let run = index / LINES_IN_RUN;
        (self.len().min(index + LINES_IN_RUN), &self.hashes[self.runs[run]..self.runs[run + 1]])
    }
}
