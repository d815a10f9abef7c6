//! Lets the algorithms for refutations work on a window of one.
//!
//! A window derives no empty clause, but the lemmas that later windows cite. So it ends with a step
//! that is no chain: its hints list those lemmas, and its own lemma is [`EXPORTS`]. An algorithm carries
//! that step over hint for hint, and may put only a subset in the place of a lemma that it lists.

use crate::{
    Derivation, Lit, Proof, ProofView, Rows,
    sdk::{Completion, Host, Job},
};

use super::{Context, run_with_context};

/// A literal of the unused variable 0, which no real lemma has.
pub const EXPORTS: [Lit; 1] = [Lit::from_code(0)];

/// Whether this is the lemma of the step that ends a window.
#[inline]
pub fn is_exports(lemma: &[Lit]) -> bool {
    lemma.first() == EXPORTS.first()
}

/// Whether the proof is a window.
pub fn has_exports(proof: ProofView<'_>) -> bool {
    proof.lemmas.iter().next_back().is_some_and(is_exports)
}

/// As [`run_pass`](super::run_pass), for a pass that accepts windows. The host gives and takes their last step with an
/// empty lemma.
pub fn run_window_pass<'a>(
    job: &'a Job<'a>,
    host: &'a Host<'a>,
    algorithm: impl FnOnce(Derivation<'_>, &mut Context<'a>) -> Proof,
) -> Result<Completion, String> {
    let window_lemmas = job.has_exports.then(|| {
        let mut lemmas = job.proof.lemmas.to_rows();
        replace_last(&mut lemmas, &EXPORTS);
        lemmas
    });
    let lemmas = window_lemmas.as_ref().map_or(job.proof.lemmas, Rows::view);
    run_with_context(job, host, |context| {
        let mut proof = algorithm(Derivation::new(job.formula, ProofView { lemmas, ..job.proof }), context);
        if has_exports(proof.view()) {
            replace_last(&mut proof.lemmas, &[]);
        }
        host.offer_proof(proof.view());
    })
}

fn replace_last(lemmas: &mut Rows<Lit>, lemma: &[Lit]) {
    lemmas.truncate(lemmas.len() - 1);
    lemmas.push_slice(lemma);
}
