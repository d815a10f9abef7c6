//! Linux and macOS.

pub mod connection;
pub mod crash;
pub mod environment;
pub mod files;
pub mod library;
pub mod memory;
pub mod process;
pub mod signals;
