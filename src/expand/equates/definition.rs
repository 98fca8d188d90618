//! The `.EQUATE` directive.

use super::Equate;
use crate::diagnostics::messages;
use crate::expand::lines::expect_end;
use crate::expand::statement::expected;
use crate::expand::{Assembler, Expander, Flow};
use crate::journal::Role;
use crate::names::{Name, word_length};
use crate::source::text::{delimited_end, is_blank, literal_end, skip_blanks};
use crate::source::{Line, Span};
use crate::symbols::Kind;

impl<A: Assembler> Expander<'_, A> {
    pub(in crate::expand) fn define_equates(&mut self, line: &Line, operator: Span) -> Flow {
        self.session.note_extension(line, operator, "`.EQUATE`");
        let mut at = operator.end();
        loop {
            let (name, span) = self.expect_name(line, at, "a name to equate")?;
            let start = skip_blanks(line.text, span.end());
            let word = line.text[start..start + word_length(&line.text[start..])].to_ascii_uppercase();
            let value = skip_blanks(line.text, start + word.len());
            let (text, end) = match &word[..] {
                b"TO" => self.value_after_to(line, value)?,
                b"LIT" | b"LITERALLY" => literal_text(line, value)?,
                b"" if matches!(line.text.get(start), Some(b',' | b'=')) => {
                    return Err(
                        messages::equate_for_number(Span::new(start, start + 1), line.quote(span)).into()
                    );
                }
                _ => return Err(expected(line, start, "`TO` or `LITERALLY`")),
            };
            let flow = self.define_equate(line, name, span, text);
            self.reporting(line, flow)?;
            at = skip_blanks(line.text, end);
            if line.text.get(at) != Some(&b',') {
                return expect_end(line, at);
            }
            at += 1;
        }
    }

    fn define_equate(&mut self, line: &Line, name: Name, span: Span, text: Vec<u8>) -> Flow {
        match self.equates.defined.get(&name) {
            Some(earlier) if self.is_same_text(&earlier.text, &text) => {}
            Some(earlier) => {
                return Err(messages::equate_changed(span, line.quote(span))
                    .related(earlier.site, "first equated here")
                    .into());
            }
            None if self.macros.has(name) => {
                return Err(messages::equate_too_late(span, line.quote(span), "is already a macro").into());
            }
            None => {
                self.assembler.claim(line, span, Kind::Equate)?;
                self.session.journal.defined_as(name, &text);
                self.equates.bytes += text.len();
                self.equates.order.push(name);
                self.equates.defined.insert(
                    name,
                    Equate { text: text.into(), position: line.position, site: self.session.site(line) },
                );
            }
        }
        self.session.journal.reference(line, span, name, Role::EquateDefined);
        Ok(())
    }

    fn is_same_text(&self, first: &[u8], second: &[u8]) -> bool {
        let is_all_names =
            !self.session.names.keep_case() && !first.iter().any(|byte| b"\"/^".contains(byte));
        first == second || (is_all_names && first.eq_ignore_ascii_case(second))
    }

    /// The text of the value at `start`, and the offset after it.
    fn value_after_to(&mut self, line: &Line, start: usize) -> Flow<(Vec<u8>, usize)> {
        let (mut at, mut brackets) = (start, 0usize);
        while let Some(&byte) = line.text.get(at) {
            match byte {
                b'<' | b'(' | b'[' => brackets += 1,
                b'>' | b')' | b']' => brackets = brackets.saturating_sub(1),
                b',' if brackets == 0 => break,
                b'"' => {
                    at =
                        literal_end(line.text, at).ok_or_else(|| messages::unclosed_quote(line.rest(at)))? - 1
                }
                b'^' => at = literal_end(line.text, at).map_or(at, |end| end - 1),
                _ if byte == b';' || is_blank(byte) => break,
                _ => {}
            }
            at += 1;
        }
        let text = &line.text[start..at];
        if text.is_empty() {
            return Err(expected(line, start, "a value"));
        }
        if brackets > 0 {
            return Err(messages::blank_in_equate(Span::new(start, at)).into());
        }
        if text.len() > 5 && text[..5].eq_ignore_ascii_case(b"CHAR(") && text.ends_with(b")") {
            return Ok((self.character(line, Span::new(start + 5, at - 1))?, at));
        }
        Ok((text.to_vec(), at))
    }

    /// `CHAR(code)`, as a quoted literal.
    fn character(&mut self, line: &Line, code: Span) -> Flow<Vec<u8>> {
        let text = self.with_equates(&line.rewrite(line.slice(code)))?;
        let number = match text == line.slice(code) {
            true => self.assembler.value(line, code, "`CHAR`"),
            false => self
                .assembler
                .value(&line.rewrite(&text), Span::new(0, text.len()), "`CHAR`")
                .map_err(|message| message.at(code)),
        }?
        .number;
        let byte = u8::try_from(number).map_err(|_| messages::character_out_of_range(code, number))?;
        Ok(format!("\"\\x{byte:02X}\"").into_bytes())
    }
}

fn literal_text(line: &Line, start: usize) -> Flow<(Vec<u8>, usize)> {
    let Some(&quote @ (b'"' | b'\'' | b'\\')) = line.text.get(start) else {
        return Err(expected(line, start, "text between double quotes, single quotes or backslashes"));
    };
    let end = delimited_end(line.text, start)
        .ok_or_else(|| messages::unclosed_delimiter(line.rest(start), char::from(quote)))?;
    Ok((line.text[start + 1..end - 1].to_vec(), end))
}
