//! Fixes all findings at once.

use resolint_formats::{Code, Edit, ProofFormat};
use resolint_plugin_api::{
    ClauseIndex,
    sdk::{Anchor, PassKind},
};

use super::{Patch, confirmed, formula, improve, proof, removal, repair};
use crate::{
    CheckedProof, Context, Error, FormulaInput, VerifiedProof,
    codes::Builtin,
    lint::{UNUSED_LEMMA, redundant_clauses},
};

/// The edits of [`super::Action::All`]. Unless `may_move_clauses`, the formula keeps all its clauses.
pub fn fix_all(
    formula: &FormulaInput,
    checked: Option<&CheckedProof>,
    may_move_clauses: bool,
    context: Context<'_>,
) -> Result<Patch, Error> {
    if !is_understood(formula) {
        return Ok(Patch::default());
    }
    let repeats = clauses_to_tidy(formula, context);
    let best = checked.map(|checked| improved(formula, checked, context)).transpose()?.flatten();
    // No clause may move while the proof cannot be made to follow.
    if may_move_clauses && checked.is_some() == best.is_some() {
        let removed = removable_clauses(formula, best.as_ref().as_slice(), context)?;
        if !removed.is_empty() {
            return removal::remove(formula, checked, best.as_ref(), &removed, &repeats, context.control);
        }
    }
    let edits = tidied(formula, &repeats, checked.is_none() && !may_move_clauses, context)?;
    match checked {
        Some(checked) => with_proof_fixed(formula, edits, checked, best, context),
        None => confirmed(Patch::of_formula(edits), formula, None, context.control),
    }
}

/// Where clauses may hide behind an error or a `%`, no fix can be trusted to keep the meaning.
fn is_understood(formula: &FormulaInput) -> bool {
    let problems = &formula.file.problems;
    !problems.has_errors() && problems.listed().iter().all(|problem| problem.code != Code::IgnoredText)
}

/// The edits that move no clause. Beside a proof that is not known to hold, a header that declares too
/// many clauses stays, as the only sign that the formula was cut off.
fn tidied(
    formula: &FormulaInput,
    repeats: &[ClauseIndex],
    has_doubtful_proof: bool,
    context: Context<'_>,
) -> Result<Vec<Edit>, Error> {
    let header_code = if formula.file.header.is_some() { Code::HeaderMismatch } else { Code::MissingHeader };
    let found = formula.view().clauses.len() as i64;
    let is_short = formula.file.header.is_some_and(|header| header.clauses.value > found);
    match context.is_on(header_code.name()) && !(is_short && has_doubtful_proof) {
        true => formula::clean(formula, &[], repeats),
        false => formula::remove_repeats(formula, repeats),
    }
}

fn with_proof_fixed(
    formula: &FormulaInput,
    formula_edits: Vec<Edit>,
    checked: &CheckedProof,
    best: Option<VerifiedProof>,
    context: Context<'_>,
) -> Result<Patch, Error> {
    if let Some(best) = best {
        let target = proof::Target::same_formula(formula, &best);
        return proof::first_valid(formula, formula_edits, checked, &target, context.control);
    }
    let Some(verified) = &checked.verified else {
        return repair::repaired(formula, formula_edits, checked, context.control);
    };
    let trims = context.is_on(UNUSED_LEMMA) && !checked.format.is_binary();
    let proof = if trims { proof::remove_unused_rows(checked, None)? } else { Vec::new() };
    // Without its unused units, a proof may lose a reason whose deletion was ignored.
    let target = proof::Target::same_formula(formula, verified);
    proof::or_rewritten(formula, Patch { formula: formula_edits, proof }, checked, &target, context.control)
}

/// A patch for each proof. All make the same edits to the formula.
pub(super) fn in_formula(
    formula: &FormulaInput,
    proofs: &[&CheckedProof],
    context: Context<'_>,
) -> Result<Vec<Patch>, Error> {
    if !is_understood(formula) {
        return Ok(vec![Patch::default(); proofs.len()]);
    }
    let repeats = clauses_to_tidy(formula, context);
    let verified: Option<Vec<_>> = proofs.iter().map(|checked| checked.verified.as_ref()).collect();
    let has_doubtful_proof = verified.is_none();
    let removed =
        verified.map_or(Ok(Vec::new()), |verified| removable_clauses(formula, &verified, context))?;
    let patch = |checked: &&CheckedProof| {
        if !removed.is_empty() {
            return removal::remove(formula, Some(checked), None, &removed, &repeats, context.control);
        }
        let patch = Patch::of_formula(tidied(formula, &repeats, has_doubtful_proof, context)?);
        confirmed(patch, formula, Some(checked), context.control)
    };
    proofs.iter().map(patch).collect()
}

pub(super) fn in_proof(
    formula: &FormulaInput,
    checked: &CheckedProof,
    context: Context<'_>,
) -> Result<Patch, Error> {
    with_proof_fixed(formula, Vec::new(), checked, improved(formula, checked, context)?, context)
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
