//! Every kind of message: its code, its severity and its explanation.
//!
//! A code is DEC's identifier where there is one. `--explain` and `docs/messages.md` come from here.

use std::fmt;
use std::sync::LazyLock;

/// How much a message matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// It is only information.
    Info,
    /// The object is still written.
    Warning,
    /// No object is written.
    Error,
}

impl fmt::Display for Severity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Severity::Info => "info",
            Severity::Warning => "warning",
            Severity::Error => "error",
        })
    }
}

/// A kind of message, such as `EXPLITVAL`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Code(&'static Description);

#[derive(PartialEq, Eq, Hash)]
struct Description {
    name: &'static str,
    level: Level,
    explanation: &'static str,
}

#[derive(PartialEq, Eq, Hash)]
enum Level {
    Info,
    /// A warning that must be asked for.
    OnRequest,
    Warning,
    Error,
}

impl Code {
    /// Every code, in alphabetical order.
    pub fn all() -> &'static [Code] {
        &CODES
    }

    /// The code with this name, in any letter case.
    pub fn find(name: &str) -> Option<Code> {
        CODES.iter().copied().find(|code| code.name().eq_ignore_ascii_case(name))
    }

    /// Its name, in upper case.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// Its usual severity.
    pub fn severity(self) -> Severity {
        match self.0.level {
            Level::Info => Severity::Info,
            Level::OnRequest | Level::Warning => Severity::Warning,
            Level::Error => Severity::Error,
        }
    }

    /// Whether it is a warning that is given only on [request](super::Warnings::requested).
    pub fn is_off_by_default(self) -> bool {
        matches!(self.0.level, Level::OnRequest)
    }

    /// A sentence or two on what causes it.
    pub fn explanation(self) -> &'static str {
        self.0.explanation
    }
}

impl fmt::Display for Code {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

macro_rules! catalogue {
    ($($name:ident $level:ident $explanation:literal;)*) => {
        impl super::Code {
            $(pub(crate) const $name: super::Code = super::Code(&super::Description {
                name: stringify!($name),
                level: super::Level::$level,
                explanation: $explanation,
            });)*
        }

        pub(super) const CODES: &[super::Code] = &[$(super::Code::$name),*];
    };
}

mod calling;
mod elf;
mod language;
mod link;
mod text;
mod vms;

static CODES: LazyLock<Vec<Code>> = LazyLock::new(|| {
    let mut codes =
        [calling::CODES, elf::CODES, language::CODES, link::CODES, text::CODES, vms::CODES].concat();
    codes.sort_by_key(|code| code.name());
    codes
});
