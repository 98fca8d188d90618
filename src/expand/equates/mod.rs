//! DataBasic's equates: names that stand for text in every later statement.

mod cycles;
mod filter;
mod replacement;

use std::cell::Cell;

use bstr::ByteSlice;
use filter::Filter;
use foldhash::HashMap;
pub(super) use replacement::Replacement;

use crate::diagnostics::{Outcome, messages};
use crate::names::{Name, Names};
use crate::session::Session;
use crate::source::{Line, Position, Site, Span};

#[derive(Default)]
pub(super) struct Equates {
    defined: HashMap<Name, Equate>,
    /// The names, in order of definition.
    order: Vec<Name>,
    filter: Filter,
    /// The first name for each `CHAR(n)`, by its text.
    characters: HashMap<Box<[u8]>, Name>,
}

struct Equate {
    text: Box<[u8]>,
    /// For `CHAR(n)`, what it stands for where a number is wanted.
    code: Option<u8>,
    position: Position,
    site: Site,
    is_in_reported_cycle: Cell<bool>,
}

/// What a name is equated to.
pub(super) enum Meaning<'a> {
    Text(&'a [u8]),
    Character(u8),
}

impl Equates {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.order.is_empty()
    }

    /// Whether a word of `line` could be an equate. Most lines have none, and need no scan.
    #[inline(never)]
    pub(super) fn may_be_in(&mut self, line: &Line) -> bool {
        self.filter.may_be_in_line(line) || self.may_have_character(line.text)
    }

    /// The same for any text.
    pub(super) fn may_be_in_text(&self, text: &[u8]) -> bool {
        !self.is_empty() && self.filter.may_be_in_text(text) || self.may_have_character(text)
    }

    fn may_have_character(&self, text: &[u8]) -> bool {
        !self.characters.is_empty() && text.contains_str("\"\\x")
    }

    fn named(&self, names: &Names, word: &[u8]) -> Option<(Name, &Equate)> {
        let name = self.filter.may_be_equate(word).then(|| names.find(word))??;
        Some((name, self.defined.get(&name)?))
    }

    pub(super) fn text_of(&self, names: &Names, word: &[u8]) -> Option<&[u8]> {
        Some(&self.named(names, word)?.1.text)
    }

    /// Equates the name at `span`, if `declare` finds it free. Repeating an equate changes nothing.
    pub(super) fn define(
        &mut self,
        session: &Session,
        line: &Line,
        span: Span,
        meaning: Meaning,
        declare: impl FnOnce() -> Outcome<Name>,
    ) -> Outcome<Name> {
        let (text, code): (Box<[u8]>, _) = match meaning {
            Meaning::Text(text) => (text.into(), None),
            Meaning::Character(code) => (format!("\"\\x{code:02X}\"").into_bytes().into(), Some(code)),
        };
        let word = line.slice(span);
        if let Some((name, earlier)) = self.named(&session.names, word) {
            let is_all_names = !session.names.keep_case() && !text.iter().any(|byte| b"\"/^".contains(byte));
            if earlier.text == text || is_all_names && earlier.text.eq_ignore_ascii_case(&text) {
                return Ok(name);
            }
            return Err(
                messages::equate_changed(span, line.quote(span)).related(earlier.site, "first equated here")
            );
        }
        let name = declare()?;
        session.journal.defined_as(name, &text);
        session.budget.hold(text.len() + 3 * size_of::<Equate>());
        self.filter.add(word);
        self.order.push(name);
        if code.is_some() {
            self.characters.entry(text.clone()).or_insert(name);
        }
        let (position, site) = (line.position, session.site(line));
        self.defined
            .insert(name, Equate { text, code, position, site, is_in_reported_cycle: Cell::new(false) });
        Ok(name)
    }
}
