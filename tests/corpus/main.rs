//! Tests on the corpus and with other solvers: `cargo test --test corpus`.

use resolint_test_support::Sandbox;

#[allow(dead_code)]
fn sandbox() -> Sandbox {
    Sandbox::new(env!("CARGO_BIN_EXE_resolint"))
}
