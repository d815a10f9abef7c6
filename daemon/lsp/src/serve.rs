//! Starts the server.

use std::io;

use tower_lsp::LspService;

use crate::{preferences::Options, server::Server, transport};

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
