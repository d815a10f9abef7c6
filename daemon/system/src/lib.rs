//! What resolint needs from the operating system beyond the standard library. It knows nothing of
//! formulas or proofs.
//!
//! Each public module means the same on every system. All code that differs between Unix and Windows is in `os`.

pub mod cleanup;
pub mod cores;
pub mod crash;
pub mod environment;
pub mod files;
pub mod library;
pub mod memory;
mod os;
pub mod out_of_memory;
pub mod signals;
mod stamp;
pub mod text;
pub mod worker;

pub use stamp::FileStamp;
