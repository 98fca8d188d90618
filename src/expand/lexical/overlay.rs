//! DCL's overlays: `NAME[position,size] = expression` on bits, and `NAME[offset,size] := text`.

use super::Lexicals;
use crate::diagnostics::{Outcome, messages};
use crate::expand::flow::Flow;
use crate::expand::interface::Known;
use crate::limits::Limit;
use crate::source::Span;
use crate::source::text::skip_blanks;
use crate::symbols::Kind;
use crate::syntax::scanner::{Mode, UnitKind};
use crate::syntax::{Scanner, Sign, expected};

const NEEDED_BY: &str = "an overlay";

/// The new value of an overlaid symbol.
pub(in crate::expand) enum Overlaid {
    Number(u64),
    String(Vec<u8>),
}

/// An overlay, up to its sign.
struct Overlay {
    start: usize,
    size: usize,
    /// The brackets and what they hold.
    field: Span,
    sign: Sign,
    /// Where the value starts.
    value: usize,
}

impl Overlay {
    fn out_of_range<T>(&self, rule: &str) -> Flow<T> {
        Err(messages::overlay_out_of_range(self.field, self.start, self.size, rule).into())
    }
}

impl Lexicals<'_> {
    /// Works out the overlay of the name at `span`.
    pub(in crate::expand) fn overlay(&mut self, span: Span) -> Flow<(Overlaid, Sign)> {
        let (session, line) = (self.session, self.line);
        let overlay = self.read_overlay(span.end())?;
        session.note_extension(line, span.to(overlay.field), NEEDED_BY);
        let (name, end) = (session.name(line, span)?, overlay.start.saturating_add(overlay.size));
        let mut text = match (self.table.query.kind(name), overlay.sign.is_text) {
            (Kind::Assigned | Kind::Faulty, false) if end > 64 => {
                return overlay.out_of_range("a number has bits 0 to 63");
            }
            (Kind::Assigned | Kind::Faulty, false) => {
                let (old, bits) = (self.absolute(span)? as u64, self.overlay_bits(&overlay)?);
                let mask = u64::MAX >> (64 - overlay.size) << overlay.start;
                return Ok((Overlaid::Number(old & !mask | bits << overlay.start & mask), overlay.sign));
            }
            (Kind::String | Kind::Undefined, _) if overlay.sign.is_global => {
                self.table.strings.module_value(name)
            }
            (Kind::String | Kind::Undefined, _) => self.table.strings.get(name),
            (kind, _) => return Err(messages::cannot_overlay(span, line.quote(span), kind).into()),
        }
        .unwrap_or_default()
        .to_vec();
        if overlay.sign.is_text {
            session.bound(line, Limit::STRING_LENGTH, end)?;
            let mut new = self.unquoted_text(overlay.value, None)?;
            new.resize(overlay.size, b' ');
            text.resize(text.len().max(end), b' ');
            text[overlay.start..end].copy_from_slice(&new);
        } else {
            let bits = self.overlay_bits(&overlay)?;
            session.bound(line, Limit::STRING_LENGTH, end.div_ceil(8))?;
            text.resize(text.len().max(end.div_ceil(8)), 0);
            for (index, at) in (overlay.start..end).enumerate() {
                text[at / 8] = text[at / 8] & !(1 << (at % 8)) | ((bits >> index & 1) as u8) << (at % 8);
            }
        }
        Ok((Overlaid::String(text), overlay.sign))
    }

    fn read_overlay(&self, open: usize) -> Outcome<Overlay> {
        let line = self.line;
        let close = Scanner::operands(line.text, open + 1, Mode::Overlay)
            .find(|unit| unit.kind == UnitKind::Punctuation && line.slice(unit.span) == b"]")
            .ok_or_else(|| expected(line, line.text.len(), "`]`"))?;
        let (field, after) = (Span::new(open, close.span.end()), skip_blanks(line.text, close.span.end()));
        let (start, size) = self.table.query.values(line, field.inside(), NEEDED_BY)?;
        let size = size.ok_or_else(|| expected(line, close.span.start(), "a comma and a size"))?;
        let (sign, length) =
            Sign::starting(&line.text[after..]).ok_or_else(|| expected(line, after, "`=` or `:=`"))?;
        let (start, size) = (absolute(start?, field.inside())?, absolute(size?, field.inside())?);
        // What a 32-bit host cannot count is past every limit anyway.
        let count = |number: i64| usize::try_from(number).unwrap_or(usize::MAX);
        if start < 0 || size < 1 {
            return Err(messages::overlay_out_of_range(
                field,
                start,
                size,
                "it starts at 0 or more, and has a size of 1 or more",
            ));
        }
        Ok(Overlay {
            start: count(start),
            size: count(size),
            field,
            sign,
            value: skip_blanks(line.text, after + length),
        })
    }

    fn absolute(&self, span: Span) -> Outcome<i64> {
        absolute(self.table.query.value(self.line, span, NEEDED_BY)?, span)
    }

    fn overlay_bits(&self, overlay: &Overlay) -> Flow<u64> {
        if overlay.size > 64 {
            return overlay.out_of_range("it can have 1 to 64 bits");
        }
        Ok(self.absolute(self.line.rest(overlay.value))? as u64)
    }
}

fn absolute(known: Known, span: Span) -> Outcome<i64> {
    if known.is_absolute { Ok(known.number) } else { Err(messages::address_in_overlay(span)) }
}
