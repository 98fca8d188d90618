//! Why a binary library, or a macro in one, cannot be read.

use std::fmt;

/// Shown, it is a clause about the library, such as "it is an object library".
#[derive(Clone, Copy, Debug)]
pub(crate) enum LibraryError {
    OtherKind(u8),
    OtherVersion,
    NoSuchBlock { number: u32, count: usize },
    BadOffset { block: u32 },
    BadIndex { block: u32 },
    WrongCount { declared: u32, found: usize },
    Loop { block: u32 },
    BadMap,
    NoMemberHeader,
    BadCompressedLine,
    NoEnd,
}

impl LibraryError {
    /// Whether the file is at fault, and not just the choice of it.
    pub(crate) fn is_damage(self) -> bool {
        !matches!(self, LibraryError::OtherKind(_) | LibraryError::OtherVersion)
    }
}

impl fmt::Display for LibraryError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            LibraryError::OtherKind(kind) => {
                let contents = match kind {
                    1 | 7 | 9 => "objects",
                    3 => "help",
                    4 => "text",
                    5 | 8 | 10 => "shareable images",
                    _ => "something else",
                };
                write!(out, "it holds {contents}, not macros")
            }
            LibraryError::OtherVersion => write!(out, "it has a layout that mar64 does not know"),
            LibraryError::NoSuchBlock { number, count } => {
                write!(out, "block {number} is needed, and the file has {count}")
            }
            LibraryError::BadOffset { block } => {
                write!(out, "a macro starts outside the data of block {block}")
            }
            LibraryError::BadIndex { block } => write!(out, "block {block} of its index is damaged"),
            LibraryError::WrongCount { declared, found } => {
                write!(out, "its header counts {declared} macros, and its index has {found}")
            }
            LibraryError::Loop { block } => write!(out, "its links lead to block {block} twice"),
            LibraryError::BadMap => write!(out, "its compression map is damaged"),
            LibraryError::NoMemberHeader => write!(out, "no macro starts where the index says"),
            LibraryError::BadCompressedLine => write!(out, "a compressed line is damaged"),
            LibraryError::NoEnd => write!(out, "its blocks end before the macro does"),
        }
    }
}
