//! Fuzzes the reading of VMS objects, through the linker.

#![no_main]

libfuzzer_sys::fuzz_target!(init: mar64_fuzz::seed_objects(), |input: &[u8]| mar64_fuzz::object(input));
