//! What the tests and benchmarks share.

mod generate;
mod oracle;
mod passes;

pub use generate::{mutate, seeded};
pub use oracle::{assert_verified, is_satisfiable, models, satisfies};
pub use passes::{Heard, linked_pass, run_pass};
pub use resolint_host::samples::*;
