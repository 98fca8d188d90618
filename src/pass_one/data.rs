//! Storing data, and reserving room for it.

use super::expressions::not_an_expression;
use super::fields::Waiting;
use super::placement::Need;
use super::{Pass, Statement, floating};
use crate::diagnostics::{Code, Message, Outcome, messages};
use crate::fixups::{Field, Fixup};
use crate::journal::{Datum, Effect, Role};
use crate::layout::{Attributes, Value};
use crate::limits::Limit;
use crate::names::Name;
use crate::source::{Line, Span};

use crate::syntax::{Float, Form, Integer, Operand};

/// Nothing can be stored at or past this offset.
const END_OF_OFFSETS: i64 = 1 << 31;

impl Pass<'_> {
    /// Stores one datum at the location counter, with a fixup for each field of it that is waiting.
    #[inline(always)]
    pub(super) fn store(
        &mut self,
        line: &Line,
        span: Span,
        bytes: &[u8],
        datum: Datum,
        waiting: &[Waiting],
    ) -> Outcome<()> {
        let session = self.session;
        let open = self.psects.current_mut().ok_or(Message::FOLLOW_ON)?;
        let (psect, location) = (open.id, open.location());
        if open.psect.attributes.contains(Attributes::ABS) {
            return Err(messages::stored_in_absolute(span, session.spelling(open.psect.name)));
        }
        if !(0..=END_OF_OFFSETS - bytes.len() as i64).contains(&location) {
            return Err(messages::offset_out_of_range(span, location));
        }
        if session.exceeds(Limit::PSECT_SIZE, location as usize + bytes.len()) {
            return Err(self.psect_too_large(span));
        }
        let (slot, has_replaced) = open.store(bytes).map_err(|_| messages::overlap(span, location))?;
        if has_replaced {
            if let Some(restore) = open.rewound_by.take() {
                session.report(
                    line,
                    messages::overwritten_after_restore(span, location)
                        .related(restore, "this moved the location counter back"),
                );
            }
            self.partial.fixups.cancel(psect, slot, &session.budget);
        } else {
            session.budget.hold(bytes.len());
        }
        let offset = location as u32;
        for &Waiting { field, within, ref terms, span } in waiting {
            session.budget.hold(size_of::<Fixup>());
            self.partial.fixups.push(Fixup {
                field,
                psect,
                offset: offset + within,
                slot,
                within,
                terms: terms.clone(),
                site: session.site(line),
                span,
            });
        }
        if session.journal.is_on() {
            session
                .journal
                .effect(line, Effect::Stored { psect, offset, slot, length: bytes.len() as u32, datum });
        }
        Ok(())
    }

    /// Readies the psect for a statement's items: checks that it takes them, and aligns it if that is automatic.
    #[inline(always)]
    pub(super) fn begin_data(
        &mut self,
        line: &Line,
        operator: Span,
        need: Need,
        boundary: usize,
    ) -> Outcome<Value> {
        let (session, aligns_data) = (self.session, self.aligns_data);
        let open = self.psect_for(line, operator, need)?;
        if aligns_data && open.psect.attributes.takes_data() {
            if boundary > 1 << open.psect.alignment {
                let message = messages::data_beyond_psect_alignment(
                    operator,
                    boundary,
                    session.spelling(open.psect.name),
                    1 << open.psect.alignment,
                );
                session.report(line, message.related(open.psect.declared, "the psect is declared here"));
            }
            let location =
                open.location().checked_add(open.location().wrapping_neg().rem_euclid(boundary as i64));
            self.advance_to(line, operator, location)?;
            self.move_pending_labels(location.unwrap_or_default());
        }
        Ok(self.here())
    }

    #[inline]
    pub(super) fn here(&self) -> Value {
        self.psects.current().map(|open| open.here()).unwrap_or_default()
    }

    /// The bits of one item of a list. A wrong one is reported and still takes its room.
    #[inline]
    pub(super) fn item(
        &mut self,
        statement: &Statement,
        operand: &Operand,
        field: Field,
        waiting: &mut Option<Waiting>,
    ) -> i64 {
        let bits = match operand.form {
            Form::Expression => self.fill(statement, operand, (field, Role::Used), waiting),
            _ => Err(not_an_expression(statement, operand)),
        };
        bits.map_err(|message| self.session.report(statement.line, message)).unwrap_or(0)
    }

    pub(super) fn integers(&mut self, statement: &Statement, keyword: Name, size: Integer) -> Outcome<()> {
        let (line, field) = (statement.line, Field::Data(size));
        self.begin_data(line, statement.operator, Need::Data(Code::DATANOTINNOEXE), field.width())?;
        self.measure_labels(keyword, field.width());
        for operand in statement.operands(1, usize::MAX)? {
            let mut waiting = None;
            let bytes = i128::from(self.item(statement, operand, field, &mut waiting)).to_le_bytes();
            // PALcode makes most of its instructions with `.LONG`.
            if size == Integer::Long && self.session.options.debug_folder.is_some() {
                self.record_line(line);
            }
            self.store(line, operand.span, &bytes[..field.width()], Datum::Number, waiting.as_slice())?;
        }
        Ok(())
    }

    /// `.INSTRUCTION`.
    pub(super) fn instruction_word(
        &mut self,
        statement: &Statement,
        keyword: Name,
        field: Field,
    ) -> Outcome<()> {
        self.begin_instruction(statement.line, statement.operator, keyword)?;
        let mut waiting = None;
        let word =
            statement.operands(1, 1).map(|operands| self.item(statement, &operands[0], field, &mut waiting));
        let stored = self.store_instruction(
            statement.line,
            statement.operator,
            *word.as_ref().unwrap_or(&0) as u32,
            &waiting,
        );
        word.and(stored)
    }

    pub(super) fn floats(&mut self, statement: &Statement, keyword: Name, format: Float) -> Outcome<()> {
        let (line, width) = (statement.line, floating::width(format));
        self.begin_data(line, statement.operator, Need::Data(Code::DATANOTINNOEXE), width)?;
        self.measure_labels(keyword, width);
        if self.session.options.warnings.requests(Code::VAXFLOAT) {
            let ieee = statement
                .keyword_at(statement.operator, &[(".FLOAT", ".S_FLOATING"), (".DOUBLE", ".T_FLOATING")]);
            ieee.into_iter().for_each(|ieee| {
                self.session.report(
                    line,
                    messages::vax_floating(statement.operator, line.quote(statement.operator), ieee),
                )
            });
        }
        for operand in statement.operands(1, usize::MAX)? {
            self.session.charge(line, floating::COST);
            let bits = if operand.form == Form::Error {
                Some(0)
            } else {
                floating::convert(line.slice(operand.span), format)
            };
            let bits = bits.unwrap_or_else(|| {
                let message = messages::float_out_of_range(
                    operand.span,
                    line.quote(operand.span),
                    floating::magnitudes(format),
                );
                self.session.report(line, message);
                0
            });
            self.store(line, operand.span, &bits.to_le_bytes()[..width], Datum::Number, &[])?;
        }
        Ok(())
    }

    /// `.BLKx`.
    pub(super) fn reserve(&mut self, statement: &Statement, keyword: Name, size: u8) -> Outcome<()> {
        let (line, operand) = (statement.line, statement.operands(0, 1)?.first());
        let here = self.begin_data(line, statement.operator, Need::Data(Code::DIRNOTINNOEXE), size.into())?;
        self.measure_labels(keyword, size.into());
        self.note_location(line);
        let span = operand.map_or(statement.operator, |operand| operand.span);
        let count =
            operand.map_or(Ok(1), |operand| self.known_number(statement, operand, "a count of items"))?;
        if count < 0 {
            return Err(messages::negative_count(span, count));
        }
        self.advance_to(
            line,
            span,
            count.checked_mul(size.into()).and_then(|bytes| bytes.checked_add(here.offset)),
        )
    }

    /// Stores `bytes` as one datum, for a directive that brings them from elsewhere.
    pub(super) fn store_bytes(
        &mut self,
        line: &Line,
        operator: Span,
        keyword: Name,
        bytes: &[u8],
    ) -> Outcome<()> {
        self.begin_data(line, operator, Need::Data(Code::DATANOTINNOEXE), 1)?;
        self.measure_labels(keyword, bytes.len());
        if bytes.is_empty() { Ok(()) } else { self.store(line, operator, bytes, Datum::Bytes, &[]) }
    }
}
