//! Checks on the instructions of a routine.
