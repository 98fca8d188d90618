//! Fuzzes the reading of source text.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| mar64_fuzz::source(input));
