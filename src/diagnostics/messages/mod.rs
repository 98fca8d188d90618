//! The wording of every message, by topic.
//!
//! A message gives the offending value, then the rule, then a remedy. Each row here becomes a
//! function that takes the span to point at, and then the row's parameters:
//!
//! ```text
//! literal_out_of_range(value) EXPLITVAL "literal {value} does not fit in 8 bits",
//!     label "must be 0 to 255", help "load the value into a register first";
//! ```

macro_rules! messages {
    ($($name:ident($($parameter:ident),*) $code:ident $text:literal $(, $part:ident $words:literal)*;)*) => {$(
        #[cold]
        pub(crate) fn $name(at: $crate::source::Span, $($parameter: impl std::fmt::Display),*) -> $crate::diagnostics::Message {
            $crate::diagnostics::Message::new($crate::diagnostics::Code::$code, at, format!($text))$(.$part(format!($words)))*
        }
    )*};
}

mod calling;
mod data;
mod elf;
mod input;
mod instructions;
mod link;
mod macros;
mod symbols;
mod syntax;
mod vms;

pub(crate) use calling::*;
pub(crate) use data::*;
pub(crate) use elf::*;
pub(crate) use input::*;
pub(crate) use instructions::*;
pub(crate) use link::*;
pub(crate) use macros::*;
pub(crate) use symbols::*;
pub(crate) use syntax::*;
pub(crate) use vms::*;

impl super::Message {
    /// Adds a line of help, if there is any to give.
    pub(crate) fn advising(self, advice: Option<impl Into<String>>) -> super::Message {
        advice.into_iter().fold(self, |message, advice| message.help(advice.into()))
    }
}
