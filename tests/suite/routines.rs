//! Tests of routines.
