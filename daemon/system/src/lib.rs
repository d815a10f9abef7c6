//! What resolint needs from the operating system beyond the standard library. It knows nothing of
//! formulas or proofs.

pub mod cleanup;
pub mod cores;
pub mod environment;
pub mod files;
pub mod memory;
pub mod out_of_memory;
pub mod signals;
mod stamp;
pub mod text;
pub mod worker;

pub use stamp::FileStamp;
