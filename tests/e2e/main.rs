//! Tests that drive the real binary.

mod check;
mod checkers;
mod compare;
mod compress;
mod documents;
mod encodings;
#[cfg(target_os = "linux")]
mod environment;
mod every_pass;
mod failures;
#[cfg(target_os = "linux")]
mod interposed;
mod lint;
mod lsp;
mod memory_limit;
mod mes;
mod outputs;
mod packs;
mod plugin_debugging;
mod plugin_examples;
mod plugin_faults;
mod plugin_loading;
mod rat_steps;
mod released;
mod runs;
mod safe_fixes;
#[cfg(target_os = "linux")]
mod saving;
mod schedule;
mod settings;
mod shorten;
mod streaming;
mod structure;
mod watch;
mod watch_live;
#[cfg(windows)]
mod windows;
mod witnesses;

use resolint_test_support::{Sandbox, checkout};

/// All four clauses over two variables.
const SQUARE: &str = "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";
const SQUARE_PROOF: &str = "5 1 0 1 2 0\n6 0 5 3 4 0\n";

fn sandbox() -> Sandbox {
    Sandbox::new(env!("CARGO_BIN_EXE_resolint"))
}

/// A sandbox with `a.cnf` and `a.lrat`.
fn pair(formula: &str, proof: &str) -> Sandbox {
    let sandbox = sandbox();
    sandbox.write("a.cnf", formula).write("a.lrat", proof);
    sandbox
}

/// The shipped pigeons as `a.cnf` and `a.lrat`.
fn example() -> Sandbox {
    let read = |name| std::fs::read_to_string(checkout().join("examples").join(name)).unwrap();
    pair(&read("pigeons.cnf"), &read("pigeons.lrat"))
}
