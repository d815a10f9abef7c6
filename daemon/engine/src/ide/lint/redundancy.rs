//! Runs the passes that find redundant clauses, and finds out whether the formula has a model at all.

use std::{collections::BTreeMap, sync::Arc};

use resolint_host::{Pass, Provenance};
use resolint_plugin_api::{
    ClauseIndex,
    sdk::{Anchor, PassKind},
};
use rustc_hash::FxHashSet;

use crate::{
    engine::Engine,
    jobs::mes::minimize::{MES_PASS, confirm_equivalent},
    passes::run::{Outcome, run_pass},
    report::error::Error,
    settings::control::Event,
    verify::{
        formula::Formula,
        members::{all_clauses, removed_clauses, without},
        own_proofs::cited_inputs,
        solver::{Decision, decide, tracing_solver},
    },
};

/// For a solver that has only the clauses that a pass kept. So few can be far harder to refute than all.
const CONFLICTS_ON_KEPT: u64 = 20_000;
/// For a formula on which no pass has run a solver.
const CONFLICTS_WITHOUT_PASS: u64 = 50_000;

/// What one pass has found in a formula.
pub(crate) struct Redundancy {
    pub pass: Pass,
    pub outcome: Outcome,
    /// What it would remove, less the clauses whose code is turned off or allowed. In order.
    pub removable: Arc<[ClauseIndex]>,
}

impl Redundancy {
    /// A third party's subset is checked before its findings are shown. That of a shipped pass is checked when a
    /// fix uses it, which spares an editor that wait after every edit.
    pub fn find(pass: Pass, formula: &Formula, engine: &Engine) -> Self {
        engine.control.notify(Event::Stage(pass.name()));
        let parameters = engine.lint_parameters();
        let mut outcome = run_pass(&pass, &formula.subject(), None, parameters, &engine.control, &|_| {});
        if let (Some(subset), Provenance::ThirdParty(_)) = (&outcome.subset, pass.plugin().provenance()) {
            let control = engine.control.without_time_limit();
            let unconfirmed = |error| Outcome { error, ..Outcome::default() };
            outcome = match confirm_equivalent(
                &pass,
                formula,
                (subset, &outcome.absences),
                parameters.threads,
                &control,
            ) {
                Ok(()) => outcome,
                Err(Error::Stopped) => unconfirmed(outcome.error),
                Err(Error::Pass(error)) => unconfirmed(Some(error)),
                Err(other) => {
                    unconfirmed(Some(pass.error(format!("gave a result that could not be checked: {other}"))))
                }
            };
        }
        let mut removable =
            outcome.subset.as_ref().map_or_else(Vec::new, |subset| removed_clauses(formula.view(), subset));
        for (_, members) in outcome.findings.members().filter(|(code, _)| !engine.settings.is_on(code)) {
            removable.retain(|&clause| !members.contains(&anchor_of(formula, clause)));
        }
        let allowances =
            formula.file.allowances.iter().filter(|allowance| allowance.clause < formula.clause_count());
        let anchors = allowances
            .map(|allowance| (&allowance.code, anchor_of(formula, ClauseIndex::new(allowance.clause))));
        let allowed: FxHashSet<_> = anchors
            .filter_map(|(code, anchor)| outcome.findings.withdraw(code, anchor).then_some(anchor))
            .collect();
        removable.retain(|&clause| !allowed.contains(&anchor_of(formula, clause)));
        Self { pass, outcome, removable: removable.into() }
    }

    /// The pass says that the formula has no model. Nothing has checked that yet.
    pub fn claims_unsatisfiable(&self) -> bool {
        self.outcome.subset.as_ref().is_some_and(|subset| subset.unsatisfiable)
    }

    /// How many of `clauses` have a finding of each code.
    pub fn codes_of(&self, formula: &Formula, clauses: &[ClauseIndex]) -> BTreeMap<Option<&str>, usize> {
        let mut counts = BTreeMap::new();
        for anchor in clauses.iter().map(|&clause| anchor_of(formula, clause)) {
            let code = self.outcome.findings.members().find(|(_, members)| members.contains(&anchor));
            *counts.entry(code.map(|(code, _)| code)).or_default() += 1;
        }
        counts
    }
}

/// The linting passes that can work on this formula.
pub(crate) fn formula_linters(formula: &Formula, engine: &Engine) -> Vec<Pass> {
    let suits = |pass: &Pass| pass.info().accepts_groups || formula.view().groups.is_empty();
    engine.linters(PassKind::FormulaToSubset).filter(suits).collect()
}

fn anchor_of(formula: &Formula, clause: ClauseIndex) -> Anchor {
    formula.view().groups.get(clause.index()).map_or(Anchor::Clause(clause), |&group| Anchor::Group(group))
}

/// Clauses that the kernel has seen refuted, in order. `None` if the formula has a model, or that stays open.
pub(crate) fn clashing_clauses(
    formula: &Formula,
    found: &[Redundancy],
    engine: &Engine,
) -> Result<Option<Vec<ClauseIndex>>, Error> {
    let refute = |removed: &[ClauseIndex], conflict_limit| {
        let kept = Arc::new(without(formula.view(), removed));
        match decide(tracing_solver(0), &kept, conflict_limit, engine.settings.threads(), &engine.control) {
            Ok(Decision::Refuted(proof)) => {
                let clauses =
                    all_clauses(formula.view()).filter(|clause| removed.binary_search(clause).is_err());
                Ok(Some(
                    clauses
                        .zip(cited_inputs(&proof))
                        .filter_map(|(clause, cited)| cited.then_some(clause))
                        .collect(),
                ))
            }
            Ok(_) | Err(Error::Stopped) => Ok(None),
            Err(error) => Err(error),
        }
    };
    let claim = found
        .iter()
        .find(|found| found.claims_unsatisfiable())
        .and_then(|found| found.outcome.subset.as_ref());
    match claim {
        Some(subset) => match refute(&removed_clauses(formula.view(), subset), Some(CONFLICTS_ON_KEPT))? {
            None => refute(&[], None),
            clash => Ok(clash),
        },
        // That pass begins by solving the formula.
        None if engine.control.should_stop() || found.iter().any(|found| found.pass.name() == MES_PASS) => {
            Ok(None)
        }
        None => refute(&[], Some(CONFLICTS_WITHOUT_PASS)),
    }
}
