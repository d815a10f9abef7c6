//! Answers that tests compare against.

use resolint_plugin_api::{Derivation, Figures, Formula, Lit, Proof};

/// Bit `v - 1` of `assignment` is the value of variable `v`.
pub fn satisfies(assignment: u32, clause: &[Lit]) -> bool {
    clause
        .iter()
        .any(|literal| (assignment >> (literal.var().number() - 1) & 1 == 0) == literal.is_negative())
}

/// All satisfying assignments of the variables up to `variables`, by brute force.
pub fn models(formula: &Formula, variables: u32) -> impl Iterator<Item = u32> {
    (0..1 << variables)
        .filter(|&assignment| formula.clauses.iter().all(|clause| satisfies(assignment, clause)))
}

pub fn is_satisfiable(formula: &Formula) -> bool {
    models(formula, formula.view().highest_variable()).next().is_some()
}

/// Has the kernel check the proof, and gives its figures.
#[track_caller]
pub fn assert_verified(formula: &Formula, proof: &Proof) -> Figures {
    let derivation = Derivation::new(formula.view(), proof.view());
    let report = resolint_kernel::check(derivation, Default::default());
    assert!(report.is_verified(), "not verified: {:?}\n{formula:?}\n{proof:?}", report.faults);
    Figures::of(derivation)
}
