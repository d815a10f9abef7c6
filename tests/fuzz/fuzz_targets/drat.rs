#![no_main]

use resolint_formats::ProofFormat::{Drat, DratBinary};

libfuzzer_sys::fuzz_target!(|input: &[u8]| resolint_fuzz::proof(input, &[Drat, DratBinary]));
