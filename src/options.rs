//! What a caller can ask of an assembly.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::diagnostics::Warnings;
use crate::limits::Limits;
use crate::names::NameCase;

/// Settings for [`assemble`](crate::assemble). Start from the default and assign fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Assignments made ahead of the first line, such as `DEBUG=1`, `SIZE==8` or `NAME="text"`.
    pub definitions: Vec<Vec<u8>>,
    /// Where to look for included files and libraries, after the folder of the file that names them.
    pub include_folders: Vec<PathBuf>,
    /// Macro libraries. The last is searched first.
    pub libraries: Vec<PathBuf>,
    /// The letter case of names.
    pub names: NameCase,
    /// Start as if under `.ENABLE ALIGN_DATA`.
    pub align_data: bool,
    /// Warn of each construct that DEC's assembler would not take.
    pub strict: bool,
    /// Which warnings are reported, and whether they fail the assembly.
    pub warnings: Warnings,
    /// Put DWARF in the object, with relative file names counted from this folder.
    pub debug_folder: Option<PathBuf>,
    /// Keep what a listing needs.
    pub listing: Option<ListingOptions>,
    /// Keep what [`write_cross_reference`](crate::Assembly::write_cross_reference) needs.
    pub cross_reference: bool,
    /// Keep the [`expanded_source`](crate::Assembly::expanded_source).
    pub keep_expanded_source: bool,
    /// The time of assembly in seconds since 1970, shown as UTC. `None` is the local time now.
    pub clock: Option<i64>,
    /// Bounds on time and memory.
    pub limits: Limits,
    /// The format of the object.
    pub format: ObjectFormat,
    /// Refuse the instructions that this processor lacks. `None` takes all.
    pub cpu: Option<Cpu>,
    /// Keep what the [`index`](crate::index) of names and places needs.
    pub index: bool,
    /// Once this is set, from any thread, the assembly soon ends, with an error.
    pub cancel: Option<Arc<AtomicBool>>,
}

/// What [`write_object`](crate::Assembly::write_object) writes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ObjectFormat {
    /// ELF, for GNU ld.
    #[default]
    Elf,
    /// The OpenVMS Alpha object language.
    Vms,
}

/// An Alpha processor. Each has the instructions of those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Cpu {
    /// The 21064.
    Ev4,
    /// The 21164.
    Ev5,
    /// The 21164A, which adds bytes and words.
    Ev56,
    /// The 21164PC, which adds the multimedia instructions.
    Pca56,
    /// The 21264, which adds square roots and moves between the register banks.
    Ev6,
    /// The 21264A, which adds the counts of bits.
    Ev67,
}

/// What a listing holds.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ListingOptions {
    /// Kinds of line to show (`true`) or hide until the source says otherwise. The last setting wins.
    pub show: Vec<(Show, bool)>,
    /// Append the disassembled code.
    pub machine_code: bool,
    /// Append the cross-reference.
    pub cross_reference: bool,
    /// The command, for the listing's last line.
    pub command: String,
    /// Only [`write_listing`](crate::Assembly::write_listing) will be called, so the expansions that it
    /// hides need not be kept.
    pub text_only: bool,
}

/// A kind of line that a listing can show or hide, as `.SHOW` and `.NOSHOW` do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Show {
    /// Lines made by macros and repeat blocks.
    Expansions,
    /// Those of them that store bytes.
    Binary,
    /// Lines that a conditional skips.
    Conditionals,
    /// Lines of included files.
    Include,
    /// Definitions taken from macro libraries.
    Library,
}

impl Show {
    pub(crate) const NAMES: [(&str, Show); 8] = [
        ("EXPANSIONS", Show::Expansions),
        ("ME", Show::Expansions),
        ("BINARY", Show::Binary),
        ("MEB", Show::Binary),
        ("CONDITIONALS", Show::Conditionals),
        ("CND", Show::Conditionals),
        ("INCLUDE", Show::Include),
        ("LIBRARY", Show::Library),
    ];
}
