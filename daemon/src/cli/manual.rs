//! Shell completions and man pages, generated from the commands' own help.

use std::path::PathBuf;

use clap::{Args, Command};
use resolint_engine::FileError;

use super::{
    report::{Exit, Outcome},
    session::Session,
};

#[derive(Args)]
pub struct CompletionArguments {
    shell: clap_complete::Shell,
}

#[derive(Args)]
pub struct PageArguments {
    folder: PathBuf,
}

pub fn completions(arguments: CompletionArguments, mut program: Command, session: &mut Session) -> Outcome {
    session.try_named_plugins()?;
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut program, "resolint", &mut script);
    let script = String::from_utf8_lossy(&script);
    session.report.state(script.trim_end());
    session.report.set("script", script);
    Ok(Exit::Done)
}

pub fn pages(arguments: PageArguments, program: Command) -> Outcome {
    clap_mangen::generate_to(program, &arguments.folder)
        .map_err(|cause| FileError::Write { name: arguments.folder.display().to_string(), cause })?;
    Ok(Exit::Done)
}
