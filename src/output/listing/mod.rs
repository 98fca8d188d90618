//! The listing.

use std::io::{self, Write};

use super::Report;

pub(crate) fn write_listing(_: &Report, _: &mut dyn Write) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

pub(crate) fn write_listing_html(_: &Report, _: &mut dyn Write) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
