//! The C ABI, Rust SDK and data model of resolint plugins.
//!
//! - [`model`] holds formulas and proofs as flat arrays.
//! - [`abi`] is the C interface; `include/resolint.h` is generated from it.
//! - [`sdk`] lets a plugin be written in safe Rust.

pub mod abi;
pub mod model;
pub mod sdk;

pub use model::*;
