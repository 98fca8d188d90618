//! A two-pass macro assembler for DEC's MACRO-64, the Alpha member of the VMS MACRO family.
//!
//! [`assemble`] takes sources and [`Options`] and returns an [`Assembly`]: the diagnostics, an ELF or
//! OpenVMS object, and on request a listing, a cross-reference and an [`index`] for an editor. [`link`]
//! makes a program of several modules. Neither prints, and both read only through the [`Files`] that
//! they are given. A large source is split into lines on a second thread, if there is a second core.
//!
//! ```
//! use std::collections::HashMap;
//! use mar64::{Options, Source};
//!
//! let program = "
//!         .PSECT  CODE, EXE, NOWRT
//! TWICE:: ADDQ    R16, R16, R0
//!         RET     (R26)
//! ";
//! let includes = HashMap::new();
//! let assembly = mar64::assemble([Source::text("twice.mar", program)], &Options::default(), &includes);
//! assert!(assembly.diagnostics().is_empty());
//!
//! let mut object = Vec::new();
//! assembly.write_object(&mut object)?;
//! assert!(object.starts_with(b"\x7fELF"));
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! # Inside
//!
//! ```text
//! files -> source -> expand -> pass_one -> pass_two -> Module -> output, link
//!                      ^          |
//!                      +- values -+
//! ```
//!
//! `docs/architecture.md` has the map. Each module below imports only from the groups above it.

// What everything else is expressed in.
mod budget;
mod clock;
mod isa;
mod limits;
mod names;

mod source;

mod diagnostics;
mod layout;

// What the stages share, and hand to one another.
mod module;
mod options;
mod vms;

mod journal;

mod session;

// The stages.
mod symbols;
mod syntax;

mod calling;

mod expand;
mod fixups;

mod pass_one;

pub mod index;

mod output;
mod pass_two;

mod assembly;

pub mod link;

pub use assembly::*;
pub use diagnostics::*;
pub use limits::{Limit, Limits};
pub use names::NameCase;
pub use options::{Cpu, ListingOptions, ObjectFormat, Options, Show};
pub use source::{Disk, Files, Source};
