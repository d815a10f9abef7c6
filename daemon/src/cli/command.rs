//! Parses the arguments, and runs the command that they name.

use std::{
    ffi::OsString,
    panic::{AssertUnwindSafe, catch_unwind},
    process::ExitCode,
};

use clap::{CommandFactory, Parser, Subcommand, error::ErrorKind};
use resolint_engine::{Error, LeanCall};

use super::{
    backbone, check, compare, compress, diff, explain,
    flags::{CommonFlags, ReportFormat},
    lean, lint, lsp, manual, mes, plugins, prove,
    session::Session,
    shorten, watch,
};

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
In Lean, `set_option sat.solver \"resolint\"` makes it the solver of `bv_decide`.
A file may be compressed, and `-` stands for standard input or output.
Exit codes: 0 verified, or done; 1 the input is wrong; 2 the job could not be done.";

#[derive(Subcommand)]
enum Command {
    /// Check a proof, a model, all of them in some folders, or only the syntax of a formula
    Check(check::Arguments),
    /// Show what is wrong or redundant in a formula and its proof
    Lint(lint::Arguments),
    /// Check a proof and write a smaller one
    Compress(compress::Arguments),
    /// Solve a formula and write a compressed proof
    Prove(prove::Arguments),
    /// Write a formula without its redundant clauses or groups
    Mes(mes::Arguments),
    /// List the variables that are always true or always false
    Backbone(backbone::Arguments),
    /// Say what an edit of a formula has changed in meaning
    Diff(diff::Arguments),
    /// Search for the shortest proof of a formula
    Shorten(shorten::Arguments),
    /// Run several lists of passes on the proofs of a folder, and give a table
    Compare(compare::Arguments),
    /// Compress the proofs that appear in folders
    Watch(watch::Arguments),
    /// Run the language server on standard input and output
    Lsp(lsp::Arguments),
    /// List the passes and their options, or start and test a plugin of your own
    Plugins(plugins::Arguments),
    /// Explain the code of a diagnostic
    Explain(explain::Arguments),
    /// Print the completion script of a shell
    Completions(manual::CompletionArguments),
    /// Write the man pages into a folder
    #[command(hide = true)]
    Manual(manual::PageArguments),
}

pub fn main(arguments: &[OsString]) -> ExitCode {
    if let Some(call) = LeanCall::parse(arguments.iter().skip(1).cloned()) {
        return lean::main(&call);
    }
    let Arguments { command, common } = Arguments::parse_from(arguments);
    let conflict = match (common.format, &command) {
        (ReportFormat::Text | ReportFormat::Json, _)
        | (ReportFormat::Sarif | ReportFormat::Github, Command::Check(_) | Command::Lint(_))
        | (ReportFormat::Csv | ReportFormat::Latex, Command::Compare(_)) => None,
        (ReportFormat::Sarif | ReportFormat::Github, _) => {
            Some("`--format sarif` and `--format github` are for `check` and `lint`")
        }
        (ReportFormat::Csv | ReportFormat::Latex, _) => {
            Some("`--format csv` and `--format latex` are for `compare`")
        }
    };
    conflict.inspect(|message| Arguments::command().error(ErrorKind::ArgumentConflict, message).exit());
    let mut session = Session::new(common);
    let run = AssertUnwindSafe(|| match command {
        Command::Check(arguments) => check::run(arguments, &mut session),
        Command::Lint(arguments) => lint::run(arguments, &mut session),
        Command::Compress(arguments) => compress::run(arguments, &mut session),
        Command::Prove(arguments) => prove::run(arguments, &mut session),
        Command::Mes(arguments) => mes::run(arguments, &mut session),
        Command::Backbone(arguments) => backbone::run(arguments, &mut session),
        Command::Diff(arguments) => diff::run(arguments, &mut session),
        Command::Shorten(arguments) => shorten::run(arguments, &mut session),
        Command::Compare(arguments) => compare::run(arguments, &mut session),
        Command::Watch(arguments) => watch::run(arguments, &mut session),
        Command::Lsp(arguments) => lsp::run(arguments, &session),
        Command::Plugins(arguments) => plugins::run(arguments, &mut session),
        Command::Explain(arguments) => explain::run(arguments, &mut session),
        Command::Completions(arguments) => manual::completions(arguments, Arguments::command(), &mut session),
        Command::Manual(arguments) => manual::pages(arguments, Arguments::command()),
    });
    // Scripts know three exit codes, and a bug means that the job could not be done.
    let outcome =
        catch_unwind(run).unwrap_or_else(|_| Err(Error::Internal("the command panicked".to_owned()).into()));
    ExitCode::from(session.finish(outcome) as u8)
}
