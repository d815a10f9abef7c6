//! Checks SAT proofs and CNF formulas and makes them smaller.
//!
//! This crate is the program. To use what it does in another, depend on `resolint-engine`. To write a plugin,
//! depend on `resolint-plugin-api`.

mod cli;

/// Runs the command line with this process's arguments.
pub fn main() -> std::process::ExitCode {
    resolint_engine::process::serve_if_worker();
    resolint_engine::process::end_cleanly();
    resolint_watch::serve_if_worker();
    cli::command::main()
}
