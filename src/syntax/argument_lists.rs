//! The whole lists of arguments that macro calls and `.IRP` have, read once for each pattern.

use super::arguments::{Argument, Arguments};
use super::scanner::Mode;
use crate::diagnostics::Outcome;
use crate::source::{Line, PerPattern, Span};

/// An argument, and its keyword if it has one.
pub(crate) type Keyed = (Option<Span>, Argument);

#[derive(Default)]
pub(crate) struct ArgumentLists {
    calls: PerPattern<Vec<Keyed>>,
    items: PerPattern<Vec<Argument>>,
}

impl ArgumentLists {
    /// The arguments of the call whose operator ends at `at`.
    #[inline]
    pub(crate) fn of_call(&mut self, line: &Line, at: usize) -> Outcome<&[Keyed]> {
        let read = |arguments: &mut Vec<Keyed>| {
            let mut list = Arguments::new(line.text, at, Mode::Arguments);
            arguments.clear();
            while list.has_more() {
                let keyword = list.keyword();
                arguments
                    .push((keyword, if keyword.is_some() { list.keyword_value() } else { list.take() }?));
            }
            Ok(line.pattern_covers(list.offset()))
        };
        self.calls.get(line.pattern, at as u64, read).map(|arguments| &arguments[..])
    }

    /// The items of the `.IRP` whose formal ends at `at`.
    #[inline]
    pub(crate) fn of_items(&mut self, line: &Line, at: usize) -> Outcome<&[Argument]> {
        let read = |items: &mut Vec<Argument>| {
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
                items.push(list.take()?);
            }
            Ok(line.pattern_covers(list.offset().max(outer.offset())))
        };
        self.items.get(line.pattern, at as u64, read).map(|items| &items[..])
    }
}
