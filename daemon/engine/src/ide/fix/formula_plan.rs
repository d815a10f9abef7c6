//! What a fix does to a formula.

use resolint_formats::{Code, Edit};
use resolint_kernel::VerifiedProof;
use resolint_plugin_api::ClauseIndex;

use crate::{
    engine::Engine,
    ide::{
        fix::{
            patch::{Change, Patch, confirmed},
            removal::remove_clauses,
        },
        lint::redundancy::{Redundancy, clashing_clauses, formula_linters},
    },
    report::{
        codes::Builtin,
        diagnostic::FileRole,
        error::{Error, Unfixable},
        text::counted,
    },
    save::formula_edits::{cut_and_clean, remove_repeats},
    settings::control::Control,
    verify::{
        checked::CheckedProof, formula::Formula, members::all_clauses, own_proofs::cited_inputs,
        repeats::Repeats,
    },
};

/// The proofs that cite a formula's clauses by position.
pub(super) enum Proofs<'a> {
    /// These are all, and they can be changed to fit.
    CanFollow(Vec<&'a VerifiedProof>),
    /// So no clause may move.
    CannotFollow,
}

#[derive(Default)]
pub(super) struct FormulaPlan {
    /// In order.
    pub removed: Vec<ClauseIndex>,
    /// The clauses that lose their repeated literals.
    pub repeats: Vec<ClauseIndex>,
    pub mends_header: bool,
    pub changes: Vec<Change>,
    pub obstacles: Vec<Unfixable>,
}

impl FormulaPlan {
    /// Fixes every finding whose code is on. The caller sees to it that no clauses are missing.
    pub fn for_all_findings(formula: &Formula, proofs: &Proofs<'_>, engine: &Engine) -> Result<Self, Error> {
        let mut plan = Self::default();
        if !is_understood(formula) {
            return Ok(plan);
        }
        plan.mends_header = may_mend_header(formula, engine);
        let mut problems = formula.file.problems.listed().iter();
        if plan.mends_header && problems.any(|problem| problem.code == header_code(formula)) {
            let message = match formula.file.missing_clauses() {
                0 if formula.file.header.is_none() => "added the header".to_owned(),
                0 => "corrected the header".to_owned(),
                _ => format!("lowered the header to {}", counted(formula.clause_count(), "clause")),
            };
            plan.changes.push(Change::new(FileRole::Formula, Some(header_code(formula).name()), message));
        }
        if let Proofs::CanFollow(proofs) = proofs {
            plan.remove_redundant(formula, proofs, engine)?;
        }
        if engine.settings.is_on(Builtin::RepeatedLiteral.name()) {
            plan.remove_repeated_literals(formula);
        }
        Ok(plan)
    }

    fn remove_redundant(
        &mut self,
        formula: &Formula,
        proofs: &[&VerifiedProof],
        engine: &Engine,
    ) -> Result<(), Error> {
        let Some(pass) = formula_linters(formula, engine).into_iter().next() else { return Ok(()) };
        let found = Redundancy::find(pass, formula, engine);
        if let Some(error) = &found.outcome.error {
            return Err(error.clone().into());
        }
        if proofs.is_empty()
            && !found.removable.is_empty()
            && (found.claims_unsatisfiable()
                || clashing_clauses(formula, std::slice::from_ref(&found), engine)?.is_some())
        {
            self.obstacles.push(Unfixable::Unsatisfiable);
            return Ok(());
        }
        self.removed = found.removable.to_vec();
        // A clause that a proof cites stays, since deriving it again would make that proof longer.
        for cited in proofs.iter().map(|proof| cited_inputs(proof)) {
            self.removed.retain(|clause| !cited[clause.index()]);
        }
        for (code, count) in found.codes_of(formula, &self.removed) {
            self.changes.push(Change::new(
                FileRole::Formula,
                code,
                format!("removed {}", counted(count, "clause")),
            ));
        }
        Ok(())
    }

    fn remove_repeated_literals(&mut self, formula: &Formula) {
        let mut repeats = Repeats::new(formula.view().highest_variable());
        let kept = all_clauses(formula.view()).filter(|clause| self.removed.binary_search(clause).is_err());
        self.repeats = kept
            .filter(|clause| repeats.repeats_literal(&formula.file.formula.clauses[clause.index()]))
            .filter(|&clause| !formula.allows(clause, Builtin::RepeatedLiteral.name()))
            .collect();
        if !self.repeats.is_empty() {
            let message = format!("removed the repeats from {}", counted(self.repeats.len(), "clause"));
            self.changes.push(Change::new(FileRole::Formula, Some(Builtin::RepeatedLiteral.name()), message));
        }
    }

    /// The edits to the formula alone. Nothing has checked them.
    pub fn edits(&self, formula: &Formula) -> Result<Vec<Edit>, Error> {
        match self.removed.is_empty() && !self.mends_header {
            true => remove_repeats(formula, &self.repeats),
            false => cut_and_clean(formula, &self.removed, &self.repeats, self.mends_header),
        }
    }

    /// The checked edits to the formula and to one proof of it. If clauses are removed, `improved` takes the place
    /// of the file's proof.
    pub fn patch(
        &self,
        formula: &Formula,
        checked: Option<&CheckedProof>,
        improved: Option<&VerifiedProof>,
        control: &Control,
    ) -> Result<Patch, Error> {
        let edits = self.edits(formula)?;
        match self.removed.is_empty() {
            true => confirmed(Patch::of_formula(edits), formula, checked, control),
            false => remove_clauses(formula, checked, improved, &self.removed, edits, control),
        }
    }
}

/// Where clauses may hide behind an error or a `%`, no fix can be trusted to keep the meaning.
pub(super) fn is_understood(formula: &Formula) -> bool {
    formula.is_parsed()
        && formula.file.problems.listed().iter().all(|problem| problem.code != Code::IgnoredText)
}

pub(super) fn may_mend_header(formula: &Formula, engine: &Engine) -> bool {
    engine.settings.is_on(header_code(formula).name())
}

fn header_code(formula: &Formula) -> Code {
    if formula.file.header.is_some() { Code::HeaderMismatch } else { Code::MissingHeader }
}
