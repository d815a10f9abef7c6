//! Minimal equivalent subformulas: runs a subset pass, and checks its result.

use std::sync::Arc;

use resolint_host::Pass;
use resolint_plugin_api::{
    ClauseIndex,
    sdk::{Membership, PassKind, Subset},
};
use rustc_hash::FxHashSet;

use crate::{
    engine::Engine,
    jobs::mes::irredundancy::first_redundant,
    passes::run::run_pass,
    report::error::Error,
    save::{commit::Saved, destination::Destination},
    settings::control::{Control, Event},
    verify::{
        equivalence::{Equivalence, check_equivalence},
        formula::Formula,
        members::{all_clauses, member_of, removable_members, removed_clauses, without},
        solver::{Decision, decide, tracing_solver},
    },
};

/// The pass that [`Engine::minimize`] runs.
pub const MES_PASS: &str = "mes";

/// A part of a formula with the same models. The kernel has checked that the kept clauses imply the others.
#[derive(Clone)]
pub struct Subformula {
    pub(super) formula: Formula,
    pass: Pass,
    subset: Subset,
    removed_clauses: Vec<ClauseIndex>,
    counts: MemberCounts,
    stopped: bool,
    satisfiable: Option<bool>,
}

/// Of clauses, or in a group formula of the groups other than group 0.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct MemberCounts {
    /// Those that stay.
    pub kept: usize,
    /// Those that are redundant.
    pub removed: usize,
    /// The kept ones that may still be redundant.
    pub undecided: usize,
    /// The kept ones that are redundant, and that a comment `c resolint: allow CODE` protects.
    pub allowed: usize,
}

impl Subformula {
    /// The clauses that the others imply and that no comment allows, in order.
    pub fn removed_clauses(&self) -> &[ClauseIndex] {
        &self.removed_clauses
    }

    /// The clauses that stay, in order. Of an unsatisfiable formula they are a set that clashes.
    pub fn kept_clauses(&self) -> Vec<ClauseIndex> {
        all_clauses(self.formula.view())
            .filter(|clause| self.removed_clauses.binary_search(clause).is_err())
            .collect()
    }

    /// Those that the pass would remove, allowed or not.
    pub(super) fn redundant_clauses(&self) -> Vec<ClauseIndex> {
        removed_clauses(self.formula.view(), &self.subset)
    }

    /// How much stays, and how much goes.
    pub fn counts(&self) -> MemberCounts {
        self.counts
    }

    /// The pass has found nothing more to remove. [`Engine::certify`] checks that.
    pub fn is_minimal(&self) -> bool {
        self.counts.undecided == 0
    }

    /// The time limit or the user ended the search.
    pub fn was_stopped(&self) -> bool {
        self.stopped
    }

    /// `None` if the search did not find out.
    pub fn is_satisfiable(&self) -> Option<bool> {
        self.satisfiable
    }
}

impl Engine {
    /// Removes the redundant clauses or groups of a formula. Stopping keeps the best subformula so far, which is
    /// still checked.
    pub fn minimize(&self, formula: &Formula) -> Result<Subformula, Error> {
        self.minimize_with(formula, &self.subset_pass(MES_PASS)?)
    }

    /// A pass for [`Self::minimize_with`], from `NAME[:KEY=VALUE]...`.
    pub fn subset_pass(&self, name_and_options: &str) -> Result<Pass, Error> {
        Ok(self.registry().configured_pass(name_and_options)?)
    }

    /// As [`Self::minimize`], with another pass or other options.
    pub fn minimize_with(&self, formula: &Formula, pass: &Pass) -> Result<Subformula, Error> {
        formula.ensure_no_errors()?;
        let (view, control, parameters) = (formula.view(), &self.timed().control, self.settings.parameters());
        if pass.info().kind != PassKind::FormulaToSubset {
            return Err(Error::PassForProofs { pass: pass.name().to_owned() });
        }
        if !view.groups.is_empty() && !pass.info().accepts_groups {
            return Err(Error::PassWithoutGroups { pass: pass.name().to_owned() });
        }
        control.notify(Event::Stage("finding redundant clauses"));
        let outcome = run_pass(pass, &formula.subject(), None, parameters, control, &|_| {});
        let has_time_left = !control.should_stop();
        if let Some(error) = outcome.error {
            return Err(error.into());
        }
        let everything = || Subset::new(vec![Membership::Undecided; view.subset_len()], false);
        let subset = outcome.subset.unwrap_or_else(everything);
        confirm_equivalent(
            pass,
            formula,
            (&subset, &outcome.absences),
            parameters.threads,
            &control.until_cancelled(),
        )?;
        let members = removable_members(view);
        let count = |wanted| members.iter().filter(|&&member| subset.members[member] == wanted).count();
        let mut removed_clauses = removed_clauses(view, &subset);
        // In an unsatisfiable formula, what is wanted is the clauses that clash.
        let is_allowed = |&clause: &ClauseIndex| {
            !subset.unsatisfiable
                && pass.plugin().codes().iter().any(|code| formula.allows(clause, &code.code))
        };
        let allowed: FxHashSet<_> = removed_clauses
            .iter()
            .copied()
            .filter(is_allowed)
            .map(|clause| member_of(view, clause))
            .collect();
        removed_clauses.retain(|&clause| !allowed.contains(&member_of(view, clause)));
        let (removed, undecided) =
            (count(Membership::Redundant) - allowed.len(), count(Membership::Undecided));
        // Other passes need not notice that a formula has no model.
        let is_solved = pass.name() == MES_PASS && undecided == 0 && has_time_left;
        Ok(Subformula {
            formula: formula.clone(),
            pass: pass.clone(),
            removed_clauses,
            counts: MemberCounts {
                kept: members.len() - removed,
                removed,
                undecided,
                allowed: allowed.len(),
            },
            stopped: !outcome.complete && !has_time_left,
            satisfiable: if subset.unsatisfiable { Some(false) } else { is_solved.then_some(true) },
            subset,
        })
    }

    /// Checks with fresh solvers that nothing which the pass calls needed follows from the rest.
    pub fn certify(&self, subformula: &Subformula) -> Result<(), Error> {
        let Subformula { formula, pass, subset, .. } = subformula;
        let Some(clause) = first_redundant(formula.view(), subset, self.settings.threads(), &self.control)?
        else {
            return Ok(());
        };
        let member = match formula.group_of(clause) {
            Some(group) => format!("group {group}"),
            None => format!("clause {}", clause.index() + 1),
        };
        Err(pass.error(format!("kept {member} as needed, but the others imply it")).into())
    }

    /// Copies the formula's text without the removed clauses. The file takes its place only once it has been read
    /// back, and only if the formula is still the file that was read.
    pub fn save_subformula(
        &self,
        subformula: &Subformula,
        destination: &Destination,
    ) -> Result<Saved, Error> {
        self.save_without(&subformula.formula, &subformula.removed_clauses, destination)
    }
}

/// Has the kernel check what a pass claims of the clauses that it keeps: that they are unsatisfiable, or else
/// that they imply the removed ones. `absences` are those of the pass's [`Outcome`](crate::passes::run::Outcome).
pub(crate) fn confirm_equivalent(
    pass: &Pass,
    formula: &Formula,
    (subset, absences): (&Subset, &[u32]),
    threads: usize,
    control: &Control,
) -> Result<(), Error> {
    let removed = removed_clauses(formula.view(), subset);
    let cause = if subset.unsatisfiable {
        control.notify(Event::Stage("checking equivalence"));
        match decide(tracing_solver(0), &Arc::new(without(formula.view(), &removed)), None, threads, control)?
        {
            Decision::Refuted(_) => return Ok(()),
            _ => "called clauses unsatisfiable that have a model".to_owned(),
        }
    } else {
        match check_equivalence(
            formula.view(),
            &removed,
            &|clause| absences[member_of(formula.view(), clause)],
            threads,
            control,
        )? {
            Equivalence::Holds => return Ok(()),
            Equivalence::NotImplied(clause) => {
                format!("removed clause {}, which the kept clauses do not imply", clause.index() + 1)
            }
        }
    };
    Err(pass.error(cause).into())
}

#[cfg(test)]
mod tests {
    use resolint_plugin_api::sdk::{self, Completion, Host, Job, Plugin};

    use super::*;

    #[test]
    fn a_linked_pass_gets_no_more_trust_than_a_loaded_one() {
        let drop_all = |job: &Job<'_>, host: &Host<'_>| {
            host.offer_subset(&Subset::new(vec![Membership::Redundant; job.formula.subset_len()], false));
            Ok(Completion::Complete)
        };
        let pass = sdk::Pass::new("drop-all", "Guesses", PassKind::FormulaToSubset, drop_all);
        let mut engine = Engine::default();
        engine.plugins.registry.link(Plugin::new("careless", "1").pass(pass)).unwrap();
        let outcome = engine
            .minimize_with(&Formula::from_clauses([[1]]).unwrap(), &engine.subset_pass("drop-all").unwrap());
        assert!(matches!(outcome, Err(Error::Pass(error)) if error.cause.contains("do not imply")));
    }
}
