//! The OpenVMS Alpha object language: its numbers, and a reader of its files.
//!
//! The writer is `output::vms`. `docs/vms.md` says what is written and what is read.

pub(crate) mod format;
mod object;
mod read;

pub(crate) use object::{
    Address, Content, Definition, Object, ObjectPsect, Reference, Start, Store, SymbolValue, Term, Transfer,
};
pub(crate) use read::{is_object, read};
