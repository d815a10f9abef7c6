//! Lets passes that know only resolution work on proofs with RAT steps. A step with a witness counts as one.

pub(crate) mod ancestors;
pub(crate) mod definitions;
mod recovery;
pub(crate) mod splice;
pub(crate) mod tail;
pub(crate) mod windows;
