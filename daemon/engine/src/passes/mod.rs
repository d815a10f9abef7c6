//! Loads, runs and schedules plugins.

pub(crate) mod choice;
pub(crate) mod findings;
pub(crate) mod linked;
pub(crate) mod plugins;
pub(crate) mod rat;
pub(crate) mod rejected;
pub(crate) mod run;
pub(crate) mod schedule;
pub(crate) mod windowed;
