//! Checks SAT proofs and CNF formulas and makes them smaller.
//!
//! This crate is the program. To write a plugin, depend on `resolint-plugin-api`.

mod cli;
mod linked;

/// Runs the command line with this process's arguments.
pub fn main() -> std::process::ExitCode {
    resolint_host::serve_if_worker();
    cli::main()
}
