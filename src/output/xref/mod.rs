//! The cross-reference.

use std::io::{self, Write};

use super::Report;

pub(crate) fn write_cross_reference(_: &Report, _: &mut dyn Write) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
