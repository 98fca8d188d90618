//! Names that were needed before they had a value.
//!
//! Whether that is a forward reference or a slip, only the end of the source can tell.

use foldhash::HashSet;

use crate::diagnostics::{Code, messages};
use crate::names::Name;
use crate::session::Session;
use crate::source::{Line, Position, Site, Span};
use crate::symbols::SymbolTable;

#[derive(Default)]
pub(super) struct ForwardUses {
    list: Vec<(Site, ForwardUse)>,
    seen: HashSet<(Name, Position, Position)>,
}

pub(super) struct ForwardUse {
    pub(super) name: Name,
    pub(super) span: Span,
    pub(super) needed_by: &'static str,
    pub(super) code: Code,
}

impl ForwardUses {
    #[cold]
    pub(super) fn note(&mut self, session: &Session, line: &Line, usage: ForwardUse) {
        if self.seen.insert((usage.name, line.position, line.user_position())) {
            self.list.push((session.site(line), usage));
        }
    }

    pub(super) fn report(&mut self, session: &Session, symbols: &SymbolTable) {
        for (site, ForwardUse { name, span, needed_by, code }) in self.list.drain(..) {
            let (entry, spelling) = (symbols.get(name), session.spelling(name));
            // A name whose only definition is the statement that needs it counts as undefined.
            let message = match entry.definition().filter(|&later| later != site) {
                Some(later) => messages::forward_reference(span, &spelling, needed_by)
                    .related(later, "it is defined later, here"),
                None => messages::needed_but_undefined(span, &spelling, needed_by)
                    .suggesting(symbols.likely_meant(&session.names, name)),
            };
            session.report_at(site, message.about(&spelling).coded(code));
        }
    }
}
