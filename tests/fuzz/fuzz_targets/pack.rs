#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| resolint_fuzz::pack(input));
