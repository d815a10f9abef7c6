#![no_main]

use resolint_formats::ProofFormat::{Lrat, LratBinary, LratOldBinary};

libfuzzer_sys::fuzz_target!(|input: &[u8]| resolint_fuzz::proof(input, &[Lrat, LratBinary, LratOldBinary]));
