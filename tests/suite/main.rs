//! The integration tests, built as one program so that the library is linked once.
//!
//! Whole programs that state their own results are in `tests/cases`, and run by `tests/programs`.

mod advice;
mod c_interop;
mod call_property;
mod codes;
mod command_line;
mod cross_reference;
mod dcl;
mod debugger;
mod diagnostics;
mod elf;
mod gnu_as;
mod index;
mod input_forms;
mod large_sources;
mod limits;
mod link;
mod listing;
mod lsp;
mod make;
mod manual;
mod mutation;
mod outputs;
mod patterns;
mod properties;
mod routines;
mod samples;
mod support;
mod vms;
