//! Conditional blocks: which lines are assembled, and which are skipped.

use super::class::LineClass;
use crate::diagnostics::{Code, Outcome, messages};
use crate::source::{Line, Site, Span};
use crate::syntax::{TextDirective, expect_end};

#[derive(Default)]
pub(super) struct Conditionals {
    open: Vec<Conditional>,
    is_skipping: bool,
    /// How many blocks have opened within the lines being skipped.
    skipped_depth: usize,
}

struct Conditional {
    held: bool,
    division: Division,
    site: Site,
}

/// A block is divided once by `.ELSE`, or freely by `.IFF`, `.IFT` and `.IFTF`, but not both ways.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Division {
    None,
    Else,
    Subconditionals,
}

impl Conditionals {
    #[inline]
    pub(super) fn is_skipping(&self) -> bool {
        self.is_skipping
    }

    pub(super) fn depth(&self) -> usize {
        self.open.len()
    }

    #[inline]
    pub(super) fn open(&mut self, line: &Line, held: bool) {
        self.open.push(Conditional { held, division: Division::None, site: Site::of_user(line) });
        self.is_skipping = !held;
    }

    /// Closes the blocks of an expansion that has been left early.
    pub(super) fn close_down_to(&mut self, depth: usize) {
        self.open.truncate(depth);
        (self.is_skipping, self.skipped_depth) = (false, 0);
    }

    pub(super) fn unclosed(&self) -> impl Iterator<Item = Site> {
        self.open.iter().map(|block| block.site)
    }

    /// Obeys a directive that divides or closes the innermost block.
    pub(super) fn obey(&mut self, line: &Line, operator: Span, directive: TextDirective) -> Outcome<()> {
        let (code, division, assembles): (_, _, fn(bool) -> bool) = match directive {
            TextDirective::Else => (Code::UNEXPELSE, Division::Else, |held| !held),
            TextDirective::IfFalse => (Code::UNEXPIFF, Division::Subconditionals, |held| !held),
            TextDirective::IfTrue => (Code::UNEXPIFT, Division::Subconditionals, |held| held),
            TextDirective::IfTrueFalse => (Code::UNEXPIFTF, Division::Subconditionals, |_| true),
            _ => (Code::UNEXPENDC, Division::None, |_| true),
        };
        let block = self
            .open
            .last_mut()
            .ok_or_else(|| messages::stray_closer(operator, line.quote(operator), "`.IF`").coded(code))?;
        self.is_skipping = !assembles(block.held);
        let (earlier, site) = (std::mem::replace(&mut block.division, division), block.site);
        let mistake = match (earlier, division) {
            (_, Division::None) => {
                return self.open.pop().map_or(Ok(()), |_| expect_end(line, operator.end()));
            }
            (Division::Else, Division::Else) => messages::second_else(operator),
            (Division::None, _) | (Division::Subconditionals, Division::Subconditionals) => {
                return expect_end(line, operator.end()).map_err(|message| {
                    let rest = line.code_from(operator.end());
                    let has_test =
                        line.quote(rest).to_ascii_uppercase().trim_start_matches('.').starts_with("IF");
                    if has_test && directive == TextDirective::Else {
                        messages::test_after_else(rest)
                    } else {
                        message
                    }
                });
            }
            _ => messages::else_among_subconditionals(operator),
        };
        Err(mistake.related(site, "the block opens here"))
    }

    /// Follows the nesting of conditionals through skipped text. There is a result if the line divides
    /// or closes the block that is being skipped.
    pub(super) fn follow(&mut self, line: &Line, class: LineClass) -> Option<Outcome<()>> {
        use TextDirective::{Else, EndConditional, If, IfFalse, IfTrue, IfTrueFalse};
        let LineClass::Directive(directive, operator) = class else { return None };
        match (directive, self.skipped_depth) {
            (Else | IfFalse | IfTrue | IfTrueFalse | EndConditional, 0) => {
                return Some(self.obey(line, operator, directive));
            }
            (If, _) => self.skipped_depth += 1,
            (EndConditional, _) => self.skipped_depth -= 1,
            _ => {}
        }
        None
    }
}
