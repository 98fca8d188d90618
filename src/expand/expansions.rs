//! Running a stored body: how deep that may go, and how it is left early.

use super::body::{Actuals, Body};
use super::reader::Reader;
use super::{Assembler, Expander, Flow, Stop};
use crate::diagnostics::{Code, Message};
use crate::limits::Limit;
use crate::names::Name;
use crate::source::{Frame, FrameKind, Line, Span};

impl<A: Assembler> Expander<'_, A> {
    /// Runs the expansion that `line` opens: of the macro `called`, or of a repeat block with all its rounds.
    #[inline]
    pub(super) fn expansion(
        &mut self,
        line: &Line,
        called: Option<Name>,
        run: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow {
        if self.session.exceeds(Limit::MACRO_DEPTH, line.expansion_depth() as usize + 1) {
            return Err(self.too_deep(line, called));
        }
        let open_conditionals = self.conditionals.depth();
        match run(self) {
            Err(Stop::Exit) => {}
            Err(Stop::AbandonExpansions) if line.expansion_depth() == 0 => {}
            flow => return flow,
        }
        self.conditionals.close_down_to(open_conditionals);
        Ok(())
    }

    #[cold]
    fn too_deep(&self, line: &Line, called: Option<Name>) -> Stop {
        let frames = std::iter::successors(line.frame, |frame| frame.opener.frame);
        let mut callers: Vec<Name> = frames
            .filter_map(|frame| if let FrameKind::Macro(name) = frame.kind { Some(name) } else { None })
            .chain(called)
            .collect();
        callers.sort_unstable();
        let code = if callers.windows(2).any(|pair| pair[0] == pair[1]) {
            Code::MACRECURSE
        } else {
            Code::MACEXPNEST
        };
        self.abandon(line, Limit::MACRO_DEPTH, code)
    }

    /// Reports that `line` nests deeper than `limit` allows.
    pub(super) fn abandon(&self, line: &Line, limit: Limit, code: Code) -> Stop {
        self.session.report(line, self.session.limit_error(limit, Span::STATEMENT).coded(code));
        if line.expansion_depth() == 0 { Stop::Error(Message::FOLLOW_ON) } else { Stop::AbandonExpansions }
    }

    #[inline]
    pub(super) fn expand(&mut self, body: &Body, actuals: &Actuals, frame: &Frame) -> Flow {
        let longest = self.session.options.limits.get(Limit::LINE_LENGTH) as usize;
        self.read_nested(&mut Reader::of_body(body, actuals, frame, longest), frame.opener)
    }
}
