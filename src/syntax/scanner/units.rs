//! The units of an operand field: what each atom starts, in the mode of the moment.

use super::atom::Atom;
use super::delimiters::{Closing, Delimiter, Search, constant_in_argument, opens_argument};
use super::head::Sign;
use super::lexical::{self, ItemEnd};
use super::mode::{EquatePart, Mode, Test};
use super::{Context, Previous, Scanner, UnitKind};
use crate::names::word_length;
use crate::source::text::{is_end, skip_blanks};

impl Mode {
    /// Whether operands are raw text, which brackets and `^` can delimit.
    fn has_arguments(self) -> bool {
        matches!(
            self,
            Mode::Arguments
                | Mode::Items
                | Mode::Formal
                | Mode::Heading
                | Mode::Guard(Test::Blank | Test::Identical, _)
        )
    }
}

impl Scanner<'_> {
    pub(super) fn operand_unit(&mut self) -> Option<(UnitKind, usize)> {
        let (atom, next) = Atom::at(self.text, self.at)?;
        let (text, at, Context { mode, previous, .. }) = (self.text, self.at, self.context);
        if matches!(mode, Mode::Pieces | Mode::Equates(_))
            && let Some(unit) = self.unit_of_directive(atom, next)
        {
            return Some(unit);
        }
        Some(match atom {
            Atom::Name => self.name(next),
            Atom::Number => (UnitKind::Number, next),
            Atom::Blanks => (UnitKind::Blanks, next),
            Atom::Comma => (UnitKind::Comma, next),
            Atom::Backslash => (UnitKind::Backslash, next),
            Atom::Semicolon if mode != Mode::Inside => (UnitKind::Comment, text.len()),
            Atom::Substitution if mode == Mode::Unquoted => (UnitKind::Substitution, next),
            // After a word of a title, it is a sign for inches.
            Atom::Quote if mode != Mode::Prose || previous != Previous::Word => self.quoted(),
            Atom::OpenBracket if mode.has_arguments() => self.delimited(next, Delimiter::Bracket),
            Atom::Circumflex => self.circumflex(),
            Atom::Percent => self.lexical_item().unwrap_or((UnitKind::Punctuation, next)),
            Atom::Slash
                if previous == Previous::Operator && matches!(mode, Mode::Expressions | Mode::Arguments) =>
            {
                let letters = skip_blanks(text, next);
                (UnitKind::Word, letters + word_length(&text[letters..]))
            }
            _ if mode == Mode::Overlay => {
                (UnitKind::Punctuation, at + Sign::starting(&text[at..]).map_or(1, |sign| sign.1))
            }
            _ => (UnitKind::Punctuation, at + 1),
        })
    }

    #[inline]
    fn name(&self, end: usize) -> (UnitKind, usize) {
        let takes_keywords = matches!(self.context.mode, Mode::Arguments | Mode::Heading | Mode::Inside);
        let sign = skip_blanks(self.text, end);
        if takes_keywords && self.text.get(sign) == Some(&b'=') && self.starts_argument() {
            (UnitKind::Keyword, skip_blanks(self.text, sign + 1))
        } else {
            (UnitKind::Name, end)
        }
    }

    fn starts_argument(&self) -> bool {
        !matches!(self.context.previous, Previous::Word | Previous::Other)
    }

    fn quoted(&mut self) -> (UnitKind, usize) {
        let (mode, inside) = (self.context.mode, self.at + 1);
        match self.delimited(
            inside,
            if mode == Mode::Unquoted { Delimiter::String(b'"') } else { Delimiter::Quote },
        ) {
            // Within a title, it is likelier to be unmatched than to go on in the next line.
            (UnitKind::Unclosed, end)
                if mode == Mode::Prose && self.context.previous != Previous::Operator =>
            {
                (
                    UnitKind::Unclosed,
                    memchr::memchr(b';', &self.text[inside..end]).map_or(end, |length| inside + length),
                )
            }
            unit => unit,
        }
    }

    fn circumflex(&mut self) -> (UnitKind, usize) {
        let (text, at, mode) = (self.text, self.at, self.context.mode);
        let word = (UnitKind::Word, at + 1 + word_length(&text[at + 1..]));
        let is_continued =
            |hyphen: usize| text.get(hyphen) == Some(&b'-') && is_end(text, skip_blanks(text, hyphen + 1));
        match text[at + 1..] {
            _ if self.context.previous == Previous::Word || is_continued(word.1) && word.1 <= at + 2 => word,
            [closer, ..] if mode.has_arguments() && self.starts_argument() && opens_argument(closer) => {
                self.delimited(at + 2, Delimiter::Argument(closer))
            }
            [b'A' | b'a', ..] if mode == Mode::Unquoted => word,
            [b'A' | b'a', ..] if mode.has_arguments() || matches!(mode, Mode::Inside | Mode::Prose) => {
                constant_in_argument(text, at).map_or(word, |end| (UnitKind::String, end))
            }
            [b'A' | b'a', closer, ..] => self.delimited(at + 3, Delimiter::String(closer)),
            [b'B' | b'b' | b'O' | b'o' | b'D' | b'd' | b'X' | b'x', ..] => (UnitKind::Number, word.1),
            [b'C' | b'c' | b'L' | b'l', ..] => (UnitKind::Punctuation, at + 2),
            _ => word,
        }
    }

    fn lexical_item(&self) -> Option<(UnitKind, usize)> {
        match self.context.has_lexicals.then(|| lexical::item_end(self.text, self.at))?? {
            ItemEnd::Closed(end) => Some((UnitKind::Lexical, end)),
            ItemEnd::Open(end) => Some((UnitKind::Unclosed, end)),
        }
    }

    /// The text that opens here, and whose inside starts at `inside`.
    fn delimited(&mut self, inside: usize, delimiter: Delimiter) -> (UnitKind, usize) {
        let earlier = self.search.take().filter(|&(start, search)| start == self.at && search.at > inside);
        let search = earlier.map_or(Search::inside(inside), |(_, search)| search);
        match (search.run(self.text, delimiter, &mut self.context.has_lexicals), delimiter) {
            (Closing::Found(end), Delimiter::Quote | Delimiter::String(_)) => (UnitKind::String, end),
            (Closing::Found(end), _) => (UnitKind::Delimited, end),
            (Closing::Missing(end, search), _) => {
                self.search = Some((self.at, search));
                (UnitKind::Unclosed, end)
            }
        }
    }

    /// The units that only the string directives and `.EQUATE` have.
    fn unit_of_directive(&mut self, atom: Atom, next: usize) -> Option<(UnitKind, usize)> {
        let (text, at) = (self.text, self.at);
        match (self.context.mode, atom, text[at]) {
            (_, Atom::Blanks | Atom::Semicolon, _) => None,
            (Mode::Pieces, Atom::Comma, first) if first != b',' => {
                Some((UnitKind::Blanks, skip_blanks(text, at)))
            }
            (Mode::Equates(EquatePart::Literal), _, closer @ (b'"' | b'\'' | b'\\')) => {
                Some(self.delimited(at + 1, Delimiter::String(closer)))
            }
            (Mode::Equates(EquatePart::Value), ..) if atom != Atom::Comma => Some(self.equate_value()),
            (Mode::Equates(_), ..) => None,
            (_, _, bracket @ (b'<' | b'>')) if bracket == b'<' || self.context.brackets > 0 => {
                self.context.brackets =
                    if bracket == b'<' { self.context.brackets + 1 } else { self.context.brackets - 1 };
                None
            }
            (_, Atom::Quote, _) => None,
            (_, _, first) if self.context.brackets > 0 || !first.is_ascii_graphic() || first == b'=' => None,
            (_, _, b'-') if is_end(text, skip_blanks(text, next)) => None,
            (_, Atom::Name, _) if self.operators.is_equate(&text[at..next]) => None,
            (_, Atom::Percent, _) if self.lexical_item().is_some() => None,
            (_, _, closer) => Some(self.delimited(at + 1, Delimiter::String(closer))),
        }
    }

    /// What follows `TO`: it ends at a blank, or at a comma outside brackets. It is unclosed if one is open then.
    fn equate_value(&self) -> (UnitKind, usize) {
        let context = Context { mode: Mode::Values, ..self.context };
        let (mut end, mut brackets) = (self.at, 0usize);
        for unit in Scanner::resume(self.text, self.at, context, self.operators) {
            match (unit.kind, &self.text[unit.span.range()]) {
                (UnitKind::Punctuation, b"<" | b"(" | b"[") => brackets += 1,
                (UnitKind::Punctuation, b">" | b")" | b"]") => brackets = brackets.saturating_sub(1),
                (UnitKind::Comma, b",") if brackets > 0 => {}
                (UnitKind::Blanks | UnitKind::Comma | UnitKind::Comment, _) => break,
                (UnitKind::Backslash, [_, _, ..]) => return (UnitKind::Value, end + 1),
                (UnitKind::Unclosed, _) => return (UnitKind::Unclosed, unit.span.end()),
                _ => {}
            }
            end = unit.span.end();
        }
        (if brackets > 0 { UnitKind::Unclosed } else { UnitKind::Value }, end)
    }
}
