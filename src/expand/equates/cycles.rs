//! Equates that lead back to themselves.

use foldhash::HashSet;

use super::Equates;
use crate::diagnostics::{Message, messages};
use crate::names::Name;
use crate::session::Session;
use crate::source::Span;
use crate::syntax::Scanner;
use crate::syntax::scanner::{BuiltIn, Context, Mode};

impl Equates {
    /// Reports the cycles that no statement has run into.
    pub(in crate::expand) fn report_cycles(&self, session: &Session) {
        // A depth-first search, with its path on the heap.
        let is_reported = |name: &Name| self.defined[name].is_in_reported_cycle.get();
        let (mut seen, mut on_path): (HashSet<_>, _) =
            (self.order.iter().copied().filter(is_reported).collect(), HashSet::default());
        for &root in &self.order {
            let mut path: Vec<(Name, Vec<Name>)> = Vec::new();
            let mut next = Some(root);
            while let Some(name) = next.take().or_else(|| next_on_path(&mut path, &mut on_path)) {
                if on_path.contains(&name) {
                    let cycle: Vec<Name> =
                        path.iter().map(|&(name, _)| name).skip_while(|&step| step != name).collect();
                    session.report_at(
                        self.defined[&cycle[cycle.len() - 1]].site,
                        self.cycle_error(session, &cycle),
                    );
                    on_path.clear();
                    break;
                }
                if seen.insert(name) {
                    on_path.insert(name);
                    path.push((name, self.used_by(session, name)));
                }
            }
        }
    }

    /// The equates that the text of `name` is sure to use, whether it stands for statements or for operands.
    fn used_by(&self, session: &Session, name: Name) -> Vec<Name> {
        let (text, mut used, mut at) = (&self.defined[&name].text, Vec::new(), 0);
        while at < text.len() {
            let [statement, operands] = [Mode::Head, Mode::Values]
                .map(|mode| Scanner::resume(text, at, Context::new(mode), &BuiltIn));
            at = statement.clone().code_end().max(operands.clone().code_end()) + 1;
            let starts: HashSet<u32> =
                operands.filter(|unit| unit.may_be_symbol()).map(|unit| unit.span.start).collect();
            let words = statement.filter(|unit| unit.may_be_symbol() && starts.contains(&unit.span.start));
            used.extend(
                words.filter_map(|unit| Some(self.named(&session.names, &text[unit.word(text).range()])?.0)),
            );
        }
        used
    }

    pub(super) fn cycle_error(&self, session: &Session, cycle: &[Name]) -> Message {
        cycle.iter().for_each(|name| self.defined[name].is_in_reported_cycle.set(true));
        let spelling = session.spelling(cycle[0]);
        cycle.iter().take(8).fold(
            messages::equate_cycle(Span::STATEMENT, &spelling).about(&spelling),
            |message, name| {
                message.related(
                    self.defined[name].site,
                    format!("`{}` is equated here", session.spelling(*name)),
                )
            },
        )
    }
}

/// The next name that the equates on `path` use, dropping those that have no more.
fn next_on_path(path: &mut Vec<(Name, Vec<Name>)>, on_path: &mut HashSet<Name>) -> Option<Name> {
    loop {
        if let Some(name) = path.last_mut()?.1.pop() {
            return Some(name);
        }
        on_path.remove(&path.pop()?.0);
    }
}
