//! Why a value does not fit its field.

use crate::diagnostics::{Message, messages};
use crate::fixups::{Bases, BasesId, Field, Fixup, HintUse};
use crate::layout::Value;
use crate::session::Session;

pub(super) struct FieldError<'a> {
    pub(super) session: &'a Session<'a>,
    pub(super) bases: &'a Bases,
    pub(super) fixup: &'a Fixup,
    pub(super) value: Value,
    pub(super) here: Value,
}

impl FieldError<'_> {
    #[cold]
    pub(super) fn explain(&self) -> Message {
        let (field, span) = (self.fixup.field, self.fixup.span);
        match (field, self.value.number()) {
            (Field::BareAddress(id), _) => self.out_of_reach(id),
            (Field::Branch { .. }, number) => self.branch(number),
            (Field::Zero, _) => messages::displacement_not_zero(span),
            (Field::Hint(HintUse::LinkingReturn), Some(1)) => messages::return_hint_with_link(span),

            (Field::Literal, Some(number)) => messages::literal_out_of_range(span, number),
            (Field::MoveSource { .. }, Some(number)) => messages::move_out_of_range(span, number),
            (Field::Displacement { .. }, Some(number)) => messages::displacement_out_of_range(span, number),
            (Field::Hint(_), Some(number)) => messages::hint_out_of_range(span, number),
            (Field::Function, Some(number)) => messages::function_out_of_range(span, number),
            (_, Some(number)) => messages::instruction_out_of_range(span, number),

            (Field::Literal | Field::MoveSource { .. }, None) => messages::address_as_literal(span),
            (Field::Displacement { .. }, None) => messages::address_as_displacement(span),
            (Field::Function, None) => messages::address_as_function(span),
            (_, None) => messages::address_in_instruction(span),
        }
    }

    fn out_of_reach(&self, id: BasesId) -> Message {
        let span = self.fixup.span;
        match self.bases.distances(id, self.value).min_by_key(|&(_, distance)| distance.unsigned_abs()) {
            Some((register, distance)) => messages::base_too_far(span, distance, register),
            None => messages::no_base(span),
        }
    }

    fn branch(&self, number: Option<i64>) -> Message {
        let span = self.fixup.span;
        let is_far = self.fixup.field == Field::Branch { far: true };
        match (number, Field::longwords_to(self.value, self.here)) {
            (Some(number), _) => messages::branch_to_number(span, number),
            (None, Some(longwords)) => messages::branch_too_far(span, longwords),
            _ if is_far || self.value.psect == self.here.psect => messages::branch_misaligned(span),
            _ => match self.value.as_external() {
                Some(name) => messages::branch_to_external(span, self.session.spelling(name)),
                None => messages::branch_to_other_psect(span),
            },
        }
    }
}
