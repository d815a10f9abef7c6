//! Turns a fix that the user has chosen into checked edits.

use resolint_formats::{Edit, Span};
use resolint_plugin_api::ClauseIndex;

use crate::{
    engine::Engine,
    ide::fix::{
        formula_plan::{FormulaPlan, Proofs, may_mend_header},
        patch::{Change, Patch, confirmed},
        proof::{first_valid, remove_unused_rows, rewrite_with, set_hints},
        proof_findings::{improve, improved, with_proof_fixed},
        target::Target,
    },
    report::{
        diagnostic::FileRole,
        error::{Error, Unfixable},
        fix::Action,
        text::counted,
    },
    verify::{checked::CheckedProof, formula::Formula, refutation::Refutation},
};

/// The edits of a fix. Each list is in file order, and no two edits overlap.
#[derive(Clone, Default, Debug)]
#[non_exhaustive]
pub struct Resolved {
    /// To the file that the fix was chosen in.
    pub edits: Vec<Edit>,
    /// For a fix in a formula: to each of its proofs, so that they stay valid.
    pub proof_edits: Vec<Vec<Edit>>,
    /// What a fix of many findings does.
    pub changes: Vec<Change>,
    /// Why it has left some findings as they are.
    pub obstacles: Vec<Unfixable>,
}

impl Engine {
    /// For an action in a formula that may have several proofs. [`Action::All`] fixes only the formula's findings.
    pub fn resolve_in_formula(
        &self,
        action: &Action,
        formula: &Formula,
        proofs: &[&CheckedProof],
    ) -> Result<Resolved, Error> {
        let engine = &self.timed();
        ensure_fits(action, formula, proofs)?;
        if action.is_safe() {
            formula.ensure_complete()?;
        }
        let plan = match action {
            Action::CloseClauses => {
                let close = |&end: &u64| Edit { span: Span::at(end), text: " 0".to_owned() };
                let patch = Patch::of_formula(formula.file.missing_zeros.iter().map(close).collect());
                let edits = confirmed(patch, formula, None, &engine.control)?.formula;
                return Ok(Resolved {
                    edits,
                    proof_edits: vec![Vec::new(); proofs.len()],
                    ..Resolved::default()
                });
            }
            Action::All => FormulaPlan::for_all_findings(formula, &standing_of(proofs), engine)?,
            Action::Header | Action::LowerHeader => {
                FormulaPlan { mends_header: true, ..FormulaPlan::default() }
            }
            Action::RemoveRepeats(clause) => FormulaPlan { repeats: vec![*clause], ..FormulaPlan::default() },
            Action::RemoveClauses { needs_proof: true, .. } if proofs.is_empty() => {
                return Err(Unfixable::Unsatisfiable.into());
            }
            Action::RemoveClauses { clauses, .. } => FormulaPlan {
                changes: Vec::from_iter((clauses.len() > 1).then(|| {
                    Change::new(
                        FileRole::Formula,
                        None,
                        format!("removed {}", counted(clauses.len(), "clause")),
                    )
                })),
                removed: clauses.to_vec(),
                mends_header: may_mend_header(formula, engine),
                ..FormulaPlan::default()
            },
            _ => return Err(Unfixable::NoProof.into()),
        };
        let patch = |checked| plan.patch(formula, checked, None, &engine.control);
        let mut patches = match proofs {
            [] => vec![patch(None)?],
            _ => proofs.iter().map(|&checked| patch(Some(checked))).collect::<Result<_, _>>()?,
        };
        Ok(Resolved {
            edits: std::mem::take(&mut patches[0].formula),
            proof_edits: patches.into_iter().take(proofs.len()).map(|patch| patch.proof).collect(),
            changes: plan.changes,
            obstacles: plan.obstacles,
        })
    }

    /// For an action in a proof, which leaves the formula alone. [`Action::All`] fixes only the proof's findings.
    pub fn resolve_in_proof(&self, action: &Action, checked: &CheckedProof) -> Result<Resolved, Error> {
        let (engine, formula, mut changes) = (&self.timed(), &checked.formula, Vec::new());
        ensure_fits(action, formula, &[checked])?;
        let confirm = |edits| confirmed(Patch::of_proof(edits), formula, Some(checked), &engine.control);
        let patch = match action {
            Action::All => {
                let improved = improved(checked, engine, &mut changes)?;
                with_proof_fixed(Vec::new(), checked, improved.as_ref(), engine, &mut changes)?
            }
            Action::SetHints { row, ids } => confirm(set_hints(checked, &[(*row, ids)])?)?,
            Action::RemoveUnusedRows(row) => confirm(remove_unused_rows(checked, *row)?)?,
            Action::RunPass { pass, focus } => {
                let given =
                    checked.verified.as_ref().ok_or_else(|| Error::Rejected(Box::new(checked.verdict())))?;
                let improved = improve(checked, given, &engine.registry().pass(pass)?, *focus, engine)?.0;
                let target = Target::same_formula(improved.as_ref().unwrap_or(given));
                first_valid(formula, Vec::new(), checked, &target, &engine.control)?
            }
            Action::Compress => {
                let compressed = engine.compress_as(checked.refutation()?, checked.verdict().storage())?;
                return engine.replace_proof(checked, &compressed.proof);
            }
            _ => Patch::default(),
        };
        Ok(Resolved { edits: patch.proof, changes, ..Resolved::default() })
    }

    /// Edits that put another proof of the same formula in the place of the file's steps, keeping its format and
    /// comments.
    pub fn replace_proof(&self, checked: &CheckedProof, refutation: &Refutation) -> Result<Resolved, Error> {
        let edits = rewrite_with(checked, &refutation.writer(refutation.written_like(checked.format))?)?;
        let patch = confirmed(Patch::of_proof(edits), &checked.formula, Some(checked), &self.control)?;
        Ok(Resolved { edits: patch.proof, ..Resolved::default() })
    }
}

/// Refuses an action or a proof that is plainly of other files. Any other misfit fails the check of the edits.
fn ensure_fits(action: &Action, formula: &Formula, proofs: &[&CheckedProof]) -> Result<(), Unfixable> {
    let has_clause = |clause: &ClauseIndex| clause.index() < formula.clause_count();
    let has_row = |row: usize| proofs.iter().all(|checked| row < checked.offsets().len());
    let fits = match action {
        Action::RemoveRepeats(clause) => has_clause(clause),
        Action::RemoveClauses { clauses, .. } => {
            clauses.is_sorted_by(|one, next| one < next) && clauses.iter().all(has_clause)
        }
        Action::SetHints { row, .. } => has_row(*row),
        Action::RemoveUnusedRows(Some(row)) => has_row(*row as usize),
        _ => true,
    };
    let is_of_formula = |checked: &&CheckedProof| checked.formula.file.formula == formula.file.formula;
    if fits && proofs.iter().all(is_of_formula) { Ok(()) } else { Err(Unfixable::OtherFiles) }
}

fn standing_of<'a>(proofs: &[&'a CheckedProof]) -> Proofs<'a> {
    let verified: Option<_> = proofs.iter().map(|checked| checked.verified.as_ref()).collect();
    verified.map_or(Proofs::CannotFollow, Proofs::CanFollow)
}
