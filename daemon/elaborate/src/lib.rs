//! Finds the hints that DRAT, FRAT and TraceCheck proofs leave out.
