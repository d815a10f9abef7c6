//! Tests a plugin against the rules for plugins.

pub(crate) mod samples;
pub(crate) mod suite;
pub(crate) mod trial;
