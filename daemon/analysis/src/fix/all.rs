//! Fixes all findings at once.

use resolint_formats::ProofFormat;
use resolint_plugin_api::{
    ClauseIndex,
    sdk::{Anchor, PassKind},
};

use super::{Patch, confirmed, formula, improve, proof, removal};
use crate::{
    CheckedProof, Context, Error, FormulaInput, VerifiedProof, codes::Builtin, lint::redundant_clauses,
};

pub(super) fn in_both(
    formula: &FormulaInput,
    checked: Option<&CheckedProof>,
    context: Context<'_>,
) -> Result<Patch, Error> {
    if formula.file.problems.has_errors() {
        return Ok(Patch::default());
    }
    let repeats = clauses_to_tidy(formula, context);
    let Some(checked) = checked else {
        let removed = redundant_clauses(formula, context)?;
        return removal::remove(formula, None, None, &removed, &repeats, context.control);
    };
    let Some(best) = improved(formula, checked, context)? else {
        // No clause may move while the proof cannot be made to follow.
        let patch = Patch { formula: formula::clean(formula, &[], &repeats)?, proof: proof::mend(checked)? };
        return confirmed(patch, formula, Some(checked), context.control);
    };
    let removed = removable_clauses(formula, &[&best], context)?;
    removal::remove(formula, Some(checked), Some(&best), &removed, &repeats, context.control)
}

/// A patch for each proof. All make the same edits to the formula.
pub(super) fn in_formula(
    formula: &FormulaInput,
    proofs: &[&CheckedProof],
    context: Context<'_>,
) -> Result<Vec<Patch>, Error> {
    if formula.file.problems.has_errors() {
        return Ok(vec![Patch::default(); proofs.len()]);
    }
    let repeats = clauses_to_tidy(formula, context);
    let verified: Option<Vec<_>> = proofs.iter().map(|checked| checked.verified.as_ref()).collect();
    let removed =
        verified.map_or(Ok(Vec::new()), |verified| removable_clauses(formula, &verified, context))?;
    let patch = |checked: &&CheckedProof| {
        if !removed.is_empty() {
            return removal::remove(formula, Some(checked), None, &removed, &repeats, context.control);
        }
        let patch = Patch { formula: formula::clean(formula, &[], &repeats)?, proof: Vec::new() };
        confirmed(patch, formula, Some(checked), context.control)
    };
    proofs.iter().map(patch).collect()
}

pub(super) fn in_proof(
    formula: &FormulaInput,
    checked: &CheckedProof,
    context: Context<'_>,
) -> Result<Patch, Error> {
    match improved(formula, checked, context)? {
        Some(best) => proof::first_valid(
            formula,
            Vec::new(),
            checked,
            &proof::Target::same_formula(formula, &best),
            context.control,
        ),
        None => confirmed(Patch::of_proof(proof::mend(checked)?), formula, Some(checked), context.control),
    }
}

fn clauses_to_tidy(formula: &FormulaInput, context: Context<'_>) -> Vec<ClauseIndex> {
    let count = if context.is_on(Builtin::RepeatedLiteral.name()) { formula.view().clauses.len() } else { 0 };
    (0..count).map(ClauseIndex::new).collect()
}

/// A clause that a proof cites stays, since deriving it again would make that proof longer.
fn removable_clauses(
    formula: &FormulaInput,
    proofs: &[&VerifiedProof],
    context: Context<'_>,
) -> Result<Vec<ClauseIndex>, Error> {
    let mut removed = redundant_clauses(formula, context)?;
    for proof in proofs {
        let last_uses = proof.derivation(formula.view()).last_uses();
        removed.retain(|clause| last_uses[clause.index()].is_none());
    }
    Ok(removed)
}

/// The proof after each linting pass; `None` unless it is valid text LRAT.
fn improved(
    formula: &FormulaInput,
    checked: &CheckedProof,
    context: Context<'_>,
) -> Result<Option<VerifiedProof>, Error> {
    let Some(mut best) = checked.verified.clone().filter(|_| checked.format == ProofFormat::Lrat) else {
        return Ok(None);
    };
    let objective = context.parameters().objective;
    for pass in context.linters(PassKind::ProofToProof) {
        let next = improve(formula, checked, &best, pass.name(), Anchor::File, context)?;
        if next.rank(objective) < best.rank(objective)
            || next.figures().resolutions < best.figures().resolutions
        {
            best = next;
        }
    }
    Ok(Some(best))
}
