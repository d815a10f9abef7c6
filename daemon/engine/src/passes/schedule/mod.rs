//! Decides which pass runs next.

pub(crate) mod allowance;
pub(crate) mod record;
pub(crate) mod scheduler;
pub(crate) mod turns;
