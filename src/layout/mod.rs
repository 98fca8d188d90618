//! Psects, the bytes stored in them, and values: numbers and addresses.

mod attributes;
mod contents;
mod value;

pub(crate) use attributes::Attributes;
pub(crate) use contents::{Contents, Overlap, Slot};
pub(crate) use value::{Operator, PsectId, Value};

use crate::names::Name;
use crate::source::Site;

/// A program section.
pub(crate) struct Psect {
    pub(crate) name: Name,
    pub(crate) attributes: Attributes,
    /// The alignment, as a power of two.
    pub(crate) alignment: u8,
    /// The highest offset that the location counter has reached.
    pub(crate) size: u64,
    pub(crate) contents: Contents,
    /// Its first `.PSECT`.
    pub(crate) declared: Site,
}
