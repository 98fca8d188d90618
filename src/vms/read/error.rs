//! Why a file cannot be read as a VMS object.

use std::fmt;

/// Shown, it completes "cannot read the object NAME: ".
#[derive(Debug)]
pub(crate) struct ReadError {
    /// Where the record starts in the file.
    pub(super) offset: usize,
    pub(super) problem: Problem,
}

#[derive(Debug)]
pub(super) enum Problem {
    CutShort,
    NoEnd,
    SizesDiffer,
    TooShort,
    BadName,
    HeaderOutOfPlace,
    StructureLevel(u8),
    UnknownRecord(u16),
    UnknownEntry(u16),
    UnknownCommand(u16),
    Alignment(u8),
    NoSuchPsect(u32),
    AbsoluteCode,
    Undeclared(String),
    StackEmpty,
    StackFull,
    StackLeftOver,
    NoLocation,
    CountNotConstant,
    OutsidePsect(String),
    TooManyRepeats,
    FailedCompilation,
}

impl fmt::Display for ReadError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "the record at byte {} {}", self.offset, self.problem)
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Problem::CutShort => write!(out, "is cut short by the end of the file"),
            Problem::NoEnd => write!(out, "is the last, and does not end the module"),
            Problem::SizesDiffer => write!(out, "has two different sizes, as after a copy in text mode"),
            Problem::TooShort => write!(out, "is too short for what it holds"),
            Problem::BadName => write!(out, "has a name that is empty or holds a control character"),
            Problem::HeaderOutOfPlace => write!(out, "is out of place: a module starts with one main header"),
            Problem::StructureLevel(level) => write!(out, "has structure level {level}, where Alpha's is 2"),
            Problem::UnknownRecord(kind) => write!(out, "is of type {kind}, which mar64 does not know"),
            Problem::UnknownEntry(kind) => {
                write!(out, "has a symbol entry of type {kind}, which mar64 does not know")
            }
            Problem::UnknownCommand(code) => write!(out, "has the command {code}, which mar64 does not know"),
            Problem::Alignment(power) => write!(out, "aligns a psect on 2 to the power {power}, past 16"),
            Problem::NoSuchPsect(number) => write!(out, "refers to psect {number}, which the module lacks"),
            Problem::AbsoluteCode => write!(out, "puts a procedure in an absolute psect"),
            Problem::Undeclared(name) => {
                write!(out, "uses `{name}`, which is not among the module's symbols")
            }
            Problem::StackEmpty => write!(out, "takes a value from the linker's stack when it is empty"),
            Problem::StackFull => write!(out, "has an expression that is too long"),
            Problem::StackLeftOver => write!(out, "ends the module with values on the linker's stack"),
            Problem::NoLocation => write!(out, "stores at a location that is in no relocatable psect"),
            Problem::CountNotConstant => write!(out, "has a repeat count that is not a constant of 32 bits"),
            Problem::OutsidePsect(name) => write!(out, "stores outside the psect `{name}`"),
            Problem::TooManyRepeats => write!(out, "repeats far more bytes than the module's psects hold"),
            Problem::FailedCompilation => write!(out, "marks the module as having errors"),
        }
    }
}
