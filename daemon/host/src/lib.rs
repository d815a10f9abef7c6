//! Finds, loads and runs plugins, and gives them a SAT solver.
//!
//! The host checks that what a plugin hands back is well-formed. Whether it is true is for the
//! kernel to say.

mod call;
mod descriptor;
mod error;
mod library;
mod pass;
mod registry;
pub mod samples;
mod sat;
mod validate;

pub use error::{LoadError, OptionError, PassError};
pub use pass::{Listener, Pass, RunSummary, Task};
pub use registry::{Plugin, Provenance, Registry};
pub use sat::sat;
