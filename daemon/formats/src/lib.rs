//! Readers and writers of formulas and proofs.

mod sketch;

pub use sketch::{Role, Sketch};
