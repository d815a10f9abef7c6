//! Gathers the evidence on failed lemmas: where propagation gets stuck, and which deletions are to blame.
//!
//! It follows the rows again with an engine of its own, so the evidence does not depend on how a failure was found.

use std::ops::ControlFlow;

use resolint_formats::UnelaboratedProof;
use resolint_plugin_api::{ClauseIndex, Lit};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    check::{Check, Part},
    events::{Event, Events},
    justify::Justifier,
};
use crate::{
    Evidence, Failure, Fault, Interruption, Options, Statement,
    clauses::{Clauses, LiteralSet},
    pace::Pace,
};

/// The looks at deleted clauses that the first failure may take, and all later ones together. A look takes some tens
/// of nanoseconds.
const FIRST_BUDGET: u64 = 200_000_000;
const LATER_BUDGET: u64 = 5_000_000;
const LISTED_UNITS: usize = 100;

/// `failures` are in row order.
pub(crate) fn diagnose(
    clauses: Clauses<'_>,
    unelaborated: &UnelaboratedProof,
    options: Options,
    failures: &mut [Failure],
    pace: &mut Pace<'_>,
) -> Result<(), Interruption> {
    let mut failures = failures.iter_mut().filter(|failure| failure.fault.has_evidence()).peekable();
    if failures.peek().is_none() {
        return Ok(());
    }
    let (no_events, options) = (Events::default(), Options { all_steps: true, ..options });
    let mut check = Check::new(clauses, unelaborated, Part::Segment, options, &no_events, pace);
    let mut examiner = Examiner::new(check.variables);
    let (events, _) = check.run_forward_with(1.0, |check, events, row| {
        if let Some(failure) = failures.next_if(|failure| failure.row == Some(row)) {
            failure.evidence = examiner.examine(check, events, Some(row))?;
        }
        examiner.justifier.note_live(check, check.clauses.of_row(row));
        Ok(if failures.peek().is_some() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
    })?;
    if let Some(failure) = failures.find(|failure| failure.fault == Fault::NoEmptyClause) {
        failure.evidence = examiner.examine(&mut check, &events, None)?;
    }
    Ok(())
}

struct Examiner {
    justifier: Justifier,
    lemma: LiteralSet,
    /// The clauses that the first `seen_rows` rows delete, each with its row.
    deleted: Vec<ClauseIndex>,
    deletion_rows: FxHashMap<ClauseIndex, usize>,
    seen_rows: usize,
    budget: u64,
}

impl Examiner {
    fn new(variables: u32) -> Self {
        let (justifier, lemma) = (Justifier::new(variables), LiteralSet::new(variables));
        let (deleted, deletion_rows) = Default::default();
        Self { justifier, lemma, deleted, deletion_rows, seen_rows: 0, budget: FIRST_BUDGET }
    }

    /// Without a row it is about the empty clause, which the rows do not reach.
    fn examine(
        &mut self,
        check: &mut Check<'_, '_>,
        events: &Events,
        row: Option<usize>,
    ) -> Result<Evidence, Interruption> {
        for row in std::mem::replace(&mut self.seen_rows, events.len())..events.len() {
            if let Event::Deleted(clause) = events.get(row) {
                self.deleted.push(clause);
                self.deletion_rows.insert(clause, row);
            }
        }
        let clauses = check.clauses;
        let statement = |clause| clauses.row_of(clause).map_or(Statement::Input(clause), Statement::Row);
        let lemma = self.lemma.load(row.map_or(&[], |row| clauses.rows.row(row))).to_vec();
        let mut units = check.engine.root_literals();
        let unit_count = units.len();
        units.drain(..unit_count.saturating_sub(LISTED_UNITS));

        let most_open = if self.deleted.is_empty() || self.budget == 0 { 1 } else { usize::MAX };
        let Some((assumed, open)) = self.justifier.open_cases(check, row, &self.lemma, most_open)? else {
            return Ok(Evidence::default());
        };
        let (implied, mut context): (Vec<_>, Vec<_>) = assumed.implied().unzip();
        let last_reason = context.last().copied();
        let mut deletion_rows = Vec::new();
        let cases: Vec<_> = open.iter().map(|(_, image)| [&lemma[..], image].concat()).collect();
        if let Some(needed) =
            self.needed_for(check, std::slice::from_ref(&lemma)).or_else(|| self.needed_for(check, &cases))
        {
            deletion_rows.extend(needed.iter().filter_map(|clause| self.deletion_rows.get(clause).copied()));
            deletion_rows.sort_unstable();
            context = needed;
        }
        self.budget = self.budget.min(LATER_BUDGET);
        let candidate =
            open.first().map(|&(candidate, _)| candidate).filter(|clause| clause.index() < clauses.len());
        context.extend(
            candidate.filter(|&candidate| check.engine.is_live(candidate) && !context.contains(&candidate)),
        );
        let negations = context.iter().flat_map(|&clause| clauses.literals(clause)).map(|&literal| !literal);
        let mut context_units: Vec<_> =
            negations.filter(|&literal| check.engine.holds_at_root(literal)).collect();
        context_units.sort_unstable();
        context_units.dedup();
        Ok(Evidence {
            assumed: lemma.iter().map(|&literal| !literal).collect(),
            implied,
            units,
            unit_count,
            last_reason: last_reason.map(statement),
            candidate: candidate.map(statement),
            deletion_rows,
            context: context.into_iter().map(statement).collect(),
            context_units,
        })
    }

    /// The live and deleted clauses that refute all `goals`, if there are such goals and clauses.
    fn needed_for(&mut self, check: &mut Check<'_, '_>, goals: &[Vec<Lit>]) -> Option<Vec<ClauseIndex>> {
        let (mut blamed, mut needed) = (Vec::new(), FxHashSet::default());
        let latest_first: Vec<_> = self.deleted.iter().rev().copied().filter(|_| self.budget > 0).collect();
        for goal in goals {
            let engine = &mut check.engine;
            let (rescuers, chain) = engine
                .rescuers(goal, &blamed, &mut self.budget)
                .or_else(|| engine.rescuers(goal, &latest_first, &mut self.budget))?;
            blamed.extend(rescuers.into_iter().filter(|clause| !needed.contains(clause)));
            needed.extend(chain.reversed);
        }
        let mut needed = Vec::from_iter(needed);
        needed.sort_unstable();
        (!blamed.is_empty()).then_some(needed)
    }
}
