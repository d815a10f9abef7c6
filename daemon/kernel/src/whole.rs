//! Checks a proof that is in memory as a whole.
//!
//! A RUP step depends only on the clauses that it cites, so threads share those steps. A RAT or witness step
//! depends on all clauses that are live, so those are checked afterwards, in order.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use resolint_plugin_api::{ClauseIndex, Derivation, Hint, Lit, Witnesses, work_queue};

use crate::{
    clause::{Clause, Clauses},
    step::{Assignment, Fault, Rule},
    unchanged::UnchangedSteps,
    witness::Substitution,
};

/// Steps that a thread takes at a time, and between two questions whether to stop.
const BATCH: usize = 512;

#[derive(Clone, Copy)]
pub struct Settings<'a> {
    /// For each clause, how many steps came before the file deleted it; may be empty. A clause is
    /// live until then, and in any case until its last citation, so this only adds RAT candidates.
    pub deleted_after: &'a [u32],
    pub witnesses: &'a Witnesses,
    /// Checking ends once this many steps have failed.
    pub fault_limit: usize,
    pub threads: usize,
    /// Gets the number of steps begun; true ends the check without a verdict.
    pub should_stop: &'a (dyn Fn(usize) -> bool + Sync),
}

impl Default for Settings<'_> {
    fn default() -> Self {
        Self {
            deleted_after: &[],
            witnesses: Witnesses::NONE,
            fault_limit: 1,
            threads: 1,
            should_stop: &|_| false,
        }
    }
}

/// What the kernel found. Steps count from 0 and are listed in order.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Report {
    /// A step after a failed one is judged as if that had held.
    pub faults: Vec<(usize, Fault)>,
    /// The steps that hold by RAT, or have hints after their conflict.
    pub irregular: Vec<(usize, Rule)>,
    pub stopped: bool,
    verified: bool,
}

impl Report {
    /// Every step holds, and the last derives the empty clause.
    pub fn is_verified(&self) -> bool {
        self.verified
    }
}

/// Checks every step. Memory is in proportion to the highest variable.
pub fn check(derivation: Derivation<'_>, settings: Settings<'_>) -> Report {
    check_all_but(derivation, None, settings)
}

/// Gives the report of [`check`] without propagating the `unchanged` steps again.
pub(crate) fn check_all_but(
    derivation: Derivation<'_>,
    unchanged: Option<&UnchangedSteps<'_>>,
    settings: Settings<'_>,
) -> Report {
    let (steps, limit) = (derivation.proof.len(), settings.fault_limit.max(1));
    let blank = Assignment::new(&[derivation.formula.clauses.items(), derivation.proof.lemmas.items()]);
    let mut assignments = vec![blank; settings.threads.min(steps / BATCH).max(1)];
    let (mut report, faults) = (Report::default(), AtomicUsize::new(0));
    // Batches are left out only after a fault or a stop, either of which rules out a verdict.
    let batches = (0..steps).step_by(BATCH).take_while(|&first| {
        report.stopped = (settings.should_stop)(first);
        !report.stopped && faults.load(Relaxed) < limit
    });
    let parts = work_queue::map_with(batches, &mut assignments, |assignment, first| {
        let batch = first..steps.min(first + BATCH);
        let changed = batch.filter(|&step| !unchanged.is_some_and(|unchanged| unchanged.contains(step)));
        let part = check_rup_steps(derivation, changed, assignment);
        faults.fetch_add(part.faults.len(), Relaxed);
        part
    });
    for part in parts {
        report.faults.extend(part.faults);
        report.irregular.extend(part.irregular);
    }
    check_rat_steps(derivation, &mut assignments[0], settings, &mut report);
    report.faults.sort_by_key(|&(step, _)| step);
    report.faults.truncate(limit);
    let ends_empty = steps > 0 && derivation.proof.lemmas.row(steps - 1).is_empty();
    report.verified = ends_empty && report.faults.is_empty() && !report.stopped;
    report
}

/// The clauses that come before a step's own.
struct Earlier<'a> {
    derivation: Derivation<'a>,
    lemma: ClauseIndex,
}

impl<'a> Earlier<'a> {
    fn new(derivation: Derivation<'a>, step: usize) -> Self {
        Self { derivation, lemma: derivation.lemma_of(step) }
    }
}

impl Clauses for Earlier<'_> {
    #[inline]
    fn get(&self, hint: Hint) -> Option<Clause<'_>> {
        (hint < self.lemma.into()).then(|| Clause::new(self.derivation.clause(hint.clause())))
    }
}

/// Steps that reach no conflict are listed as RAT, which [`check_rat_steps`] must then confirm.
fn check_rup_steps(
    derivation: Derivation<'_>,
    steps: impl Iterator<Item = usize>,
    assignment: &mut Assignment,
) -> Report {
    let (proof, mut report) = (derivation.proof, Report::default());
    for step in steps {
        let hints = proof.hints.row(step);
        match assignment.check_rup(&Earlier::new(derivation, step), proof.lemmas.row(step), hints) {
            Ok(Some(hints_used)) if hints_used == hints.len() => {}
            Ok(Some(hints_used)) => report.irregular.push((step, Rule::Rup { hints_used })),
            Ok(None) => report.irregular.push((step, Rule::Rat)),
            Err(fault) => report.faults.push((step, fault)),
        }
    }
    report
}

fn check_rat_steps(
    derivation: Derivation<'_>,
    assignment: &mut Assignment,
    settings: Settings<'_>,
    report: &mut Report,
) {
    if report.stopped || report.irregular.iter().all(|&(_, rule)| rule != Rule::Rat) {
        return;
    }
    let last_uses = derivation.last_uses();
    let is_live = |clause: ClauseIndex, step: usize| {
        last_uses[clause.index()].is_some_and(|last| step <= last as usize)
            || settings.deleted_after.get(clause.index()).is_some_and(|&after| step < after as usize)
    };
    // For each literal, the clauses before `listed` that hold it. A clause that is no longer live is dropped
    // from a list when a RAT step next reads that list.
    let mut occurrences = vec![Vec::new(); Lit::table_len(derivation.highest_variable())];
    let (mut listed, mut failed, mut substitution) = (0, 0, Substitution::default());
    for &(step, _) in report.irregular.iter().filter(|&&(_, rule)| rule == Rule::Rat) {
        report.stopped = (settings.should_stop)(step);
        if report.stopped || failed >= settings.fault_limit.max(1) {
            return;
        }
        let earlier = Earlier::new(derivation, step);
        for clause in (listed..earlier.lemma.index()).map(ClauseIndex::new) {
            if is_live(clause, step) {
                derivation
                    .clause(clause)
                    .iter()
                    .for_each(|literal| occurrences[literal.index()].push(clause));
            }
        }
        listed = earlier.lemma.index();
        let (lemma, hints) = (derivation.proof.lemmas.row(step), derivation.proof.hints.row(step));
        let outcome = assignment.check_rup(&earlier, lemma, hints).and_then(|_| {
            let &pivot = lemma.first().ok_or(Fault::NoConflict { candidate: None })?;
            let mut live_with = |literal: Lit| {
                let Some(holders) = occurrences.get_mut(literal.index()) else { return Vec::new() };
                holders.retain(|&clause| is_live(clause, step));
                holders.clone()
            };
            let with_literals = |clause| (clause, Clause::new(derivation.clause(clause)));
            let witness = settings.witnesses.get(step);
            if witness.is_empty() {
                return assignment.check_rat(
                    &earlier,
                    pivot,
                    hints,
                    live_with(!pivot).into_iter().map(with_literals),
                );
            }
            substitution.load(witness);
            let candidates = substitution.candidates(live_with).into_iter().map(with_literals);
            substitution.check(assignment, &earlier, (earlier.lemma, lemma), hints, candidates)
        });
        if let Err(fault) = outcome {
            report.faults.push((step, fault));
            failed += 1;
        }
    }
}
