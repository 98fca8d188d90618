//! The integration tests, built as one program so that the library is linked once.
//!
//! Whole programs that state their own results are in `tests/cases`, and run by `tests/programs`.

mod support;
