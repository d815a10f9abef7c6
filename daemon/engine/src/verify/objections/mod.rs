//! What other checkers refuse in a proof that the kernel accepts.
//!
//! The rules were read from each checker's source. `tests/support/src/odd_proofs.rs` has a file for each, on which the
//! benchmark `checkers` compares them with the real programs.

pub(crate) mod file;
pub(crate) mod steps;
