//! Checks and compares the proofs that passes and the solver make, which no file holds.

use std::sync::Arc;

use resolint_formats::Steps;
use resolint_kernel::{Rejection, VerifiedProof};
use resolint_plugin_api::{Derivation, Figures, Formula as Cnf, Needed, Objective, Proof, Witnesses};

/// Checks every step, and cannot be stopped.
pub(crate) fn verify(
    formula: &Arc<Cnf>,
    proof: Proof,
    threads: usize,
) -> Result<VerifiedProof, Box<Rejection>> {
    verify_with(formula, proof, Witnesses::NONE, threads)
}

/// As [`verify`], for steps with these witnesses.
pub(crate) fn verify_with(
    formula: &Arc<Cnf>,
    proof: Proof,
    witnesses: &Witnesses,
    threads: usize,
) -> Result<VerifiedProof, Box<Rejection>> {
    VerifiedProof::check(
        formula,
        proof,
        resolint_kernel::Settings { witnesses, threads, ..Default::default() },
    )
}

pub(crate) fn steps_of(proof: &VerifiedProof) -> Steps<'_> {
    Steps::new(proof.derivation(), proof.witnesses())
}

/// As [`verify`], and quicker where `proof` repeats steps of `earlier`.
pub(crate) fn successor(
    earlier: &VerifiedProof,
    proof: Proof,
    threads: usize,
) -> Result<VerifiedProof, Box<Rejection>> {
    earlier.check_successor(proof, resolint_kernel::Settings { threads, ..Default::default() })
}

/// Lower is better: the cost under an objective, and other figures to break ties.
pub(crate) type Rank = (u64, u64, u64);

pub(crate) fn rank(figures: Figures, objective: Objective) -> Rank {
    (objective.cost(figures), figures.size(), figures.core)
}

pub(crate) fn has_unused_lemmas(proof: &VerifiedProof) -> bool {
    !needs_all(proof.derivation(), &Needed::of(proof.derivation()))
}

pub(crate) fn needs_all(derivation: Derivation<'_>, needed: &Needed) -> bool {
    (0..derivation.proof.len()).all(|step| needed.contains(derivation.lemma_of(step)))
}

/// Without the lemmas that the last step does not need. The proof need not be valid.
pub(crate) fn trimmed(formula: &Cnf, proof: Proof) -> Proof {
    let derivation = Derivation::new(formula.view(), proof.view());
    let needed = Needed::of(derivation);
    if needs_all(derivation, &needed) { proof } else { needed.extract(derivation) }
}

/// For each clause of the formula, whether some step cites it.
pub(crate) fn cited_inputs(proof: &VerifiedProof) -> Vec<bool> {
    let derivation = proof.derivation();
    derivation.last_uses()[..derivation.input_count()].iter().map(Option::is_some).collect()
}
