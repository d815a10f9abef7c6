//! Backward checking of DRAT, DPR, DSR and FRAT proofs.
//!
//! A forward pass adds and deletes clauses until unit propagation finds a conflict. A backward pass
//! then undoes each row, and checks a lemma only if a later check has cited it (Goldberg and
//! Novikov, "Verification of proofs of unsatisfiability for CNF formulas"; Wetzler, Heule and Hunt,
//! "DRAT-trim"). On a long proof without hints, a [helper] goes ahead of it and does half of the checks.

mod all_steps;
mod backward;
mod cases;
mod check;
mod diagnose;
mod events;
mod forward;
mod helper;
mod justify;
mod obstacles;
mod rounds;

use resolint_formats::UnelaboratedProof;
use resolint_plugin_api::ClauseIndex;

use crate::{
    Elaboration, Failure, Fault, Interruption, Notes, Options, clauses::Clauses, outcome::Failures,
    pace::Pace, sink::Sink,
};
use check::Check;
pub(crate) use check::Part;
pub(crate) use diagnose::diagnose;
use events::Events;
use helper::Helper;
pub use obstacles::obstacles;

/// The forward pass alone. Unless it ends in a conflict, it gives the live clauses, each as often as it is live.
pub(crate) fn live_at_end(
    clauses: Clauses<'_>,
    unelaborated: &UnelaboratedProof,
    options: Options,
    pace: &mut Pace<'_>,
) -> Result<(Option<Vec<ClauseIndex>>, Notes), Interruption> {
    let no_events = Events::default();
    let mut check = Check::new(clauses, unelaborated, Part::Segment, options, &no_events, pace);
    let (_, copies) = check.run_forward()?;
    let live = (0..clauses.len()).map(ClauseIndex::new).filter(|&clause| check.engine.is_live(clause));
    let count = |clause: ClauseIndex| 1 + copies.spare_of(unelaborated.first_equals[clause.index()]);
    let live = live.flat_map(|clause| std::iter::repeat_n(clause, count(clause)));
    let live = check.engine.root_conflict().is_none().then(|| live.collect());
    Ok((live, check.notes))
}

/// Checks every lemma, and does no more. The elaboration has only failures and the notes on lemmas.
pub(crate) fn check_all_steps(
    clauses: Clauses<'_>,
    unelaborated: &UnelaboratedProof,
    options: Options,
    pace: &mut Pace<'_>,
) -> Result<Elaboration, Interruption> {
    let (rows, notes) = all_steps::wrong_rows(clauses, unelaborated, options, pace)?;
    let mut failures = Failures::new(options.failure_limit);
    rows.into_iter().for_each(|row| failures.add(Some(row), Fault::NotRedundant));
    Ok(failures.into_elaboration(notes))
}

/// The steps go to `sink`, so the elaboration has only failures and notes.
pub(crate) fn elaborate(
    clauses: Clauses<'_>,
    unelaborated: &UnelaboratedProof,
    part: Part,
    options: Options,
    sink: &mut dyn Sink,
    pace: &mut Pace<'_>,
) -> Result<Elaboration, Interruption> {
    let of_all =
        options.all_steps.then(|| check_all_steps(clauses, unelaborated, options, pace)).transpose()?;
    let backward_options = Options { all_steps: options.all_steps && sink.takes_unused(), ..options };
    let known = of_all.as_ref().map_or(&[][..], |of_all| &of_all.failures);
    let mut elaboration = run_passes(clauses, unelaborated, part, backward_options, known, sink, pace)?;
    if let Some(Elaboration { mut notes, .. }) = of_all {
        notes.add(&elaboration.notes, 0);
        elaboration.notes = notes;
    }
    diagnose(clauses, unelaborated, options, &mut elaboration.failures, pace)?;
    Ok(elaboration)
}

/// If failures are `known`, the backward pass is left out.
fn run_passes(
    clauses: Clauses<'_>,
    unelaborated: &UnelaboratedProof,
    part: Part,
    options: Options,
    known: &[Failure],
    sink: &mut dyn Sink,
    pace: &mut Pace<'_>,
) -> Result<Elaboration, Interruption> {
    let no_events = Events::default();
    let mut check = Check::new(clauses, unelaborated, part, options, &no_events, pace);
    let (events, _) = check.run_forward()?;
    known.iter().for_each(|failure| check.failures.push(failure.clone()));
    check.events = &events;
    if part != Part::Segment && check.engine.root_conflict().is_none() {
        check.failures.add(None, Fault::NoEmptyClause);
    }
    if !known.is_empty() {
        return Ok(check.failures.into_elaboration(check.notes));
    }
    if check.engine.index_count() >= ClauseIndex::LIMIT {
        return Err(Interruption::TooLarge);
    }
    check.is_needed = vec![false; check.engine.index_count()];
    for clause in (0..clauses.len()).map(ClauseIndex::new).filter(|&clause| sink.is_cited_later(clause)) {
        check.is_needed[clause.index()] = true;
        check.engine.move_to_core(clause);
    }
    if unelaborated.hints.is_empty()
        && events.len() >= options.sharing.least_rows
        && !check.failures.is_full()
    {
        check.engine.prepare_search();
        rounds::with_helper(Helper::new(&check), options, |rounds| {
            backward::run(&mut check, Some(rounds), sink)
        })?;
    } else {
        backward::run(&mut check, None, sink)?;
    }
    Ok(check.failures.into_elaboration(check.notes))
}
