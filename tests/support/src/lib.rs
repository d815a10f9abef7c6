//! What the tests and benchmarks share.

pub mod bench;
mod dimacs;
mod generate;
mod oracle;
mod passes;
mod places;
mod referee;
mod sandbox;

pub use dimacs::{cnf_text, lrat_text};
pub use generate::{mutate, seeded};
pub use oracle::{assert_verified, is_satisfiable, models, satisfies};
pub use passes::{Heard, linked_pass, run_pass};
pub use places::{checkout, corpus, plugin_library};
pub use referee::referee;
pub use resolint_host::samples::*;
pub use sandbox::{Run, Sandbox};
