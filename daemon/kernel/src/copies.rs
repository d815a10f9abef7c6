//! Recognises steps that repeat those of an accepted proof, which is five times as fast as propagating.

use std::iter::zip;

use resolint_plugin_api::{Derivation, Hint, Origin, ProofView};

/// An earlier proof of the same formula. The kernel must have accepted it without an irregular step.
#[derive(Clone, Copy, Default)]
pub struct Precedent<'a> {
    pub proof: ProofView<'a>,
    /// For each step of the new proof, the step of this one that it may repeat. These are only guesses.
    pub guesses: &'a [Origin],
}

pub(crate) struct Copies<'a> {
    derivation: Derivation<'a>,
    precedent: ProofView<'a>,
    /// For each clause, one with the same literals in the precedent. No accepted step has an unresolved
    /// hint, so that matches nothing.
    equals: Vec<Hint>,
}

impl<'a> Copies<'a> {
    pub fn new(derivation: Derivation<'a>, Precedent { proof: precedent, guesses }: Precedent<'a>) -> Self {
        let inputs = if guesses.is_empty() { 0 } else { derivation.input_count() as u32 };
        let lemmas = zip(derivation.proof.lemmas.iter(), guesses).map(|(lemma, guess)| {
            let step =
                guess.step().filter(|&step| step < precedent.len() && precedent.lemmas.row(step) == lemma);
            step.map_or(Hint::UNRESOLVED, |step| derivation.lemma_of(step).into())
        });
        Self { derivation, precedent, equals: (0..inputs).map(Hint::from_code).chain(lemmas).collect() }
    }

    /// Whether the step has the lemma of an accepted step, and cites the same clauses in the same order.
    /// Propagation would do just what it did there.
    #[inline]
    pub fn contains(&self, step: usize) -> bool {
        let lemma = self.derivation.lemma_of(step).index();
        let Some(equal) = self.equals.get(lemma).filter(|&&equal| equal != Hint::UNRESOLVED) else {
            return false;
        };
        let known = self.precedent.hints.row(equal.index() - self.derivation.input_count());
        let (hints, earlier) = (self.derivation.proof.hints.row(step), &self.equals[..lemma]);
        known.len() == hints.len()
            && zip(hints, known).all(|(hint, known)| earlier.get(hint.code() as usize) == Some(known))
    }
}
