//! Readers and writers of formulas and proofs.
