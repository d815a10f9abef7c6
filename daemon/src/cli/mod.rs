//! The command line. Each command has a file with its arguments, its work and its report.

mod check;
mod compress;
mod explain;
mod flags;
mod input;
mod lint;
mod lsp;
mod manual;
mod mes;
mod output;
mod plugins;
mod progress;
mod proof_output;
mod prove;
mod render;
mod report;
mod session;
mod shorten;
mod summary;
mod watch;

use std::{panic::catch_unwind, process::ExitCode};

use clap::{Parser, Subcommand};
use flags::CommonFlags;
use report::Exit;
use session::Session;

/// Checks SAT proofs and CNF formulas and makes them smaller.
#[derive(Parser)]
#[command(name = "resolint", version, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: CommonFlags,
}

const AFTER_HELP: &str = "\
A file may be compressed, and `-` stands for standard input or output.
Exit codes: 0 verified, or done; 1 the input is wrong; 2 the job could not be done.";

#[derive(Subcommand)]
enum Command {
    /// Check a proof, or only the syntax of a formula
    Check(check::Arguments),
    /// Show what is wrong or redundant in a formula and its proof
    Lint(lint::Arguments),
    /// Check a proof and write a smaller one
    Compress(compress::Arguments),
    /// Solve a formula and write a compressed proof
    Prove(prove::Arguments),
    /// Write a formula without its redundant clauses or groups
    Mes(mes::Arguments),
    /// Search for the shortest proof of a formula
    Shorten(shorten::Arguments),
    /// Compress the proofs that appear in folders
    Watch(watch::Arguments),
    /// Run the language server on standard input and output
    Lsp(lsp::Arguments),
    /// List the passes, their options, and where each came from
    Plugins(plugins::Arguments),
    /// Explain the code of a diagnostic
    Explain(explain::Arguments),
    /// Print the completion script of a shell
    Completions(manual::CompletionArguments),
    /// Write the man pages into a folder
    #[command(hide = true)]
    Manual(manual::PageArguments),
}

pub fn main() -> ExitCode {
    let Arguments { command, common } = Arguments::parse();
    let run = move || {
        let mut session = Session::new(common);
        let outcome = match command {
            Command::Check(arguments) => check::run(arguments, &mut session),
            Command::Lint(arguments) => lint::run(arguments, &mut session),
            Command::Compress(arguments) => compress::run(arguments, &mut session),
            Command::Prove(arguments) => prove::run(arguments, &mut session),
            Command::Mes(arguments) => mes::run(arguments, &mut session),
            Command::Shorten(arguments) => shorten::run(arguments, &mut session),
            Command::Watch(arguments) => watch::run(arguments, &mut session),
            Command::Lsp(arguments) => lsp::run(arguments, &session),
            Command::Plugins(arguments) => plugins::run(arguments, &mut session),
            Command::Explain(arguments) => explain::run(arguments, &mut session),
            Command::Completions(arguments) => manual::completions(arguments, &mut session),
            Command::Manual(arguments) => manual::pages(arguments),
        };
        session.report.finish(outcome)
    };
    // Scripts know three exit codes, and a bug means that the job could not be done.
    ExitCode::from(catch_unwind(run).unwrap_or(Exit::Failed) as u8)
}
