//! Finds, loads and runs plugins, and gives them a SAT solver.
//!
//! The host checks that what a plugin hands back is well-formed. Whether it is true is for the
//! kernel to say.

mod call;
mod descriptor;
mod error;
mod library;
mod listener;
mod manifest;
mod pass;
mod plugin;
mod registry;
mod rewrite;
pub mod samples;
mod sat;
mod selection;
mod task;
mod text;
mod validate;
mod worker;

pub use error::{LoadError, OptionError, PassError, RejectedOffer};
pub use listener::Listener;
pub use manifest::is_name;
pub use pass::Pass;
pub use plugin::{Plugin, Provenance};
pub use registry::Registry;
pub use sat::{DERIVE_CONCLUSIONS, sat};
pub use task::{RunSummary, Task};
pub use worker::{Isolation, serve_if_asked, serve_if_worker};
