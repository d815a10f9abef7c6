//! From files to a formula and a verified proof.

pub(crate) mod build;
pub(crate) mod checked;
pub(crate) mod elaborated;
pub(crate) mod equivalence;
mod excerpt;
pub(crate) mod formula;
pub(crate) mod implication;
pub(crate) mod in_memory;
pub(crate) mod input;
pub(crate) mod known_hints;
pub(crate) mod lrat;
pub(crate) mod members;
pub(crate) mod memory;
pub(crate) mod model;
pub(crate) mod objections;
pub(crate) mod options;
pub(crate) mod own_proofs;
pub(crate) mod proof_file;
pub(crate) mod refutation;
pub(crate) mod repeats;
pub(crate) mod replay;
mod segmented;
pub(crate) mod solver;
pub(crate) mod spill;
pub(crate) mod streaming;
pub(crate) mod trail;
