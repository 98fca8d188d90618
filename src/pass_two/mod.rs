//! Pass two: every name has its last meaning, so what had to wait can be settled.
//!
//! The order matters. Undefined names become externals first, since fixups may use them; the list of
//! symbols comes last, since it uses up the table.

mod exports;
mod misfit;
mod settle;

use crate::module::Module;
use crate::pass_one::Draft;
use crate::session::Session;

pub(crate) fn run(session: &Session, mut draft: Draft) -> Module {
    exports::make_externals(session, &mut draft);
    // With part of the source unread, most of what waits would wait in vain.
    if !draft.is_cut_short {
        settle::settle_fixups(session, &mut draft);
        exports::list_procedures(session, &mut draft);
        exports::apply_aliases(session, &mut draft);
    }
    Module { symbols: exports::list_symbols(session, draft.symbols), ..draft.module }
}
