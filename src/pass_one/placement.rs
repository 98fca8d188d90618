//! Whether the current psect can take a statement.

use super::Pass;
use super::psects::Open;
use crate::diagnostics::{Code, Message, Outcome, messages};
use crate::source::{FrameKind, Line, Span};

pub(super) const CODE_PSECT: &str = "CODE, EXE, NOWRT";

/// What a statement needs of the current psect.
#[derive(Clone, Copy)]
pub(super) enum Need {
    Any,
    /// That it can hold code; else the error has this code.
    Code(Code),
    Data(Code),
}

impl Pass<'_> {
    /// The current psect, if it suits the statement whose operator or label is at `span`.
    #[inline]
    pub(super) fn psect_for(&mut self, line: &Line, span: Span, need: Need) -> Outcome<&mut Open> {
        let suits = |open: &Open| match need {
            Need::Any => true,
            Need::Code(_) => open.psect.attributes.takes_code(),
            Need::Data(_) => open.psect.attributes.takes_data(),
        };
        if !self.psects.current().is_some_and(suits) {
            return Err(self.unsuitable_psect(line, span, need));
        }
        self.psects.current_mut().ok_or(Message::FOLLOW_ON)
    }

    #[cold]
    fn unsuitable_psect(&mut self, line: &Line, span: Span, need: Need) -> Message {
        // Under the macro's name, all of its statements make one message.
        let what = match line.frame.filter(|frame| frame.supplied).map(|frame| frame.kind) {
            Some(FrameKind::Macro(name)) => self.session.spelling(name).to_string(),
            _ => line.quote(span),
        };
        let code = if let Need::Code(code) | Need::Data(code) = need { code } else { Code::LABNOTINPSECT };
        let Some(open) = self.psects.current() else {
            let attributes = if matches!(need, Need::Data(_)) { "DATA, NOEXE" } else { CODE_PSECT };
            let is_new = self.psects.is_new_complaint(code);
            return if is_new {
                messages::no_psect(span, what, attributes).coded(code)
            } else {
                Message::FOLLOW_ON
            };
        };
        let name = self.session.spelling(open.psect.name);
        let message = match (need, &*name) {
            (Need::Code(_), b"$DATA$" | b"$LINK$") => messages::code_in_data_section(span, what, name),
            (Need::Code(_), _) => messages::code_in_data_psect(span, what, name),
            _ => messages::data_in_code_psect(span, what, name),
        };
        message.coded(code).related(open.psect.declared, "the psect is declared here")
    }
}
