//! Finds, loads and runs plugins, and gives them a SAT solver.
//!
//! The host checks that what a plugin hands back is well-formed. Whether it is true is for the
//! kernel to say.

mod call;
mod descriptor;
mod error;
mod library;
mod manifest;
mod pass;
mod plugin;
mod registry;
pub mod samples;
mod sat;
mod selection;
mod text;
mod validate;
mod worker;

pub use error::{LoadError, OptionError, PassError};
pub use pass::{Listener, Pass, RunSummary, Task};
pub use plugin::{Plugin, Provenance};
pub use registry::Registry;
pub use sat::sat;
pub use worker::{Isolation, serve_if_worker};
