//! Arguments that are based on SP, which the call lowers before it reads them.
//!
//! A displacement of 32768 or more wraps in silence, so one that the call pushes that far must be caught here.

use crate::calling::Program;
use crate::calling::emitter::Emitter;
use crate::calling::operand_text::narrow;
use crate::diagnostics::messages;
use crate::session::Session;
use crate::source::{Frame, FrameKind, Line, Position, Site, Span};

/// The displacements whose symbols were still to be defined.
#[derive(Default)]
pub(in crate::calling) struct StackOperands {
    waiting: Vec<Waiting>,
}

struct Waiting {
    displacement: String,
    pushed: i64,
    site: Site,
    position: Position,
    span: Span,
}

pub(super) fn wraps(displacement: i64, pushed: i64) -> bool {
    i64::from(displacement as i16) + pushed > i16::MAX.into()
}

impl StackOperands {
    pub(super) fn check_later(&mut self, out: &Emitter, displacement: &str, pushed: i64, span: Span) {
        let (site, position) = (out.session.site(out.invocation.line), out.invocation.line.position);
        self.waiting.push(Waiting { displacement: displacement.into(), pushed, site, position, span });
    }

    pub(in crate::calling) fn check(&self, session: &Session, program: &mut dyn Program) {
        for operand in &self.waiting {
            let call = Line::new(b"", operand.position, operand.site.statement, None);
            let (text, frame) = (narrow(&operand.displacement), Frame::new(FrameKind::Library, &call, true));
            let value = program.evaluate(&Line::new(&text, call.position, call.statement, Some(&frame)));
            if value.and_then(|value| value.number()).is_some_and(|number| wraps(number, operand.pushed)) {
                session.report_at(
                    operand.site,
                    messages::stack_operand_out_of_reach(operand.span, operand.pushed),
                );
            }
        }
    }
}
