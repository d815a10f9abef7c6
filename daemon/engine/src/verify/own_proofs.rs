//! Checks and compares the proofs that passes and the solver make, which no file holds.

use std::sync::Arc;

use resolint_kernel::{Rejection, VerifiedProof};
use resolint_plugin_api::{Figures, Formula as Cnf, Needed, Objective, Proof};

/// Checks every step, and cannot be stopped.
pub(crate) fn verify(
    formula: &Arc<Cnf>,
    proof: Proof,
    threads: usize,
) -> Result<VerifiedProof, Box<Rejection>> {
    VerifiedProof::check(formula, proof, resolint_kernel::Settings { threads, ..Default::default() })
}

/// Lower is better. The other figures break ties.
pub(crate) fn rank(figures: Figures, objective: Objective) -> (u64, u64, u64) {
    (objective.cost(figures), figures.size(), figures.core)
}

pub(crate) fn has_unused_lemmas(proof: &VerifiedProof) -> bool {
    let (derivation, needed) = (proof.derivation(), Needed::of(proof.derivation()));
    (0..derivation.proof.len()).any(|step| !needed.contains(derivation.lemma_of(step)))
}

/// Without the lemmas that the empty clause does not need.
pub(crate) fn without_unused_lemmas(
    proof: VerifiedProof,
    threads: usize,
) -> Result<VerifiedProof, Box<Rejection>> {
    if !has_unused_lemmas(&proof) {
        return Ok(proof);
    }
    verify(proof.formula(), Needed::of(proof.derivation()).extract(proof.derivation()), threads)
}

/// For each clause of the formula, whether some step cites it.
pub(crate) fn cited_inputs(proof: &VerifiedProof) -> Vec<bool> {
    let derivation = proof.derivation();
    derivation.last_uses()[..derivation.input_count()].iter().map(Option::is_some).collect()
}
