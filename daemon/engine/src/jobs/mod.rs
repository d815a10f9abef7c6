//! The jobs that go beyond one check: compress, shorten, solve, minimise, compare, count, reproduce, and more.

mod bytes;
pub(crate) mod compare;
pub(crate) mod compress;
pub(crate) mod conformance;
pub(crate) mod diff;
mod for_checker;
mod forced;
pub(crate) mod lean;
pub(crate) mod mes;
pub(crate) mod new_plugin;
mod reproduce;
mod resolution;
pub(crate) mod runs;
pub(crate) mod shorten;
pub(crate) mod solve;
pub(crate) mod statistics;
mod user_files;
