//! Tells which format a file has.

mod binary;
mod classify;
mod sample;
mod text;

pub use classify::detect;
pub use sample::Expected;
