//! One line of source, made fit to show, with the part that a message points at.

use std::ops::Range;

use super::{Location, SourceRange};
use crate::names::is_name_byte;
use crate::source::text::{character_start, printable, skip_blanks, to_unicode, trim_end};
use crate::source::{Position, SourceFile};
use crate::syntax::scanner::code_end;

/// How much of a very long line is shown on each side of the marked part, and of that part.
const CONTEXT: usize = 120;

#[derive(Clone, Debug)]
pub(super) struct Excerpt {
    pub(super) location: Location,
    pub(super) range: SourceRange,
    pub(super) text: String,
    pub(super) marked: Range<usize>,
    pub(super) label: String,
}

impl Excerpt {
    /// `line` stands at `position` of `file`, or was made from the line that does.
    pub(super) fn new(
        file: &SourceFile,
        position: Position,
        line: &[u8],
        marked: Range<usize>,
        label: String,
    ) -> Excerpt {
        let range =
            SourceRange::new(file.path.as_path().into(), file.line_number(position), line, marked.clone());
        let start = marked.start.min(line.len());
        let end = marked.end.clamp(start, line.len()).min(start + CONTEXT);
        let is_utf8 = std::str::from_utf8(line).is_ok();
        let snap = |at: usize| if is_utf8 { character_start(line, at) } else { at };
        let [first, start, end, last] =
            [start.saturating_sub(CONTEXT), start, end, line.len().min(end + CONTEXT)].map(snap);
        let shown = |part: Range<usize>| -> String {
            match is_utf8 {
                true => to_unicode(&line[part]).chars().map(printable).collect(),
                false => line[part].iter().map(|&byte| printable(byte.into())).collect(),
            }
        };
        let ellipsis = |is_cut: bool| if is_cut { "..." } else { "" };

        let before = format!("{}{}", ellipsis(first > 0), shown(first..start));
        let middle = shown(start..end);
        let column = if is_utf8 { to_unicode(&line[..start]).chars().count() } else { start };
        Excerpt {
            location: Location { file: file.name(), line: range.line, column: column as u32 + 1 },
            range,
            text: format!("{before}{middle}{}{}", shown(end..last), ellipsis(last < line.len())),
            marked: before.len()..before.len() + middle.len(),
            label,
        }
    }
}

/// The code of `line`, without the blanks and the comment around it.
pub(super) fn statement_range(line: &[u8]) -> Range<usize> {
    let start = skip_blanks(line, 0);
    let shown = &line[start..line.len().min(start + CONTEXT)];
    start..start + trim_end(&shown[..code_end(shown)]).len()
}

/// Where `word` first stands in `text` on its own, in any letter case.
pub(crate) fn find_word(text: &[u8], word: &[u8]) -> Option<Range<usize>> {
    let first = word.first()?;
    let joins = |at: Option<usize>| at.and_then(|at| text.get(at)).is_some_and(|&byte| is_name_byte(byte));
    let starts = memchr::memchr2_iter(first.to_ascii_lowercase(), first.to_ascii_uppercase(), text);
    starts.map(|start| start..start + word.len()).find(|place| {
        !joins(place.start.checked_sub(1))
            && !joins(Some(place.end))
            && text.get(place.clone()).is_some_and(|found| found.eq_ignore_ascii_case(word))
    })
}
