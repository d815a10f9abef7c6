//! Tests on the corpus, and those that need other tools: `cargo test --test corpus`.

mod conformance;
mod container;
mod encodings;
mod failures;
mod interrupted_fix;
mod memory_limit;
mod mes;
mod new_plugin;
mod ordinary;
mod plugin_tutorial;
mod proofs;
mod shapes;
mod shorten;
mod solvers;
mod verdicts;
mod watch;
mod witnesses;

use resolint_test_support::Sandbox;

fn sandbox() -> Sandbox {
    Sandbox::new(env!("CARGO_BIN_EXE_resolint"))
}
