//! Checks on the instructions of a routine.

impl crate::calling::Program for super::PassOne<'_> {}
