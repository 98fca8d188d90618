//! Whether a line goes on in the next one.

use super::delimiters::Search;
use super::{Context, Operators, Scanner, UnitKind};
use crate::source::text::{is_end, skip_blanks, trim_end};

/// Whether `text` has a hyphen that could end its code. Most are minus signs, which settles it without a scan.
#[inline]
pub(crate) fn may_be_continued(text: &[u8]) -> bool {
    memchr::memchr_iter(b'-', text).any(|hyphen| is_end(text, skip_blanks(text, hyphen + 1)))
}

/// A statement that is being put together from physical lines. Each is scanned once, but for the units
/// just ahead of its hyphen, which the next line may extend.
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
        // The last three units, each with the context ahead of it: enough for `%`, a word and the hyphen.
        let (mut recent, mut last) = ([(self.at, self.context); 3], None);
        loop {
            let context = scanner.context;
            match scanner.next().filter(|unit| unit.kind != UnitKind::Comment) {
                Some(unit) if unit.kind == UnitKind::Blanks => {}
                Some(unit) => {
                    (recent, last) = ([recent[1], recent[2], (unit.span.start(), context)], Some(unit))
                }
                None => break,
            }
        }
        let unit = last.filter(|unit| !matches!(unit.kind, UnitKind::String | UnitKind::Delimited))?;
        let hyphen = trim_end(&text[..unit.span.end()]).strip_suffix(b"-")?.len();
        if hyphen < self.last_line {
            return None;
        }
        let (at, context) = recent[if unit.kind == UnitKind::Unclosed { 2 } else { 0 }];
        *self = Continuation { at, context, search: scanner.search, last_line: hyphen };
        Some(hyphen)
    }

    /// How many bytes of the lines so far the next question may read again.
    pub(crate) fn overlap(&self) -> usize {
        self.last_line - self.search.map_or(self.at, |(_, search)| search.at).min(self.last_line)
    }
}
