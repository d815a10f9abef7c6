#![no_main]

use resolint_formats::ProofFormat::{Frat, FratBinary};

libfuzzer_sys::fuzz_target!(|input: &[u8]| resolint_fuzz::proof(input, &[Frat, FratBinary]));
