//! DataBasic's equates: names that stand for text in every later statement.

mod cycles;
mod replacement;

use std::cell::Cell;

use bstr::ByteSlice;
use foldhash::HashMap;
pub(super) use replacement::Replacement;

use crate::diagnostics::{Outcome, messages};
use crate::names::{Name, Names, is_name_byte, word_length};
use crate::session::Session;
use crate::source::{Line, Position, Site, Span};
use crate::syntax::Lexed;

pub(super) struct Equates {
    defined: HashMap<Name, Equate>,
    /// The names, in order of definition.
    order: Vec<Name>,
    /// A bit for the [digest] of each name. Few other words pass for one.
    filter: Vec<u64>,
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
    pub(super) fn new() -> Equates {
        Equates {
            defined: HashMap::default(),
            order: Vec::new(),
            filter: Vec::new(),
            characters: HashMap::default(),
        }
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.order.is_empty()
    }

    #[inline]
    fn may_be(&self, word: &[u8]) -> bool {
        let (index, bit) = digest(word);
        self.filter.get(index).is_some_and(|bits| bits & bit != 0)
    }

    /// Whether a word of `text` could be an equate. Most lines have none, and need no scan.
    pub(super) fn may_be_in(&self, text: &[u8], lexed: Option<Lexed>) -> bool {
        // A directive may take its operands for text, which makes its tokens no guide.
        if let Some(lexed) = lexed.filter(|lexed| lexed.labels_end() == 0)
            && let Some(operator) = lexed.operator().filter(|operator| text[operator.start()] != b'.')
            && lexed.has_all_names()
        {
            return lexed
                .names()
                .chain([operator])
                .fold(false, |may, word| may | self.may_be(&text[word.range()]));
        }
        if !self.characters.is_empty() && text.contains_str("\"\\x") {
            return true;
        }
        let mut rest = if self.is_empty() { &[] } else { text };
        while let Some(start) = rest.iter().position(|&byte| is_name_byte(byte)) {
            let (word, after) = rest[start..].split_at(word_length(&rest[start..]));
            // The first letter after `^` may be an operator.
            if self.may_be(word) || rest[..start].ends_with(b"^") && self.may_be(&word[1..]) {
                return true;
            }
            rest = after;
        }
        false
    }

    fn named(&self, names: &Names, word: &[u8]) -> Option<(Name, &Equate)> {
        let name = self.may_be(word).then(|| names.find(word))??;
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
        let (index, bit) = digest(word);
        self.filter.resize(32 * 32, 0);
        self.filter[index] |= bit;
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

/// The first and last letters of `word`, in either case, as an index; and its length, as a bit.
#[inline]
fn digest(word: &[u8]) -> (usize, u64) {
    let letter = |byte: Option<&u8>| byte.map_or(0, |byte| usize::from(byte % 32));
    (32 * letter(word.first()) + letter(word.last()), 1 << (word.len() % 64))
}
