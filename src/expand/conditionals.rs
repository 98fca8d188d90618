//! Conditional blocks: which lines are assembled, and which are skipped.

use super::lines::expect_end;
use super::reader::Role;
use super::{Assembler, Expander, Flow};
use crate::diagnostics::{Code, messages};
use crate::journal::Marks;
use crate::limits::Limit;
use crate::source::{Line, Site, Span};
use crate::syntax::TextDirective;

#[derive(Default)]
pub(super) struct Conditionals {
    open: Vec<Block>,
    is_skipping: bool,
    /// How many blocks have opened within the lines being skipped.
    skipped_depth: usize,
}

struct Block {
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
        self.open.push(Block { held, division: Division::None, site: Site::of_user(line) });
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
    pub(super) fn obey(&mut self, line: &Line, operator: Span, directive: TextDirective) -> Flow {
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
                return expect_end(line, operator.end());
            }
            _ => messages::else_among_subconditionals(operator),
        };
        Err(mistake.related(site, "the block opens here").into())
    }
}

impl<A: Assembler> Expander<'_, A> {
    /// `.IF`. The block opens even if the condition is wrong, so that its `.ENDC` is not.
    pub(super) fn open_conditional(&mut self, line: &Line, at: usize) -> Flow {
        let test = self.whole_condition(line, at, "`.IF`");
        let held = test.as_ref().is_ok_and(|test| test.holds);
        self.conditionals.open(line, held);
        let depth = self.conditionals.depth();
        if self.session.exceeds(Limit::CONDITIONAL_DEPTH, depth) {
            let is_first_too_deep = !self.session.exceeds(Limit::CONDITIONAL_DEPTH, depth - 1);
            if is_first_too_deep || line.expansion_depth() > 0 {
                return Err(self.abandon(line, Limit::CONDITIONAL_DEPTH, Code::MAXIF));
            }
        }
        test.map(|_| ())
    }

    pub(super) fn skipped_line(&mut self, line: &Line, role: Option<Role>) -> Flow {
        let obeyed = self.follow_conditionals(line, role);
        self.session.journal.statement(
            line,
            1,
            if obeyed.is_some() { Marks::empty() } else { Marks::SKIPPED },
        );
        obeyed.unwrap_or(Ok(()))
    }

    /// Follows the nesting of conditionals through skipped text. There is a result if the line divides
    /// or closes the block that is being skipped.
    pub(super) fn follow_conditionals(&mut self, line: &Line, role: Option<Role>) -> Option<Flow> {
        use TextDirective::{Else, EndConditional, If, IfFalse, IfTrue, IfTrueFalse};
        let Role::Directive(directive, operator) = role.unwrap_or_else(|| self.role_of(line.text)) else {
            return None;
        };
        match (directive, self.conditionals.skipped_depth) {
            (Else | IfFalse | IfTrue | IfTrueFalse | EndConditional, 0) => {
                return Some(self.conditionals.obey(line, operator, directive));
            }
            (If, _) => self.conditionals.skipped_depth += 1,
            (EndConditional, _) => self.conditionals.skipped_depth -= 1,
            _ => {}
        }
        None
    }
}
