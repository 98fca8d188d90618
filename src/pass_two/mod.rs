//! Pass two: every name has its last meaning, so what had to wait can be settled.
//!
//! The order matters. Undefined names become externals first, since fixups may use them; the list of
//! symbols comes last, since it uses up the table.

mod exports;
mod field_error;
mod settle;

use std::mem::take;

use crate::calling;
use crate::diagnostics::Outcome;
use crate::module::{Module, Relocation};
use crate::pass_one::PartialModule;
use crate::session::Session;

/// An object format's verdict on a link-time value. Pass two asks for it, rather than leave the
/// writer to report later, because the real mistake is often a misspelt name that only it can tell.
pub(crate) type RelocationCheck = fn(&Session, &Relocation) -> Outcome<()>;

pub(crate) fn run(session: &Session, mut partial: PartialModule, check: RelocationCheck) -> Module {
    exports::make_externals(session, &mut partial);
    // With part of the source unread, most of what waits would wait in vain.
    if !partial.is_cut_short {
        settle::settle_fixups(session, &mut partial, check);
        partial.module.frames =
            calling::analyze(session, &partial.module.psects, take(&mut partial.routines));
        exports::list_procedures(session, &mut partial);
        exports::find_transfer(&mut partial);
        exports::apply_aliases(session, &mut partial);
    }
    let (symbols, symbol_sites) = exports::list_symbols(session, partial.symbols);
    Module { symbols, symbol_sites, ..partial.module }
}
