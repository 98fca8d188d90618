//! Whether a line goes on in the next one.

use super::delimiters::Search;
use super::{Context, Operators, Scanner, UnitKind};
use crate::source::text::{is_end, skip_blanks, trim_end};

/// Whether `text` has a hyphen that could end its code. Most are minus signs, which settles it without a scan.
#[inline]
pub(crate) fn may_be_continued(text: &[u8]) -> bool {
    memchr::memchr_iter(b'-', text).any(|hyphen| is_end(text, skip_blanks(text, hyphen + 1)))
}

/// A statement that is being put together from physical lines. Each is scanned once, but for the unit
/// ahead of its hyphen, which the next line may extend.
pub(crate) struct Continuation {
    at: usize,
    context: Context,
    search: Option<(usize, Search)>,
    /// Where the last physical line starts.
    last_line: usize,
}

impl Default for Continuation {
    fn default() -> Continuation {
        Continuation { at: 0, context: Context::WRITTEN, search: None, last_line: 0 }
    }
}

impl Continuation {
    /// The offset of the hyphen that continues `text`. The caller cuts the text there, appends the next line,
    /// and asks again. A blank line ends the statement, even if what came before it ends in a hyphen too.
    pub(crate) fn hyphen(&mut self, text: &[u8], operators: &dyn Operators) -> Option<usize> {
        if !may_be_continued(&text[self.last_line..]) {
            return None;
        }
        let mut scanner =
            Scanner { search: self.search, ..Scanner::resume(text, self.at, self.context, operators) };
        let (mut before_last, mut last) = (None, None);
        loop {
            let context = scanner.context;
            match scanner.next().filter(|unit| unit.kind != UnitKind::Comment) {
                Some(unit) if unit.kind == UnitKind::Blanks => {}
                Some(unit) if unit.kind == UnitKind::Comma => {
                    last = last.map(|(last, context, _)| (last, context, false))
                }
                Some(unit) => before_last = last.replace((unit, context, true)),
                None => break,
            }
        }
        let (unit, context, is_final) = last?;
        let code = trim_end(&text[..unit.span.end()]);
        let is_closer = matches!(unit.kind, UnitKind::String | UnitKind::Delimited);
        if !is_final || is_closer || !code.ends_with(b"-") || code.len() <= self.last_line {
            return None;
        }
        let hyphen = code.len() - 1;
        let (again, context, _) =
            before_last.filter(|_| unit.span.start() == hyphen).unwrap_or((unit, context, true));
        *self = Continuation { at: again.span.start(), context, search: scanner.search, last_line: hyphen };
        Some(hyphen)
    }

    /// How many bytes of the lines so far the next question may read again.
    pub(crate) fn overlap(&self) -> usize {
        self.last_line - self.search.map_or(self.at, |(_, search)| search.at).min(self.last_line)
    }
}
