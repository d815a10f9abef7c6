//! The jobs that go beyond one check: compress, shorten, solve, minimise, count, reproduce, and check whole folders.

mod bytes;
pub(crate) mod compress;
pub(crate) mod conformance;
mod for_checker;
pub(crate) mod lean;
pub(crate) mod mes;
mod reproduce;
mod resolution;
pub(crate) mod runs;
pub(crate) mod shorten;
pub(crate) mod solve;
pub(crate) mod statistics;
pub(crate) mod trust;
