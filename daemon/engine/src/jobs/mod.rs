//! The jobs that go beyond one check: compress, shorten, solve, minimise, count, reproduce, and check whole folders.

mod bytes;
pub(crate) mod compress;
pub(crate) mod conformance;
pub(crate) mod mes;
mod reproduce;
pub(crate) mod runs;
pub(crate) mod shorten;
pub(crate) mod solve;
pub(crate) mod statistics;
pub(crate) mod trust;
