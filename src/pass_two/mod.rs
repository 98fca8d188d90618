//! Pass two: every name has its last meaning, so what had to wait can be settled.
//!
//! The order matters. Undefined names become externals first, since fixups may use them; the list of
//! symbols comes last, since it uses up the table.

mod exports;
mod field_error;
mod settle;

use crate::module::Module;
use crate::pass_one::PartialModule;
use crate::session::Session;

pub(crate) fn run(session: &Session, mut partial: PartialModule) -> Module {
    exports::make_externals(session, &mut partial);
    // With part of the source unread, most of what waits would wait in vain.
    if !partial.is_cut_short {
        settle::settle_fixups(session, &mut partial);
        exports::list_procedures(session, &mut partial);
        exports::apply_aliases(session, &mut partial);
    }
    Module { symbols: exports::list_symbols(session, partial.symbols), ..partial.module }
}
