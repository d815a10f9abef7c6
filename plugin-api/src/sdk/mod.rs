//! Plugins in safe Rust. A pass that changes the steps of a proof starts at [`rewriting`].
//!
//! ```
//! use resolint_plugin_api::{export_plugin, sdk::*};
//!
//! fn copy(job: &Job, host: &Host) -> Result<Completion, String> {
//!     host.offer_proof(job.proof);
//!     Ok(Completion::Complete)
//! }
//!
//! fn plugin() -> Plugin {
//!     let pass = Pass::new("copy", "Offers the proof as it is", PassKind::ProofToProof, copy);
//!     Plugin::new("copier", "0.1.0").pass(pass)
//! }
//!
//! // For a crate whose library is `libcopier.so`.
//! export_plugin!(copier_entry, plugin);
//! ```

mod export;
mod finding;
mod host;
mod job;
mod options;
mod plugin;
pub mod rewriting;
mod sat;

#[doc(hidden)]
pub use export::Exported;
pub use finding::{Anchor, Code, Finding, Severity};
pub use host::{Host, Membership, Subset};
pub use job::{Completion, Effort, Job, Parameters};
pub use options::{OptionKind, OptionSpec, OptionValue, Options};
pub use plugin::{Pass, PassInfo, PassKind, Plugin, RunFn};
pub use sat::{Answer, Query, Sat, Solver};

pub use crate::abi::Import;

/// Text for C. A zero byte would end it early, so it becomes a space.
fn c_string(text: &str) -> std::ffi::CString {
    std::ffi::CString::new(text.replace('\0', " ")).unwrap_or_default()
}
