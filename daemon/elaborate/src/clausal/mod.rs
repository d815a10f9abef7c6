//! Backward checking of DRAT and FRAT proofs.
//!
//! A forward pass adds and deletes clauses until unit propagation finds a conflict. A backward pass
//! then undoes each row, and checks a lemma only if a later check has cited it (Goldberg and
//! Novikov, "Verification of proofs of unsatisfiability for CNF formulas"; Wetzler, Heule and Hunt,
//! "DRAT-trim"). On a long proof without hints, a [helper] goes ahead of it and does half of the checks.

mod backward;
mod check;
mod events;
mod forward;
mod helper;
mod justify;
mod rounds;

use resolint_formats::UnelaboratedProof;
use resolint_plugin_api::ClauseIndex;

use crate::{Elaboration, Fault, Interruption, Notes, Options, clauses::Clauses, pace::Pace, sink::Sink};
use check::Check;
pub(crate) use check::Part;
use events::Events;
use helper::Helper;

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

/// The steps go to `sink`, so the elaboration has only failures and notes.
pub(crate) fn elaborate(
    clauses: Clauses<'_>,
    unelaborated: &UnelaboratedProof,
    part: Part,
    options: Options,
    sink: &mut dyn Sink,
    pace: &mut Pace<'_>,
) -> Result<Elaboration, Interruption> {
    let no_events = Events::default();
    let mut check = Check::new(clauses, unelaborated, part, options, &no_events, pace);
    let (events, _) = check.run_forward()?;
    check.events = &events;
    if part != Part::Segment && check.engine.root_conflict().is_none() {
        check.failures.add(None, Fault::NoEmptyClause);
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
