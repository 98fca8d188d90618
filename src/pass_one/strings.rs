//! `.ASCII` and its kin.

use super::fields::Waiting;
use super::placement::Need;
use super::{Pass, Statement};
use crate::diagnostics::{Code, Outcome, messages};
use crate::fixups::Field;
use crate::journal::Datum;
use crate::names::{Name, is_name_byte, word_length};
use crate::source::Span;
use crate::symbols::{Kind, Term};
use crate::syntax::{Integer, Operand, StringKind};

/// Class S and type T: the second half of the first longword of a string descriptor.
const STRING_DESCRIPTOR: [u8; 2] = [0x0E, 0x01];

impl Pass<'_> {
    pub(super) fn string(&mut self, statement: &Statement, keyword: Name, kind: StringKind) -> Outcome<()> {
        let (line, pieces) = (statement.line, statement.operands(1, usize::MAX)?);
        let span = pieces[0].span.to(pieces[pieces.len() - 1].span);
        let (prefix, longest) = match kind {
            StringKind::Plain | StringKind::ZeroTerminated => (0, usize::MAX),
            StringKind::Counted => (1, u8::MAX.into()),
            StringKind::Descriptor => (8, u16::MAX.into()),
        };
        let here =
            self.begin_data(line, statement.operator, Need::Data(Code::DATANOTINNOEXE), prefix.max(1))?;
        let (mut bytes, mut fields) = (vec![0; prefix], Vec::new());
        for piece in pieces {
            let mut waiting = None;
            match statement.tree.text(piece) {
                Some(text) => {
                    if is_name_byte(line.text[piece.span.start()]) {
                        self.check_delimiter(statement, piece);
                    }
                    bytes.extend_from_slice(text)
                }
                None => {
                    bytes.push(self.item(statement, piece, Field::Data(Integer::Byte), &mut waiting) as u8)
                }
            }
            fields.extend(waiting.map(|waiting| Waiting { within: bytes.len() as u32 - 1, ..waiting }));
        }
        let length = bytes.len() - prefix;
        if length > longest {
            self.session.report(
                line,
                messages::string_too_long(span, length, line.quote(statement.operator), longest),
            );
        }
        match kind {
            StringKind::Plain => {}
            StringKind::ZeroTerminated => bytes.push(0),
            StringKind::Counted => bytes[0] = length as u8,
            StringKind::Descriptor => {
                bytes[..4].copy_from_slice(&[(length as u16).to_le_bytes(), STRING_DESCRIPTOR].concat());
                let terms = &mut self.partial.fixups.terms;
                let first = terms.len() as u32;
                Term::push_value(terms, here.plus(8));
                fields.push(Waiting {
                    field: Field::Data(Integer::Long),
                    within: 4,
                    terms: first..terms.len() as u32,
                    span,
                });
            }
        }
        self.measure_labels(keyword, bytes.len());
        if bytes.is_empty() { Ok(()) } else { self.store(line, span, &bytes, Datum::Bytes, &fields) }
    }

    /// Warns of `.ASCII TEXT`, which is `EX` between two delimiters.
    #[cold]
    fn check_delimiter(&self, statement: &Statement, piece: &Operand) {
        let (line, start) = (statement.line, piece.span.start());
        let word = Span::new(start, start + word_length(&line.text[start..]));
        let symbol = self.session.names.find(line.slice(word));
        let (written, stored) = (line.quote(word), line.quote(piece.span.inside()));
        if symbol.is_some_and(|name| self.partial.symbols.get(name).kind == Kind::String) {
            self.session.report(line, messages::string_symbol_as_text(word, written, stored));
        } else if line.text[start].is_ascii_alphanumeric() {
            self.session.report(
                line,
                messages::letter_as_delimiter(piece.span, char::from(line.text[start]), stored),
            );
        }
    }
}
