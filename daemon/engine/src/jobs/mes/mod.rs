//! Minimal equivalent subformulas.

pub(crate) mod irredundancy;
pub(crate) mod minimize;
pub(crate) mod reason;
