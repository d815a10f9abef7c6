//! Fixes all findings of a proof whose codes are on.

use resolint_formats::{Edit, ProofFormat};
use resolint_host::Pass;
use resolint_kernel::VerifiedProof;
use resolint_plugin_api::sdk::{Anchor, Parameters, PassKind};

use crate::{
    engine::Engine,
    ide::{
        fix::{
            patch::{Change, Patch, confirmed},
            proof::{first_valid, or_rewritten, remove_unused_rows},
            repair::repaired,
            target::Target,
        },
        lint::proof::UNUSED_LEMMA,
    },
    passes::run::run_pass,
    report::{
        diagnostic::FileRole,
        error::Error,
        text::{counted, grouped},
    },
    verify::{
        checked::CheckedProof,
        own_proofs::{has_unused_lemmas, rank},
    },
};

/// What a run of a pass and the check of its result cost at least, for each hint and literal of the proof.
const WORK_PER_ITEM: u64 = 20;
/// Fixing findings one at a time may take this part of the work that a pass has for finding them.
const ONE_BY_ONE_SHARE: u64 = 4;

/// The proof after each linting pass; `None` unless it is valid text LRAT.
pub(super) fn improved(
    checked: &CheckedProof,
    engine: &Engine,
    changes: &mut Vec<Change>,
) -> Result<Option<VerifiedProof>, Error> {
    let Some(mut best) = checked.verified.clone().filter(|_| checked.format == ProofFormat::Lrat) else {
        return Ok(None);
    };
    // Any pass would drop the unused lemmas, and get the credit. So the one that reports them goes first.
    let mut passes: Vec<_> = engine.linters(PassKind::ProofToProof).collect();
    passes.sort_by_key(|pass| pass.plugin().codes().iter().all(|code| code.code != UNUSED_LEMMA));
    for pass in passes {
        // Over a whole proof, a pass fixes the findings of all its codes, and drops the unused lemmas too.
        let codes = pass.plugin().codes();
        let may_do_all = codes.iter().all(|code| engine.settings.is_on(&code.code))
            && (engine.settings.is_on(UNUSED_LEMMA) || !has_unused_lemmas(&best));
        let next = match may_do_all {
            true => improve(checked, &best, &pass, Anchor::File, engine)?.0,
            false => improve_one_by_one(checked, &best, &pass, engine)?,
        };
        if let Some(next) = next.filter(|next| is_gain(next, &best, engine)) {
            let code = if let [code] = codes { Some(code.code.as_str()) } else { None };
            let [before, after] = [&best, &next].map(|proof| {
                format!(
                    "{} of size {}",
                    counted(proof.figures().lemmas, "lemma"),
                    grouped(proof.figures().size())
                )
            });
            changes.push(Change::new(
                FileRole::Proof,
                code,
                format!("pass `{}` took {before} to {after}", pass.name()),
            ));
            best = next;
        }
    }
    Ok(Some(best))
}

fn is_gain(next: &VerifiedProof, best: &VerifiedProof, engine: &Engine) -> bool {
    let objective = engine.settings.parameters().objective;
    rank(next.figures(), objective) < rank(best.figures(), objective)
}

/// What the pass offers for this focus, and the work that it took.
pub(super) fn improve(
    checked: &CheckedProof,
    proof: &VerifiedProof,
    pass: &Pass,
    focus: Anchor,
    engine: &Engine,
) -> Result<(Option<VerifiedProof>, u64), Error> {
    let parameters = Parameters { focus, wants_findings: false, ..engine.lint_parameters() };
    let outcome = run_pass(pass, &checked.subject(), Some(proof), parameters, &engine.control, &|_| {});
    outcome.error.map_or(Ok((outcome.proof, outcome.work)), |error| Err(error.into()))
}

/// Fixes the finding with the most gain among the codes that are on, and asks again, while the work lasts.
fn improve_one_by_one(
    checked: &CheckedProof,
    given: &VerifiedProof,
    pass: &Pass,
    engine: &Engine,
) -> Result<Option<VerifiedProof>, Error> {
    let (parameters, mut best) = (engine.lint_parameters(), None);
    let least_work = WORK_PER_ITEM * (given.figures().size() + given.derivation().clause_count() as u64);
    let mut work = 0;
    let has_work_left =
        |work| work < parameters.work_limit / ONE_BY_ONE_SHARE && !engine.control.should_stop();
    'findings: while has_work_left(work) {
        let proof = best.as_ref().unwrap_or(given);
        let outcome = run_pass(pass, &checked.subject(), Some(proof), parameters, &engine.control, &|_| {});
        outcome.error.map_or(Ok(()), Err)?;
        work += outcome.work.max(least_work);
        let wanted = outcome.findings.into_tallies().filter(|(code, _)| engine.settings.is_on(code));
        let mut findings: Vec<_> = wanted.flat_map(|(_, tally)| tally.best).collect();
        findings.sort_by_key(|finding| std::cmp::Reverse(finding.gain));
        for finding in findings.iter().filter(|finding| finding.anchor != Anchor::File) {
            let (next, spent) = improve(checked, proof, pass, finding.anchor, engine)?;
            work += spent.max(least_work);
            if let Some(next) = next.filter(|next| is_gain(next, proof, engine)) {
                best = Some(next);
                continue 'findings;
            }
            if !has_work_left(work) {
                break;
            }
        }
        break;
    }
    Ok(best)
}

/// Adds to edits that move no clause those that fix the proof: `improved` if there is such a proof, and else the
/// repair of a wrong one or the removal of unused lemmas.
pub(super) fn with_proof_fixed(
    formula_edits: Vec<Edit>,
    checked: &CheckedProof,
    improved: Option<&VerifiedProof>,
    engine: &Engine,
    changes: &mut Vec<Change>,
) -> Result<Patch, Error> {
    let patch = fixed(formula_edits, checked, improved, engine, changes)?;
    let growth: i64 =
        patch.proof.iter().map(|edit| edit.text.len() as i64 - edit.span.range().len() as i64).sum();
    if checked.verified.is_none() || growth <= 0 {
        return Ok(patch);
    }
    // Fewer hints can mean longer lemmas, and nobody fixes findings to get a larger file.
    changes.retain(|change| change.file != FileRole::Proof);
    confirmed(Patch::of_formula(patch.formula), &checked.formula, Some(checked), &engine.control)
}

fn fixed(
    formula_edits: Vec<Edit>,
    checked: &CheckedProof,
    improved: Option<&VerifiedProof>,
    engine: &Engine,
    changes: &mut Vec<Change>,
) -> Result<Patch, Error> {
    let (formula, control) = (&checked.formula, &engine.control);
    if let Some(improved) = improved {
        return first_valid(formula, formula_edits, checked, &Target::same_formula(improved), control);
    }
    let Some(verified) = &checked.verified else { return repaired(formula_edits, checked, control, changes) };
    let trims = engine.settings.is_on(UNUSED_LEMMA) && !checked.format.is_binary();
    let proof = if trims { remove_unused_rows(checked, None)? } else { Vec::new() };
    if !proof.is_empty() {
        let message = format!("removed {}", counted(checked.unused_rows.len(), "lemma"));
        changes.push(Change::new(FileRole::Proof, Some(UNUSED_LEMMA), message));
    }
    // Without its unused units, a proof may lose a reason whose deletion was ignored.
    or_rewritten(
        formula,
        Patch { formula: formula_edits, proof },
        checked,
        &Target::same_formula(verified),
        control,
    )
}
