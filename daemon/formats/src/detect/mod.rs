//! Tells which format a file has.

mod binary;
mod classify;
mod sample;
mod text;
mod witnesses;

pub use classify::detect;
pub use sample::Expected;
pub use witnesses::redundancy_in;
