//! Fuzzes the reading of binary macro libraries.

#![no_main]

libfuzzer_sys::fuzz_target!(init: mar64_fuzz::seed_libraries(), |input: &[u8]| mar64_fuzz::library(input));
