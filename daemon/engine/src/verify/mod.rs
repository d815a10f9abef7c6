//! From files to a formula and a verified proof.

pub(crate) mod build;
pub(crate) mod checked;
pub(crate) mod elaborated;
pub(crate) mod equivalence;
pub(crate) mod formula;
pub(crate) mod implication;
pub(crate) mod in_memory;
mod in_passing;
pub(crate) mod input;
pub(crate) mod known_hints;
pub(crate) mod lrat;
pub(crate) mod members;
pub(crate) mod options;
pub(crate) mod own_proofs;
pub(crate) mod refutation;
pub(crate) mod solver;
pub(crate) mod streaming;
