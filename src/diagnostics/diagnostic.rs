//! A finished message.

use serde::Serialize;

use super::excerpt::Excerpt;
use super::{Code, Severity};
use crate::source::text::printable;

/// An error, a warning or a piece of information, with all that is needed to show it.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub(super) code: Code,
    pub(super) severity: Severity,
    pub(super) message: String,
    pub(super) statement: u32,
    /// The line as it was written.
    pub(super) written: Option<Excerpt>,
    /// The line as it was assembled, if that differs.
    pub(super) expanded: Option<Excerpt>,
    /// The calls and includes on the way to it, innermost first, and other lines that bear on it.
    pub(super) notes: Vec<Excerpt>,
    pub(super) help: Vec<String>,
}

/// A place in a source file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Location {
    /// The file's path, made printable.
    pub file: String,
    /// Counted from 1.
    pub line: u32,
    /// Counted from 1, in characters.
    pub column: u32,
}

impl Diagnostic {
    /// An error about a file that the caller could not read or write, to show with the others.
    pub fn file_error(message: String) -> Diagnostic {
        Diagnostic {
            code: Code::BADSYSCALL,
            severity: Severity::Error,
            message: message.chars().map(printable).collect(),
            statement: 0,
            written: None,
            expanded: None,
            notes: Vec::new(),
            help: Vec::new(),
        }
    }

    /// What kind of message this is.
    pub fn code(&self) -> Code {
        self.code
    }

    /// The severity that it is reported with, which [`Warnings::as_errors`](super::Warnings) can raise.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// One line that says what is wrong.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where the text at fault was written. For a macro of the user's, that is in its definition.
    pub fn location(&self) -> Option<&Location> {
        self.written.as_ref().map(|excerpt| &excerpt.location)
    }

    /// The number of its statement, or 0 if it has none.
    pub(crate) fn statement(&self) -> u32 {
        self.statement
    }
}
