//! Two implementations of the same items. The public modules say what each of them does.

#![allow(unsafe_code)]

mod shared;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

pub use shared::{Readiness, Stamp};
#[cfg(unix)]
pub use unix::{connection, crash, environment, files, library, memory, process, signals};
#[cfg(windows)]
pub use windows::{connection, crash, environment, files, library, memory, process, signals};
