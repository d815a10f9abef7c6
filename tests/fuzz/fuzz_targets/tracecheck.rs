#![no_main]

use resolint_formats::ProofFormat::TraceCheck;

libfuzzer_sys::fuzz_target!(|input: &[u8]| resolint_fuzz::proof(input, &[TraceCheck]));
