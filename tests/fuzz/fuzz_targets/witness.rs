#![no_main]

use resolint_formats::ProofFormat::{Dsr, DsrBinary, Lsr, LsrBinary};

libfuzzer_sys::fuzz_target!(|input: &[u8]| resolint_fuzz::proof(input, &[Dsr, DsrBinary, Lsr, LsrBinary]));
