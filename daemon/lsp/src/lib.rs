//! The language server: a thin front end over `resolint-engine`, and the only crate that knows LSP.
//!
//! One thread runs the protocol and applies edits. Each edit starts a *run* on a worker, which
//! publishes the errors, leaves a snapshot for requests to read, and then streams the findings. The
//! next edit of the file or of its formula cancels the run and all requests that read its snapshot.

mod actions;
mod auto_compress;
mod command_names;
mod commands;
mod diagnostics;
mod disk;
mod editor;
mod edits;
mod failure;
mod file;
mod markup;
mod on_disk;
mod preferences;
mod reading;
mod resolve;
mod run;
mod server;
mod snapshot;
mod status;
mod surroundings;
mod text;
mod transport;
mod work;
mod workspace;

use std::io;

pub use preferences::Options;
use server::Server;
use tower_lsp::LspService;

/// Serves one client on standard input and output. Returns whether it sent `shutdown` before it
/// left. Workers may still be winding up, so the process should then end.
pub fn serve(options: Options) -> io::Result<bool> {
    resolint_engine::process::return_freed_memory();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    let was_shut_down = runtime.block_on(async {
        let (service, socket) = LspService::build(|client| Server::new(client, options))
            .custom_method("window/workDoneProgress/cancel", Server::cancel_progress)
            .finish();
        transport::run(service, socket).await
    });
    runtime.shutdown_background();
    Ok(was_shut_down)
}
