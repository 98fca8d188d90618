//! The statements that move the location counter.

use super::placement::Need;
use super::psect_directives::ALIGNMENTS;
use super::{Pass, Statement};
use crate::diagnostics::{Code, Message, Outcome, closest, messages};
use crate::isa::NOP;
use crate::journal::{Datum, Effect};
use crate::layout::Attributes;
use crate::limits::Limit;
use crate::source::{Line, Span};
use crate::syntax::Operand;

impl Pass<'_> {
    /// `. = expression`.
    pub(super) fn move_location(
        &mut self,
        statement: &Statement,
        dot: Span,
        operand: &Operand,
    ) -> Outcome<()> {
        let open = self.psect_for(statement.line, dot, Need::Data(Code::LOCCTRNOTDATA))?;
        open.rewound_by = None;
        let here = open.here();
        let value = self.known_here(statement, operand, "an assignment to `.`")?;
        if value.psect.is_some() && value.psect != here.psect {
            return Err(messages::location_in_other_psect(operand.span));
        }
        self.advance_to(statement.line, operand.span, Some(value.offset))?;
        self.session.journal.effect(statement.line, Effect::Evaluated(value));
        self.note_location(statement.line);
        Ok(())
    }

    /// Sets the location counter, to `None` if working that out overflowed.
    pub(super) fn advance_to(&mut self, line: &Line, span: Span, location: Option<i64>) -> Outcome<()> {
        let session = self.session;
        let open = self.psect_for(line, span, Need::Any)?;
        let has_memory = !open.psect.attributes.contains(Attributes::ABS);
        match location.filter(|&location| {
            !has_memory || location.max(0) as u64 <= session.options.limits.get(Limit::PSECT_SIZE)
        }) {
            Some(location) => open.move_to(location),
            None => return Err(self.psect_too_large(span)),
        }
        Ok(())
    }

    #[cold]
    pub(super) fn psect_too_large(&mut self, span: Span) -> Message {
        if self.psects.is_new_complaint(Code::LIMIT) {
            self.session.limit_error(Limit::PSECT_SIZE, span)
        } else {
            Message::FOLLOW_ON
        }
    }

    pub(super) fn note_location(&self, line: &Line) {
        if let Some(open) = self.psects.current() {
            self.session.journal.effect(line, Effect::Located { psect: open.id, offset: open.location() });
        }
    }

    pub(super) fn align(&mut self, statement: &Statement, yields: bool) -> Outcome<()> {
        let (line, operands) = (statement.line, statement.operands(1, 2)?);
        let span = operands[0].span;
        let power = self.alignment(statement, &operands[0], 9)?.ok_or_else(|| {
            messages::unknown_alignment(span, line.quote(span))
                .suggesting(closest(line.slice(span), ALIGNMENTS.map(|(word, _)| word)))
        })?;
        let fill = operands.get(1).and_then(|fill| {
            let number = self.known_number_or(statement, fill, "the fill of `.ALIGN`", Code::INVALIGNFILL);
            let number =
                number.map_err(|message| self.session.report(line, message.coded(Code::INVALIGNFILL)));
            Some((number.ok()?, fill.span))
        });
        let session = self.session;
        let open = self.psect_for(line, statement.operator, Need::Any)?;
        let (location, attributes) = (open.location(), open.psect.attributes);
        let power = if yields { power.min(open.psect.alignment) } else { power };
        if power > open.psect.alignment {
            let message = messages::alignment_beyond_psect(
                span,
                1 << power,
                session.spelling(open.psect.name),
                1 << open.psect.alignment,
                power,
            );
            return Err(message.related(open.psect.declared, "the psect is declared here"));
        }
        let gap = location.wrapping_neg().rem_euclid(1 << power);
        match fill {
            Some((_, span)) if !attributes.takes_data() => session.report(line, messages::fill_ignored(span)),
            Some((number, span)) if u8::try_from(number).is_err() => {
                session.report(line, messages::fill_truncated(span, number))
            }
            _ => {}
        }
        let (nop, fill) = (NOP.to_le_bytes(), [fill.map_or(0, |(number, _)| number as u8)]);
        if !attributes.takes_data() || (fill != [0] && !attributes.contains(Attributes::ABS)) {
            let unit: &[u8] = if attributes.takes_data() { &fill } else { &nop };
            for _ in 0..gap as usize / unit.len() {
                self.store(line, statement.operator, unit, Datum::Padding, &[])?;
            }
        } else {
            self.advance_to(line, span, location.checked_add(gap))?;
        }
        self.note_location(line);
        Ok(())
    }

    /// `.EVEN` and `.ODD`.
    pub(super) fn set_parity(&mut self, statement: &Statement, parity: u8) -> Outcome<()> {
        statement.operands(0, 0)?;
        let location =
            self.psect_for(statement.line, statement.operator, Need::Data(Code::DIRNOTINNOEXE))?.location();
        self.advance_to(
            statement.line,
            statement.operator,
            location.checked_add((location ^ i64::from(parity)) & 1),
        )?;
        self.note_location(statement.line);
        Ok(())
    }
}
