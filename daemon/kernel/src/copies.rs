//! Finds the steps that repeat those of an accepted proof, which takes a sixth of the time of propagating.

use std::iter::zip;

use resolint_plugin_api::{Derivation, Hint, Origin, ProofView};

/// An earlier proof of the same formula. The kernel must have accepted it without an irregular step.
#[derive(Clone, Copy)]
pub struct Precedent<'a> {
    pub proof: ProofView<'a>,
    /// For each step of the new proof, the step of this one that it may repeat. These are only guesses.
    pub guesses: &'a [Origin],
}

impl Precedent<'_> {
    /// For each step, whether it has the lemma of an accepted step, and cites the same clauses in the
    /// same order. Propagation would do just what it did there.
    pub(crate) fn copies(self, derivation: Derivation<'_>) -> Vec<bool> {
        // For each clause so far, one with the same literals in the precedent. No accepted step has
        // an unresolved hint, so that matches nothing.
        let mut equals = Vec::with_capacity(derivation.clause_count());
        equals.extend((0..derivation.input_count() as u32).map(Hint::from_code));
        let steps = zip(derivation.proof.lemmas.iter(), derivation.proof.hints.iter());
        let is_copy = |((lemma, hints), guess): ((_, &[Hint]), &Origin)| {
            let earlier =
                guess.step().filter(|&step| step < self.proof.len() && self.proof.lemmas.row(step) == lemma);
            let is_copy = earlier.map(|step| self.proof.hints.row(step)).is_some_and(|known| {
                known.len() == hints.len()
                    && zip(hints, known).all(|(hint, known)| equals.get(hint.code() as usize) == Some(known))
            });
            equals.push(earlier.map_or(Hint::UNRESOLVED, |step| derivation.lemma_of(step).into()));
            is_copy
        };
        steps.zip(self.guesses).map(is_copy).collect()
    }
}
