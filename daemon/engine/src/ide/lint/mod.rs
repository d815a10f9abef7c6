//! Runs the passes for their findings.

pub(crate) mod analysis;
pub(crate) mod formula;
pub(crate) mod pair;
pub(crate) mod proof;
pub(crate) mod ranking;
pub(crate) mod redundancy;
