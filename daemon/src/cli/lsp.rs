//! `resolint lsp`.

use clap::Args;
use resolint_engine::Error;

use super::{
    report::{Exit, Outcome},
    session::Session,
};

#[derive(Args)]
pub struct Arguments {
    /// Accepted because some editors pass it; there is no other transport
    #[arg(long)]
    stdio: bool,
}

pub fn run(_: Arguments, session: &Session) -> Outcome {
    let options = resolint_lsp::Options {
        plugin_libraries: session
            .flags
            .plugin
            .iter()
            .filter_map(|path| std::path::absolute(path).ok())
            .collect(),
        settings: session.flags.settings(),
    };
    let was_shut_down = resolint_lsp::serve(options).map_err(|error| Error::Internal(error.to_string()))?;
    // The protocol asks for 1 if the client leaves without `shutdown`.
    Ok(if was_shut_down { Exit::Done } else { Exit::WrongInput })
}
