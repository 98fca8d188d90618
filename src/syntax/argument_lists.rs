//! The whole lists of arguments that macro calls and `.IRP` have, read once for each pattern.

use super::arguments::{Argument, Arguments};
use super::scanner::Mode;
use crate::diagnostics::Outcome;
use crate::names::word_length;
use crate::source::{Line, PerPattern, Span};

#[derive(Clone, Copy)]
pub(crate) struct Listed {
    pub(crate) keyword: Option<Span>,
    pub(crate) argument: Argument,
    /// It is one name or number.
    pub(crate) is_plain: bool,
}

impl Listed {
    fn new(line: &Line, keyword: Option<Span>, argument: Argument) -> Listed {
        let is_plain =
            matches!(argument, Argument::Text(span) if word_length(line.slice(span)) == span.range().len());
        Listed { keyword, argument, is_plain }
    }
}

#[derive(Default)]
pub(crate) struct ArgumentLists {
    calls: PerPattern<Vec<Listed>>,
    items: PerPattern<Vec<Listed>>,
}

impl ArgumentLists {
    /// The arguments of the call whose operator ends at `at`.
    #[inline]
    pub(crate) fn of_call(&mut self, line: &Line, at: usize) -> Outcome<&[Listed]> {
        let read = |arguments: &mut Vec<Listed>| {
            let mut list = Arguments::new(line.text, at, Mode::Arguments);
            arguments.clear();
            while list.has_more() {
                let keyword = list.keyword();
                let argument = if keyword.is_some() { list.keyword_value() } else { list.take() }?;
                arguments.push(Listed::new(line, keyword, argument));
            }
            Ok(line.pattern_covers(list.offset()))
        };
        self.calls.get(line.pattern, at as u64, read).map(|arguments| &arguments[..])
    }

    /// The items of the `.IRP` whose formal ends at `at`.
    #[inline]
    pub(crate) fn of_items(&mut self, line: &Line, at: usize) -> Outcome<&[Listed]> {
        let read = |items: &mut Vec<Listed>| {
            let mut outer = Arguments::after_word(line.text, at, Mode::Items);
            let start = outer.offset();
            // One operand is the list, in its brackets; several are the items themselves.
            let mut list = match (outer.take()?, outer.has_more()) {
                (Argument::Text(inside), false) if inside.start() > start => {
                    Arguments::new(&line.text[..inside.end()], inside.start(), Mode::Items)
                }
                _ => Arguments::new(line.text, start, Mode::Items),
            };
            items.clear();
            while list.has_more() {
                items.push(Listed::new(line, None, list.take()?));
            }
            Ok(line.pattern_covers(list.offset().max(outer.offset())))
        };
        self.items.get(line.pattern, at as u64, read).map(|items| &items[..])
    }
}
