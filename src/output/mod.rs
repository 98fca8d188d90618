//! Everything that is written from a finished assembly.

pub(crate) mod dwarf;
pub(crate) mod elf;
mod listing;
pub(crate) mod vms;
mod xref;

use std::io::{self, Write};
use std::path::Path;

pub(crate) use listing::{write_listing, write_listing_html};
pub(crate) use xref::write_cross_reference;

use crate::clock::Clock;
use crate::diagnostics::{Diagnostic, Outcome};
use crate::index;
use crate::journal::Entries;
use crate::module::{Module, Relocation};
use crate::names::Names;
use crate::options::{ObjectFormat, Options};
use crate::session::Session;
use crate::source::Sources;

/// An object format. Only its writer knows what it cannot express.
#[derive(Clone, Copy)]
pub(crate) struct ObjectWriter {
    pub(crate) check_relocation: fn(&Session, &Relocation) -> Outcome<()>,
    /// Reports whatever else the format cannot take. The module may have errors.
    pub(crate) check_module: fn(&Session, &Module),
    pub(crate) write: fn(&Report, &mut dyn Write) -> io::Result<()>,
}

impl ObjectWriter {
    pub(crate) fn of(format: ObjectFormat) -> ObjectWriter {
        match format {
            ObjectFormat::Elf => ObjectWriter {
                check_relocation: elf::check_relocation,
                check_module: elf::check_object,
                write: elf::write_object,
            },
            ObjectFormat::Vms => ObjectWriter {
                check_relocation: vms::check_relocation,
                check_module: vms::check_object,
                write: vms::write_object,
            },
        }
    }
}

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

impl<'a> Report<'a> {
    pub(crate) fn index_input(&self) -> index::Input<'a> {
        let Report { module, names, sources, journal, .. } = *self;
        index::Input { module, names, sources, journal }
    }
}
