//! One statement of a file, with its continued lines joined, and where each of those is in its text.

use crate::source::{Position, Span};
use crate::syntax::scanner::{Continuation, Operators};

/// More lines than this are not joined, so that no text makes the joining slow.
const MOST_LINES: usize = 2000;

#[derive(Default)]
pub(super) struct Joined {
    pub(super) text: Vec<u8>,
    pub(super) pieces: Vec<Piece>,
}

/// A physical line.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub(super) position: Position,
    /// Where it starts in the joined text.
    pub(super) start: usize,
    /// Its whole length, with its hyphen and its comment.
    pub(super) length: usize,
    /// The offset within it of a comment after its hyphen.
    pub(super) comment: Option<usize>,
}

impl Joined {
    /// Takes the next statement off `lines`, if there is one.
    pub(super) fn read<'t>(
        &mut self,
        lines: &mut impl Iterator<Item = (Position, &'t [u8])>,
        operators: &dyn Operators,
    ) -> bool {
        self.text.clear();
        self.pieces.clear();
        let mut continuation = Continuation::default();
        for (position, line) in lines.take(MOST_LINES) {
            let start = self.text.len();
            self.text.extend_from_slice(line);
            let hyphen = continuation.hyphen(&self.text, operators);
            let comment = hyphen.and_then(|at| Some(at - start + memchr::memchr(b';', &self.text[at..])?));
            self.pieces.push(Piece { position, start, length: line.len(), comment });
            match hyphen {
                Some(hyphen) => self.text.truncate(hyphen),
                None => break,
            }
        }
        !self.pieces.is_empty()
    }

    /// The index of the piece that `span` starts in, and the span's part of that piece.
    pub(super) fn locate(&self, span: Span) -> (usize, Span) {
        let index = self.pieces.partition_point(|piece| piece.start <= span.start()) - 1;
        let end = self.pieces.get(index + 1).map_or(span.end(), |next| next.start.min(span.end()));
        let start = self.pieces[index].start;
        (index, Span::new(span.start() - start, end - start))
    }
}
