//! Lets passes that know only resolution work on proofs with RAT steps.

pub(crate) mod ancestors;
pub(crate) mod definitions;
mod recovery;
pub(crate) mod splice;
pub(crate) mod tail;
mod trail;
pub(crate) mod windows;
