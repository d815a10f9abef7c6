//! Removes clauses from a formula, and makes its proof do without them.

use std::sync::Arc;

use resolint_formats::Edit;
use resolint_kernel::VerifiedProof;
use resolint_plugin_api::{ClauseIndex, Hint, Proof};

use crate::{
    ide::fix::{
        patch::{Patch, confirmed},
        proof::first_valid,
        target::Target,
    },
    report::error::{Error, Unfixable},
    settings::control::Control,
    verify::{
        checked::CheckedProof,
        equivalence::{Equivalence, check_equivalence},
        formula::Formula,
        implication::{Implication, derive},
        members::without,
        own_proofs::verify_with,
    },
};

/// `edits` take the clauses `removed`, which are in order, out of the formula's text. `improved`, if given,
/// replaces the file's proof.
pub(super) fn remove_clauses(
    formula: &Formula,
    checked: Option<&CheckedProof>,
    improved: Option<&VerifiedProof>,
    removed: &[ClauseIndex],
    edits: Vec<Edit>,
    control: &Control,
) -> Result<Patch, Error> {
    // A result that was found in time is worth checking.
    let control = &control.without_time_limit();
    let Some(checked) = checked else {
        if let Equivalence::NotImplied(clause) =
            check_equivalence(formula.view(), removed, &|_| 0, 1, control)?
        {
            return Err(not_implied(clause));
        }
        return confirmed(Patch::of_formula(edits), formula, None, control);
    };
    let name = || checked.source.name().to_owned();
    let proof =
        improved.or(checked.verified.as_ref()).ok_or_else(|| Unfixable::ProofHasErrors { proof: name() })?;
    // A valid proof of the rest shows that it implies the other removed clauses too.
    let last_uses = proof.derivation().last_uses();
    let cited: Vec<_> =
        removed.iter().copied().filter(|clause| last_uses[clause.index()].is_some()).collect();
    let rest = Arc::new(without(formula.view(), removed));
    let mut inputs = new_places(formula.view().clauses.len(), removed);
    let literals: Vec<_> = cited.iter().map(|clause| formula.view().clauses.row(clause.index())).collect();
    let steps = match derive(rest.view(), &literals, control)? {
        Implication::Derived { mut steps, lemmas } => {
            std::iter::zip(cited, lemmas).for_each(|(clause, lemma)| inputs[clause.index()] = Some(lemma));
            append(&mut steps, rest.clauses.len(), proof.proof(), &inputs);
            steps
        }
        Implication::Refuted(steps) => steps,
        Implication::NotImplied(position) => return Err(not_implied(cited[position])),
    };
    let witnesses = proof.witnesses().carried_over(&proof.proof().origins, &steps.origins);
    let proof = verify_with(&rest, steps, &witnesses, checked.options.threads)
        .map_err(|_| Unfixable::RatStepsNeedClause { proof: name() })?;
    first_valid(formula, edits, checked, &Target { proof: &proof, inputs }, control)
}

fn not_implied(clause: ClauseIndex) -> Error {
    Unfixable::NotImplied { number: clause.index() + 1 }.into()
}

/// The new place of each of `count` clauses, once those in `removed` are gone.
fn new_places(count: usize, removed: &[ClauseIndex]) -> Vec<Option<ClauseIndex>> {
    let place = |clause| {
        let removed_before = removed.binary_search(&ClauseIndex::new(clause)).err()?;
        Some(ClauseIndex::new(clause - removed_before))
    };
    (0..count).map(place).collect()
}

/// Appends `proof`, whose input clauses are now at `inputs`, to steps over `input_count` clauses.
fn append(steps: &mut Proof, input_count: usize, proof: &Proof, inputs: &[Option<ClauseIndex>]) {
    let first_lemma = input_count + steps.len();
    let image = |hint: &Hint| match inputs.get(hint.index()) {
        Some(input) => input.map_or(Hint::UNRESOLVED, |input| hint.citing(input)),
        None => hint.citing(ClauseIndex::new(first_lemma + hint.index() - inputs.len())),
    };
    steps.lemmas.append(proof.lemmas.view());
    steps.origins.extend(&proof.origins);
    proof.hints.iter().for_each(|hints| steps.hints.push(hints.iter().map(image)));
}
