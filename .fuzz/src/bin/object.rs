//! Fuzzes the reading of VMS objects, through the linker.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| mar64_fuzz::object(input));
