//! Keeps in scratch files what does not fit in memory.

pub(crate) mod scratch;
pub(crate) mod spilled_proof;
pub(crate) mod steps;
