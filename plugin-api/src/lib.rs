//! The C ABI, Rust SDK and data model of resolint plugins.
//!
//! - The items at the top, such as [`Formula`] and [`Proof`], hold formulas and proofs as flat arrays.
//! - [`abi`] is the C interface; `include/resolint.h` is generated from it.
//! - [`sdk`] lets a plugin be written in safe Rust.
//!
//! Items that are hidden from these pages serve resolint itself, and may change in any release.

pub mod abi;
mod model;
#[warn(missing_docs)]
pub mod sdk;
#[doc(hidden)]
pub mod work_queue;

pub use model::*;
