//! Takes out the hints that do nothing. lsr-check refuses a hint that is satisfied, and cake_lpr hints in a case that
//! needs none.

use resolint_kernel::{Substitution, VerifiedProof};
use resolint_plugin_api::{ClauseIndex, Derivation, Hint, Lit, Mapping, Proof, split_rat_hints};

use crate::{
    report::error::Error,
    verify::{
        own_proofs::{successor, trimmed},
        trail::Trail,
    },
};

pub(crate) fn with_exact_hints(proof: VerifiedProof, threads: usize) -> Result<VerifiedProof, Error> {
    let (derivation, witnesses) = (proof.derivation(), proof.witnesses());
    let mut trail = Trail::new(derivation.highest_variable().max(witnesses.highest_variable()));
    let (mut exact, mut substitution) = (Proof::default(), Substitution::default());
    for (step, lemma) in derivation.proof.lemmas.iter().enumerate() {
        let as_rat = lemma.first().copied().map(Mapping::assigning);
        substitution.load(
            Some(witnesses.get(step)).filter(|witness| !witness.is_empty()).unwrap_or(as_rat.as_slice()),
        );
        trail.backtrack(0);
        let hints = if trail.assume(lemma.iter().copied()) {
            exact_hints(derivation, step, &substitution, &mut trail)
        } else {
            Vec::new()
        };
        exact.push(lemma, &hints, derivation.proof.origins[step]);
    }
    if exact.hints == proof.proof().hints {
        return Ok(proof);
    }
    Ok(successor(&proof, trimmed(proof.formula(), exact), threads)?)
}

/// `trail` has the lemma false.
fn exact_hints(
    derivation: Derivation<'_>,
    step: usize,
    substitution: &Substitution,
    trail: &mut Trail,
) -> Vec<Hint> {
    let clauses = |hints: &[Hint]| Vec::from_iter(hints.iter().map(|hint| hint.clause()));
    let (shared, cases) = split_rat_hints(derivation.proof.hints.row(step));
    if let Some(conflict) = trail.follow(derivation, clauses(shared)) {
        return trail.analyze(derivation, conflict, 0).1;
    }
    let (given, mut image) = (trail.len(), Vec::new());
    let (mut case_hints, mut relied_on): (Vec<Hint>, Vec<Lit>) = Default::default();
    for (candidate, own) in cases {
        case_hints.push(Hint::candidate(candidate));
        substitution.apply(derivation.clause(candidate).iter().copied(), &mut image);
        if let Some(&satisfied) = image.iter().find(|&&literal| trail.is_false(!literal)) {
            relied_on.push(!satisfied);
        } else if trail.assume(image.iter().copied())
            && let Some(conflict) = trail.follow(derivation, clauses(own))
        {
            let (assumed, hints) = trail.analyze(derivation, conflict, given);
            relied_on.extend(assumed.into_iter().filter(|literal| !image.contains(literal)));
            case_hints.extend(hints);
        }
        trail.backtrack(given);
    }
    trail.reasons_for(derivation, relied_on).into_iter().map(ClauseIndex::into).chain(case_hints).collect()
}
