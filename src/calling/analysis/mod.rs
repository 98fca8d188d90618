//! What a routine's instructions do to its registers and its frame.
//!
//! This works on the final words, so it needs no promise about who wrote them: a prologue by hand, or a
//! body that moves SP, is followed like the standard one. `flow` finds the state ahead of each
//! instruction; `checks` looks for mistakes in those states, and `unwind` describes them to a debugger.

mod body;
mod checks;
mod decode;
mod flow;
mod state;
mod unwind;

use foldhash::HashMap;

pub(crate) use body::{InstructionMarks, RoutineCode};

use crate::layout::Psect;
use crate::module::Frame;
use crate::session::Session;

/// Warns of the mistakes in each routine, and gives its extent, with its frame if a debugger is to know.
pub(crate) fn analyze(session: &Session, psects: &[Psect], bodies: Vec<RoutineCode>) -> Vec<Frame> {
    // An instruction with an error has no true word.
    if session.has_errors() {
        return Vec::new();
    }
    let is_for_debugger = session.options.debug_folder.is_some();
    let mut stored = HashMap::default();
    let describe = |body: RoutineCode| {
        let runs = stored
            .entry(body.psect)
            .or_insert_with(|| Vec::from_iter(psects[body.psect.index()].contents.runs()));
        let code = body.instructions(runs);
        let (mut checks, mut unwind) = (checks::Checks::new(session, &body), unwind::Steps::default());
        flow::follow(&code, body.body_start, |instruction, state, is_reached| {
            if is_reached {
                checks.visit(instruction, state);
            }
            if is_for_debugger {
                unwind.visit(instruction.offset, state);
            }
        });
        checks.finish(code.last());
        Frame {
            psect: body.psect,
            start: body.start,
            end: body.end,
            function: body.function,
            steps: unwind.finish(),
        }
    };
    bodies.into_iter().map(describe).collect()
}
