//! Windows 10 and later.

pub mod connection;
pub mod crash;
pub mod environment;
pub mod files;
pub mod library;
pub mod memory;
pub mod process;
mod result;
pub mod signals;
