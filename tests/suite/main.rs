//! The integration tests, built as one program so that the library is linked once.
//!
//! Whole programs that state their own results are in `tests/cases`, and run by `tests/programs`.

mod diagnostics;
mod elf;
mod gnu_as;
mod input_forms;
mod limits;
mod mutation;
mod properties;
mod support;
mod command_line;
mod dcl;
mod make;
mod outputs;
