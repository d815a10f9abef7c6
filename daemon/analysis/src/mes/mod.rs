//! Minimal equivalent subformulas: runs a subset pass, certifies its result, and gives reasons.

mod equivalence;
mod irredundancy;
mod reason;
mod walk;
mod witnesses;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub(crate) use equivalence::{Equivalence, check_equivalence, without};
pub use reason::{Reason, explain_member};
use resolint_formats::{OutputFile, write_edited};
use resolint_host::{Pass, Provenance};
use resolint_plugin_api::{
    ClauseIndex, FormulaView,
    sdk::{Membership, Parameters, PassKind, Solver, Subset},
};

use crate::{
    Control, Error, Event, FormulaInput, Settings, Solution,
    run::{Outcome, run_pass},
};

/// The pass that runs unless another is named.
pub const MES_PASS: &str = "mes";

/// A part of a formula with the same models.
pub struct Subformula {
    pass: Pass,
    subset: Subset,
    /// The kernel has checked that the kept clauses imply the removed ones.
    is_checked: bool,
    /// In order.
    pub removed_clauses: Vec<ClauseIndex>,
    /// Counts clauses, or in a group formula the groups other than group 0. So do the next two.
    pub kept: usize,
    pub removed: usize,
    /// The kept ones that may still be redundant.
    pub undecided: usize,
    /// The time limit or the user ended the search.
    pub stopped: bool,
    /// `None` if the search did not find out.
    pub satisfiable: Option<bool>,
}

/// Runs a subset pass. Stopping keeps the best subformula so far.
pub fn minimize(
    formula: &FormulaInput,
    pass: &Pass,
    settings: &Settings,
    control: &Control,
) -> Result<Subformula, Error> {
    let (view, name) = (formula.view(), pass.name());
    if pass.info().kind != PassKind::FormulaToSubset {
        return Err(Error::Refused(format!("pass `{name}` works on proofs; use `resolint compress`")));
    }
    if !view.groups.is_empty() && !pass.info().accepts_groups {
        return Err(Error::Refused(format!("pass `{name}` does not work on group formulas")));
    }
    control.notify(Event::Stage("finding redundant clauses"));
    // An interrupt asks for the result so far, and that may have to be checked first.
    let outcome = run_subset_pass(pass, formula, settings.parameters(), control, &Control::default());
    if let Some(error) = outcome.error {
        return Err(error.into());
    }
    let everything = || Subset::new(vec![Membership::Undecided; view.subset_len()], false);
    let subset = outcome.subset.unwrap_or_else(everything);
    let members = removable_members(view);
    let count = |wanted| members.iter().filter(|&&member| subset.members[member] == wanted).count();
    let (removed, undecided) = (count(Membership::Redundant), count(Membership::Undecided));
    // Other passes need not notice that a formula has no model.
    let is_solved = name == MES_PASS && undecided == 0 && !control.should_stop();
    Ok(Subformula {
        stopped: !outcome.complete && control.should_stop(),
        satisfiable: if subset.unsatisfiable { Some(false) } else { is_solved.then_some(true) },
        pass: pass.clone(),
        is_checked: is_third_party(pass),
        removed_clauses: removed_clauses(view, &subset),
        subset,
        kept: members.len() - removed,
        removed,
        undecided,
    })
}

impl Subformula {
    pub fn is_minimal(&self) -> bool {
        self.undecided == 0
    }

    /// Checks with fresh solvers that the removed clauses follow from the kept ones, and that
    /// nothing that the pass calls needed does.
    pub fn certify(
        &self,
        formula: &FormulaInput,
        settings: &Settings,
        control: &Control,
    ) -> Result<(), Error> {
        let (view, threads) = (formula.view(), settings.threads());
        if !self.is_checked {
            confirm_equivalent(&self.pass, view, &self.subset, threads, control)?;
        }
        let Some(clause) = irredundancy::first_redundant(view, &self.subset, threads, control)? else {
            return Ok(());
        };
        let member = match view.groups.get(clause.index()) {
            Some(&group) => format!("group {}", formula.file.numbering.file_group(group)),
            None => format!("clause {}", clause.index() + 1),
        };
        Err(self.pass.error(format!("kept {member} as needed, but the others imply it")).into())
    }

    /// Copies the formula's text without the removed clauses into `file`, which the caller then commits.
    pub fn write(&self, file: &mut OutputFile, formula: &FormulaInput) -> Result<(), Error> {
        let edits = crate::fix::clean(formula, &self.removed_clauses, &[])?;
        let name = file.name().to_owned();
        Ok(write_edited(file, &name, &formula.source, &edits)?)
    }
}

/// Runs a pass on a formula. The subset of a third party's pass is checked, under `check_control`,
/// and is dropped with its findings unless it is shown to be equivalent.
pub(crate) fn run_subset_pass(
    pass: &Pass,
    formula: &FormulaInput,
    parameters: Parameters,
    control: &Control,
    check_control: &Control,
) -> Outcome {
    let outcome = run_pass(pass, formula.subject(), None, parameters, control, &|_| {});
    let Some(subset) = outcome.subset.as_ref().filter(|_| is_third_party(pass)) else { return outcome };
    let error = match confirm_equivalent(pass, formula.view(), subset, parameters.threads, check_control) {
        Ok(()) => return outcome,
        Err(Error::Stopped) => outcome.error,
        Err(Error::Pass(error)) => Some(error),
        Err(other) => Some(pass.error(format!("gave a result that could not be checked: {other}"))),
    };
    Outcome { error, ..Outcome::default() }
}

fn is_third_party(pass: &Pass) -> bool {
    matches!(pass.plugin().provenance(), Provenance::ThirdParty(_))
}

fn confirm_equivalent(
    pass: &Pass,
    formula: FormulaView<'_>,
    subset: &Subset,
    threads: usize,
    control: &Control,
) -> Result<(), Error> {
    let removed = removed_clauses(formula, subset);
    let cause = if subset.unsatisfiable {
        let kept = without(formula, &removed);
        match crate::solve(kept.view(), &Settings::default(), control)? {
            Solution::Unsatisfiable(_) => return Ok(()),
            Solution::Satisfiable(_) => "called clauses unsatisfiable that have a model".to_owned(),
        }
    } else {
        match check_equivalence(formula, &removed, threads, control)? {
            Equivalence::Holds => return Ok(()),
            Equivalence::NotImplied(clause) => {
                format!("removed clause {}, which the kept clauses do not imply", clause.index() + 1)
            }
        }
    };
    Err(pass.error(cause).into())
}

/// The place of a clause's verdict in a subset.
fn member_of(formula: FormulaView<'_>, clause: ClauseIndex) -> usize {
    formula.groups.get(clause.index()).map_or(clause.index(), |&group| group as usize)
}

fn all_clauses(formula: FormulaView<'_>) -> impl Iterator<Item = ClauseIndex> + Clone + use<> {
    (0..formula.clauses.len()).map(ClauseIndex::new)
}

/// All clauses, or the groups other than group 0 that have any.
fn removable_members(formula: FormulaView<'_>) -> Vec<usize> {
    let mut members: Vec<_> = all_clauses(formula).map(|clause| member_of(formula, clause)).collect();
    members.retain(|&member| member != 0 || formula.groups.is_empty());
    members.sort_unstable();
    members.dedup();
    members
}

/// In order.
pub(crate) fn removed_clauses(formula: FormulaView<'_>, subset: &Subset) -> Vec<ClauseIndex> {
    all_clauses(formula)
        .filter(|&clause| subset.members[member_of(formula, clause)] == Membership::Redundant)
        .collect()
}

/// Tries for no lucky assignment, which would cost a pass over the formula in each of many calls.
fn for_many_calls(mut solver: Solver) -> Solver {
    solver.set_option("lucky", 0);
    solver.set_option("profile", 0);
    solver
}

/// Examines the chunks on several threads, and gives what was found in the first that has anything.
fn first_fault<Chunk: Sync, Fault: Send>(
    chunks: &[Chunk],
    threads: usize,
    control: &Control,
    examine: impl Fn(&Chunk) -> Result<Option<Fault>, Error> + Sync,
) -> Result<Option<Fault>, Error> {
    let next = AtomicUsize::new(0);
    let work = || {
        loop {
            let position = next.fetch_add(1, Relaxed);
            let chunk = chunks.get(position)?;
            control.notify(Event::Progress { done: position as u64, total: chunks.len() as u64 });
            if let Some(found) = examine(chunk).transpose() {
                next.store(chunks.len(), Relaxed);
                return Some((position, found));
            }
        }
    };
    let found = std::thread::scope(|scope| {
        let others: Vec<_> = (1..threads.min(chunks.len())).map(|_| scope.spawn(work)).collect();
        let own = work();
        let joined = others.into_iter().map(|other| other.join());
        let theirs = joined.map(|found| found.unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        theirs.chain([own]).flatten().min_by_key(|(position, _)| *position)
    });
    found.map(|(_, found)| found).transpose()
}
