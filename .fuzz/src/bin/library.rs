//! Fuzzes the reading of binary macro libraries.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| mar64_fuzz::library(input));
