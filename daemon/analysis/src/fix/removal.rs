//! Removes clauses from a formula, and makes its proof do without them.

use resolint_plugin_api::{ClauseIndex, Hint, Proof};

use super::{
    Patch, confirmed, formula,
    proof::{Target, first_valid},
};
use crate::{
    CheckedProof, Control, Error, FormulaInput, VerifiedProof,
    implication::{Implication, derive},
    mes::{Equivalence, check_equivalence, without},
};

/// `removed` is in order. Also removes the repeated literals of `repeats`. `improved`, if given,
/// replaces the file's proof.
pub(super) fn remove(
    formula: &FormulaInput,
    checked: Option<&CheckedProof>,
    improved: Option<&VerifiedProof>,
    removed: &[ClauseIndex],
    repeats: &[ClauseIndex],
    control: &Control,
) -> Result<Patch, Error> {
    let edits = formula::clean(formula, removed, repeats)?;
    let Some(checked) = checked else {
        if let Equivalence::NotImplied(clause) = check_equivalence(formula.view(), removed, 1, control)? {
            return Err(not_implied(clause));
        }
        return confirmed(Patch::of_formula(edits), formula, None, control);
    };
    let proof = improved.or(checked.verified.as_ref()).ok_or_else(|| {
        Error::Refused(format!("{} has errors, so it cannot be kept valid", checked.source.name()))
    })?;
    // A valid proof of the rest shows that it implies the other removed clauses too.
    let last_uses = proof.derivation(formula.view()).last_uses();
    let cited: Vec<_> =
        removed.iter().copied().filter(|clause| last_uses[clause.index()].is_some()).collect();
    let rest = without(formula.view(), removed);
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
    let proof = VerifiedProof::new(rest.view(), steps, checked.options.threads).map_err(|_| {
        Error::Refused(format!(
            "the RAT steps of {} cannot be kept valid without the clause",
            checked.source.name()
        ))
    })?;
    first_valid(formula, edits, checked, &Target { formula: rest.view(), proof: &proof, inputs }, control)
}

fn not_implied(clause: ClauseIndex) -> Error {
    Error::Refused(format!(
        "clause {} does not follow from the clauses that would remain",
        clause.index() + 1
    ))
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
