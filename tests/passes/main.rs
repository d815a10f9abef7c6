//! Runs the proof passes through the real host, which has the kernel check every result.

mod known;
mod nesting;
mod properties;
mod released_items;

use std::sync::LazyLock;

use resolint_host::Registry;
use resolint_plugin_api::{
    Derivation, Figures, Formula, Proof,
    sdk::{Finding, Parameters},
};
use resolint_test_support::run_pass;

static REGISTRY: LazyLock<Registry> = LazyLock::new(|| {
    let mut registry = Registry::default();
    for entry in [
        resolint_lower::plugin(),
        resolint_nest::plugin(),
        resolint_pivots::plugin(),
        resolint_rederive::plugin(),
        resolint_solve_again::plugin(),
        resolint_restructure::plugin(),
        resolint_subsume::plugin(),
        resolint_trim::plugin(),
    ] {
        registry.link(entry).unwrap();
    }
    registry
});

struct Reduced {
    proof: Proof,
    figures: Figures,
    findings: Vec<Finding>,
    work: u64,
}

/// `pass` is written as for `--passes`.
#[track_caller]
fn reduce(pass: &str, (formula, proof): &(Formula, Proof), parameters: Parameters) -> Reduced {
    let mut heard = run_pass(&REGISTRY.configured_pass(pass).unwrap(), formula, proof, parameters);
    let proof = heard.proofs.pop().unwrap();
    let figures = Figures::of(Derivation::new(formula.view(), proof.view()));
    Reduced { proof, figures, findings: heard.findings, work: heard.work }
}
