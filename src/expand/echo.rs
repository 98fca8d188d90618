//! The expanded source of `-E`: every statement that reaches the assembler, as text that reads back the same.

use std::ops::Range;

use crate::options::Options;
use crate::source::text::{trim, trim_end};
use crate::source::{Line, Span};
use crate::syntax::scanner::code_end;

/// Bytes that a string symbol can put in a line but a file cannot. They go out as such symbols again.
const UNWRITABLE: [(u8, &str); 4] = [(b'\n', "$.LF"), (b'\r', "$.CR"), (0, "$.NUL"), (0x1A, "$.EOF")];

pub(super) struct Echo {
    is_wanted: bool,
    is_on: bool,
    text: Vec<u8>,
    /// The end of the last statement that was more than labels.
    settled: usize,
}

impl Echo {
    pub(super) fn new(options: &Options) -> Echo {
        let is_wanted = options.keep_expanded_source;
        let text =
            if is_wanted && options.align_data { b"\t.ENABLE\tALIGN_DATA\n".to_vec() } else { Vec::new() };
        Echo { is_wanted, is_on: is_wanted, settled: text.len(), text }
    }

    /// Writes the line from `start` on.
    #[inline]
    pub(super) fn statement(&mut self, line: &Line, start: usize) {
        if self.is_on {
            self.generated(&line.text[start..]);
        }
    }

    #[inline]
    pub(super) fn labels_and_comment(&mut self, line: &Line, start: usize) {
        if self.is_on {
            self.write(&line.text[start..]);
        }
    }

    /// Writes the labels of a statement that is itself left out.
    #[inline]
    pub(super) fn labels(&mut self, line: &Line, labels: Range<usize>) {
        if self.is_on && !trim(&line.text[labels.clone()]).is_empty() {
            self.write(&line.text[labels]);
        }
    }

    /// Writes what `.NARG` or `.NCHR` did. It goes ahead of any labels that are waiting for a datum,
    /// since an assignment would keep them from moving with it.
    pub(super) fn count(&mut self, symbol: &[u8], count: usize) {
        if self.is_on {
            let assignment = [symbol, format!(" = {count}\n").as_bytes()].concat();
            let at = if self.text.len() - self.settled < 1 << 12 { self.settled } else { self.text.len() };
            self.settled = at + assignment.len();
            self.text.splice(at..at, assignment);
        }
    }

    pub(super) fn switch(
        &mut self,
        line: &Line,
        start: usize,
        operator: Span,
        on: bool,
        is_only_option: bool,
    ) {
        self.is_on |= self.is_wanted && on;
        if is_only_option {
            self.labels(line, start..operator.start());
        } else {
            self.statement(line, start);
        }
        self.is_on = self.is_wanted && on;
    }

    fn write(&mut self, text: &[u8]) {
        for (byte, symbol) in UNWRITABLE.iter().filter(|(byte, _)| text.contains(byte)) {
            self.text.extend_from_slice(format!("{symbol} = \"\\x{byte:02X}\"\n").as_bytes());
        }
        let (code, comment) = trim_end(text).split_at(code_end(trim_end(text)));
        for &byte in code {
            match UNWRITABLE.iter().find(|&&(unwritable, _)| unwritable == byte) {
                Some((_, symbol)) => self.text.extend_from_slice(format!("%{symbol}%").as_bytes()),
                None if byte == b'%' => self.text.extend_from_slice(b"%%"),
                None => self.text.push(byte),
            }
        }
        self.text.extend(comment.iter().filter(|byte| !b"\n\r".contains(byte)));
        self.text.push(b'\n');
    }

    /// Writes a statement that no line has.
    #[inline]
    pub(super) fn generated(&mut self, text: &[u8]) {
        if self.is_on {
            self.write(text);
            self.settled = self.text.len();
        }
    }

    /// How much has been written, if anything is being.
    pub(super) fn length(&self) -> Option<usize> {
        self.is_on.then_some(self.text.len())
    }

    /// Puts whole lines in at earlier lengths, which rise.
    pub(super) fn insert(&mut self, lines: &[(usize, &str)]) {
        let (old, mut copied) = (std::mem::take(&mut self.text), 0);
        for &(at, line) in lines {
            // A count may since have gone in ahead of that place.
            let at = old[..at].iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1).max(copied);
            self.text.extend([&old[copied..at], line.trim_end_matches('\n').as_bytes(), b"\n"].concat());
            copied = at;
        }
        self.text.extend_from_slice(&old[copied..]);
        self.settled = self.text.len();
    }

    pub(super) fn size(&self) -> usize {
        self.text.len()
    }

    pub(super) fn finish(self) -> Vec<u8> {
        self.text
    }
}
