//! Everything that is written from a finished assembly.

mod dwarf;
mod elf;
mod listing;
pub(crate) mod vms;
mod xref;

use std::path::Path;

pub(crate) use elf::{check_object, write_object};
pub(crate) use listing::{write_listing, write_listing_html};
pub(crate) use xref::write_cross_reference;

use crate::clock::Clock;
use crate::diagnostics::Diagnostic;
use crate::journal::Entries;
use crate::module::Module;
use crate::names::Names;
use crate::options::Options;
use crate::source::Sources;

/// A finished assembly, as the writers see it.
pub(crate) struct Report<'a> {
    pub(crate) options: &'a Options,
    pub(crate) module: &'a Module,
    pub(crate) names: &'a Names,
    pub(crate) sources: &'a Sources,
    pub(crate) journal: &'a Entries,
    /// In order of statement.
    pub(crate) diagnostics: &'a [Diagnostic],
    pub(crate) source_name: Option<&'a Path>,
    pub(crate) time: &'a Clock,
}
