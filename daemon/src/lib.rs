//! Checks SAT proofs and CNF formulas and makes them smaller.
//!
//! This crate is the program. To use what it does in another, depend on `resolint-engine`. To write a plugin,
//! depend on `resolint-plugin-api`.

mod cli;

use std::{ffi::OsString, process::ExitCode};

/// Runs the command line with this process's arguments.
pub fn main() -> ExitCode {
    main_with(&Vec::from_iter(std::env::args_os()))
}

/// As [`main`], with these arguments. The first is the program's name.
pub fn main_with(arguments: &[OsString]) -> ExitCode {
    resolint_engine::process::serve_if_asked(arguments);
    resolint_engine::process::end_cleanly();
    resolint_watch::serve_if_asked(arguments);
    cli::command::main(arguments)
}
