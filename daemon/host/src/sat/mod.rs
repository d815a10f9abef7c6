//! The SAT solver that plugins get, backed by CaDiCaL.

mod engine;
mod extension;
mod trace;

pub use engine::DERIVE_CONCLUSIONS;
pub(crate) use extension::EXTENSION;
pub use extension::sat;
