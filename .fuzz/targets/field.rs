#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| kumc::fuzzing::field(bytes));
