//! The integration tests, built as one program so that the library is linked once.
//!
//! Whole programs that state their own results are in `tests/cases`, and run by `tests/programs`.

mod c_interop;
mod call_property;
mod command_line;
mod cross_reference;
mod dcl;
mod debugger;
mod diagnostics;
mod elf;
mod gnu_as;
mod input_forms;
mod large_sources;
mod limits;
mod listing;
mod make;
mod manual;
mod mutation;
mod outputs;
mod properties;
mod samples;
mod support;
