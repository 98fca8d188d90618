//! From modules to a program.
