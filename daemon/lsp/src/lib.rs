//! The language server: a thin front end over `resolint-engine`, and the only crate that knows LSP.
//!
//! One thread runs the protocol and applies edits. Each edit starts a *run* on a worker, which
//! publishes the errors, leaves a snapshot for requests to read, and then streams the findings. The
//! next edit of the file or of its formula cancels the run and all requests that read its snapshot.
//! What a user asks for is a *job*, which only a change of its texts makes stale.

mod actions;
mod apply;
mod auto_compress;
mod basis;
mod check_context;
mod command_names;
mod commands;
mod diagnostics;
mod document;
mod editor;
mod edits;
mod failure;
mod file;
mod file_watcher;
mod fixes;
mod jobs;
mod language_features;
mod lenses;
mod lock;
mod markup;
mod meaning;
mod on_disk;
mod pairing;
mod plan;
mod preferences;
mod prove;
mod recheck;
mod run;
mod serve;
mod server;
mod snapshot;
mod status;
mod text;
mod transport;
mod view;
mod work;
mod workspace;

pub use preferences::Options;
pub use serve::serve;
