//! Compress, shorten, solve and minimise.

mod bytes;
pub(crate) mod compress;
pub(crate) mod conformance;
pub(crate) mod mes;
pub(crate) mod shorten;
pub(crate) mod solve;
pub(crate) mod trust;
