//! `resolint plugins` and its subcommands.

mod list;
mod new;
mod test;
mod trust;

use clap::{Args, Subcommand};

use super::{report::Outcome, session::Session};

#[derive(Args)]
pub struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Write a plugin to start from, in a new folder
    New(new::Arguments),
    /// Run a library's passes on generated inputs, and report conformance, gain and speed
    Test(test::Arguments),
    /// Let a project's resolint.toml load the plugins that it names
    Trust(trust::Arguments),
    /// Take back the trust in a project
    Untrust(trust::Arguments),
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    match arguments.command {
        None => list::run(session),
        Some(Command::New(arguments)) => new::run(arguments, session),
        Some(Command::Test(arguments)) => test::run(arguments, session),
        Some(Command::Trust(arguments)) => trust::run(arguments, true, session),
        Some(Command::Untrust(arguments)) => trust::run(arguments, false, session),
    }
}
