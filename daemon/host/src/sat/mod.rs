//! The SAT solver that plugins get, backed by CaDiCaL.

mod engine;
mod extension;
mod trace;

pub(crate) use extension::EXTENSION;
pub use extension::sat;
