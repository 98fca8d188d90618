//! Messages, from the catalogue to the terminal.
//!
//! A stage raises a [`Message`], which knows only a span of its line. The [`Log`] keeps it with the
//! line's site. At the end each becomes a [`Diagnostic`], which holds all the text that it shows.

pub(crate) mod advice;
mod catalogue;
mod diagnostic;
mod excerpt;
mod log;
mod message;
pub(crate) mod messages;
mod render;
mod spelling;
mod trace;

pub use catalogue::{Code, Severity};
pub use diagnostic::*;
pub(crate) use log::Log;
pub use log::Warnings;
pub(crate) use message::{Message, Outcome};
pub use render::DiagnosticStyle;
pub(crate) use spelling::{Suggester, closest};
