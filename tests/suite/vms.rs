//! OpenVMS's objects and binary macro libraries.

pub(crate) mod agreement;
pub(crate) mod librarian;
pub(crate) mod load;

mod cases;
mod libraries;
mod objects;
mod reader;
mod traceback;

use mar64::{Assembly, ObjectFormat, Options};

use crate::support::{assemble_with, object_bytes};
use load::Vms;

fn vms_options() -> Options {
    let mut options = Options::default();
    (options.format, options.clock) = (ObjectFormat::Vms, Some(0));
    options
}

fn assemble_for_vms(text: impl AsRef<[u8]>) -> Assembly {
    assemble_with(text, &vms_options(), &[])
}

/// The VMS object of `text`, which must assemble without an error.
#[track_caller]
fn vms_of(text: impl AsRef<[u8]>) -> Vms {
    Vms::load(&object_bytes(&assemble_for_vms(text)))
}
