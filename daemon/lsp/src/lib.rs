//! The language server: a thin front end over `resolint-engine`, and the only crate that knows LSP.
//!
//! One thread runs the protocol and applies edits. Each edit starts a *run* on a worker, which
//! publishes the errors, leaves a snapshot for requests to read, and then streams the findings. The
//! next edit of the file or of its formula cancels the run and all requests that read its snapshot.

mod actions;
mod auto_compress;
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
mod language_features;
mod lock;
mod markup;
mod on_disk;
mod preferences;
mod recheck;
mod resolve;
mod run;
mod serve;
mod server;
mod snapshot;
mod status;
mod text;
mod transport;
mod work;
mod workspace;

pub use preferences::Options;
pub use serve::serve;
