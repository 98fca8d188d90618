//! The OpenVMS calling standard: `$ROUTINE`, `$CALL` and their kin, with `$OPDEF` and `.PACKED`.
#![allow(dead_code, unused_imports)]

mod host;
mod table;

pub(crate) use host::{Argument, Host, Invocation, Program};
pub(crate) use table::{MACROS, Macro};

use crate::session::Session;

/// What the macros remember from one call to the next.
#[derive(Default)]
pub(crate) struct Calling {}

impl Calling {
    pub(crate) fn expand(&mut self, _: &Session, _: &mut dyn Host, _: Macro, _: &Invocation) {}

    /// The source has ended. `is_whole` unless assembly gave up.
    pub(crate) fn finish(&mut self, _: &Session, _: &mut dyn Host, _is_whole: bool) {}

    pub(crate) fn footprint(&self) -> usize {
        0
    }
}
