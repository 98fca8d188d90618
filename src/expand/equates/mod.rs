//! DataBasic's equates: names that stand for text in every later statement.

mod definition;
mod replacement;

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use super::lines::Input;
use super::reader::Role;
use super::{Assembler, Expander, Flow};
use crate::names::Name;
use crate::source::{Frame, FrameKind, Line, Position, Site};
use crate::syntax::TextDirective;
use replacement::Replacement;

#[derive(Default)]
pub(super) struct Equates {
    defined: HashMap<Name, Equate>,
    /// The names, in order of definition.
    order: Vec<Name>,
    in_reported_cycle: HashSet<Name>,
    bytes: usize,
}

struct Equate {
    text: Box<[u8]>,
    position: Position,
    site: Site,
}

impl Equates {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.order.is_empty()
    }

    pub(super) fn footprint(&self) -> usize {
        self.bytes + 3 * size_of::<Equate>() * self.order.len()
    }
}

impl<A: Assembler> Expander<'_, A> {
    /// Assembles a line that may use equates. One of them can make it several statements.
    pub(super) fn line_with_equates(&mut self, line: &Line, input: &mut Input) -> Flow {
        // The names that these directives introduce are not uses.
        let role = self.role_of(line.text);
        let start = match role {
            Role::Directive(TextDirective::Macro | TextDirective::Equate, _) => line.text.len(),
            Role::Directive(TextDirective::ForEach | TextDirective::ForEachCharacter, operator) => {
                self.expect_name(line, operator.end(), "").map_or(0, |(_, formal)| formal.end())
            }
            _ => 0,
        };
        let Some(Replacement { text, breaks, first }) = self.replace_equates(line, start)? else {
            return self.statement(line, None, input);
        };
        let frame = Frame::new(FrameKind::Equate(first, self.equates.defined[&first].position), line, false);
        let is_conditional =
            matches!(role, Role::Directive(TextDirective::ImmediateIf, _)) && !breaks.is_empty();
        let mut start = 0;
        for end in breaks.into_iter().chain([text.len()]) {
            let mut part = line.rewrite(&text[start..end]);
            part.frame = Some(&frame);
            // The user's `.IIF` governs all the statements that its one has become.
            let is_last = is_conditional && start == 0 && !self.immediate_conditions_hold(&part);
            let flow = if self.conditionals.is_skipping() {
                self.follow_conditionals(&part, None).unwrap_or(Ok(()))
            } else {
                self.statement(&part, None, input)
            };
            self.reporting(&part, flow)?;
            if is_last {
                break;
            }
            start = end;
        }
        Ok(())
    }

    /// The text of `line` with its equates replaced.
    pub(super) fn with_equates<'l>(&mut self, line: &Line<'l>) -> Flow<Cow<'l, [u8]>> {
        let replacement = if self.equates.is_empty() { None } else { self.replace_equates(line, 0)? };
        Ok(replacement.map_or(Cow::Borrowed(line.text), |replacement| Cow::Owned(replacement.text)))
    }
}
