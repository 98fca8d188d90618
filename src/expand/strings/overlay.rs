//! DCL's overlays: `NAME[position,size] = expression` on bits, and `NAME[offset,size] := text`.

use super::Scope;
use crate::diagnostics::messages;
use crate::expand::arguments::expression_end;
use crate::expand::statement::expected;
use crate::expand::{Assembler, Expander, Flow};
use crate::limits::Limit;
use crate::source::text::skip_blanks;
use crate::source::{Line, Span};
use crate::symbols::Kind;
use crate::syntax::Sign;

/// An overlay, up to its sign.
struct Overlay {
    name: Span,
    start: usize,
    size: usize,
    /// The brackets and what they hold.
    field: Span,
    sign: Sign,
    /// Where the value starts.
    value: usize,
}

impl<A: Assembler> Expander<'_, A> {
    pub(in crate::expand) fn overlay(&mut self, line: &Line, span: Span) -> Flow {
        let overlay = self.read_overlay(line, span)?;
        self.session.note_extension(line, span.to(overlay.field), "an overlay");
        let name = self.session.name(line, span)?;
        let mut text = match (self.assembler.kind(name), overlay.sign.is_text) {
            (Kind::Assigned | Kind::Faulty, false) => return self.overlay_number(line, &overlay),
            (Kind::String | Kind::Undefined, _) => {
                let value = if overlay.sign.is_global {
                    self.strings.module_value(name)
                } else {
                    self.strings.get(name)
                };
                value.map_or_else(Vec::new, |value| value.to_vec())
            }
            (kind, _) => return Err(messages::cannot_overlay(span, line.quote(span), kind).into()),
        };
        let end = overlay.start.saturating_add(overlay.size);
        if overlay.sign.is_text {
            self.bound(line, Limit::STRING_LENGTH, end)?;
            let mut new = self.unquoted_text(line, overlay.value)?;
            new.resize(overlay.size, b' ');
            text.resize(text.len().max(end), b' ');
            text[overlay.start..end].copy_from_slice(&new);
        } else {
            let bits = self.overlay_bits(line, &overlay)?;
            self.bound(line, Limit::STRING_LENGTH, end.div_ceil(8))?;
            text.resize(text.len().max(end.div_ceil(8)), 0);
            for (index, at) in (overlay.start..end).enumerate() {
                text[at / 8] = text[at / 8] & !(1 << (at % 8)) | ((bits >> index & 1) as u8) << (at % 8);
            }
        }
        self.set_string(line, span, Scope::of(overlay.sign), &text)
    }

    fn read_overlay(&mut self, line: &Line, name: Span) -> Flow<Overlay> {
        let (text, open) = (line.text, name.end());
        let close = memchr::memchr(b']', &text[open..])
            .map(|length| open + length)
            .ok_or_else(|| expected(line, text.len(), "`]`"))?;
        let comma = expression_end(&text[..close], open + 1);
        if text[comma] != b',' {
            return Err(expected(line, comma, "a comma and a size"));
        }
        let after = skip_blanks(text, close + 1);
        let (sign, length) =
            Sign::starting(&text[after..]).ok_or_else(|| expected(line, after, "`=` or `:=`"))?;
        let field = Span::new(open, close + 1);
        let (start, size) = (
            self.absolute(line, Span::new(open + 1, comma))?,
            self.absolute(line, Span::new(comma + 1, close))?,
        );
        match (usize::try_from(start), usize::try_from(size)) {
            (Ok(start), Ok(size @ 1..)) => {
                Ok(Overlay { name, start, size, field, sign, value: skip_blanks(text, after + length) })
            }
            _ => Err(messages::overlay_out_of_range(
                field,
                start,
                size,
                "it starts at 0 or more, and has a size of 1 or more",
            )
            .into()),
        }
    }

    fn absolute(&mut self, line: &Line, span: Span) -> Flow<i64> {
        let known = self.assembler.value(line, span, "an overlay")?;
        if known.is_absolute { Ok(known.number) } else { Err(messages::address_in_overlay(span).into()) }
    }

    fn overlay_bits(&mut self, line: &Line, overlay: &Overlay) -> Flow<u64> {
        if overlay.size > 64 {
            return Err(messages::overlay_out_of_range(
                overlay.field,
                overlay.start,
                overlay.size,
                "it can have 1 to 64 bits",
            )
            .into());
        }
        Ok(self.absolute(line, line.rest(overlay.value))? as u64)
    }

    /// Works out the new value, and assembles a plain assignment of it.
    fn overlay_number(&mut self, line: &Line, overlay: &Overlay) -> Flow {
        let &Overlay { name, start, size, field, sign, .. } = overlay;
        if start.saturating_add(size) > 64 {
            return Err(
                messages::overlay_out_of_range(field, start, size, "a number has bits 0 to 63").into()
            );
        }
        let (old, bits) = (self.absolute(line, name)? as u64, self.overlay_bits(line, overlay)?);
        let mask = u64::MAX >> (64 - size) << start;
        let sign_text: &[u8] = if sign.is_global { b" == " } else { b" = " };
        let text =
            [line.slice(name), sign_text, format!("^X{:X}", old & !mask | bits << start & mask).as_bytes()]
                .concat();
        let (assignment, length) = (line.rewrite(&text), name.range().len());
        self.echo.statement(&assignment, 0);
        let flow = self.assembler.assign(
            &assignment,
            Span::new(0, length),
            sign.is_global,
            assignment.rest(length + sign_text.len()).into(),
        );
        Ok(flow.map_err(|message| message.at(name))?)
    }
}
