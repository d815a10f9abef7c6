//! Works around checkers that count a repeated literal twice or refuse a tautology, as cake_lpr does.

use resolint_kernel::VerifiedProof;
use resolint_plugin_api::{ClauseIndex, Derivation, Hint, Origin, Proof, split_rat_hints};

use crate::{
    report::error::Error,
    verify::{own_proofs::successor, repeats::Repeats},
};

pub(crate) fn is_portable(derivation: Derivation<'_>) -> bool {
    let mut repeats = Repeats::new(derivation.highest_variable());
    troublesome_inputs(derivation, &mut repeats).is_empty()
        && derivation.proof.lemmas.iter().all(|lemma| !repeats.repeats_variable(lemma))
}

/// Removes repeats from lemmas, and the lemmas that are tautologies. An input clause with a repeat gets
/// a lemma without it, unless it only ever serves as a conflict.
pub(crate) fn portable(proof: VerifiedProof, threads: usize) -> Result<VerifiedProof, Error> {
    let derivation = proof.derivation();
    if is_portable(derivation) {
        return Ok(proof);
    }
    let mut repeats = Repeats::new(derivation.highest_variable());
    let inputs = troublesome_inputs(derivation, &mut repeats);
    let mut images: Vec<_> =
        (0..derivation.input_count()).map(|input| Some(ClauseIndex::new(input))).collect();
    let mut rewritten = Proof::default();
    for input in inputs {
        images[input.index()] = Some(derivation.lemma_of(rewritten.len()));
        rewritten.push(&repeats.without(derivation.clause(input)), &[input.into()], Origin::NONE);
    }
    for (step, hints) in derivation.proof.hints.iter().enumerate() {
        let lemma = repeats.without(&derivation.proof.lemmas[step]);
        // A tautology never propagates anything new, so its citations can go with it.
        let is_kept = !repeats.repeats_variable(&lemma);
        images.push(is_kept.then(|| derivation.lemma_of(rewritten.len())));
        let image = |hint: &Hint| Some(hint.citing(images[hint.index()]?));
        let (shared, cases) = split_rat_hints(hints);
        let mut hints: Vec<_> = shared.iter().filter_map(image).collect();
        for (candidate, own) in cases.filter_map(|(candidate, own)| Some((images[candidate.index()]?, own))) {
            hints.push(Hint::candidate(candidate));
            hints.extend(own.iter().filter_map(image));
        }
        if is_kept {
            rewritten.push(&lemma, &hints, derivation.proof.origins[step]);
        }
    }
    Ok(successor(&proof, rewritten, threads)?)
}

fn troublesome_inputs(derivation: Derivation<'_>, repeats: &mut Repeats) -> Vec<ClauseIndex> {
    let clauses = derivation.formula.clauses.iter();
    let mut has_repeat: Vec<_> = clauses.map(|clause| repeats.repeats_literal(clause)).collect();
    if !has_repeat.contains(&true) {
        return Vec::new();
    }
    let propagating = derivation.proof.hints.iter().flat_map(|hints| &hints[..hints.len().saturating_sub(1)]);
    let is_new = |hint: &&Hint| has_repeat.get_mut(hint.index()).is_some_and(std::mem::take);
    propagating.filter(is_new).map(|hint| hint.clause()).collect()
}
