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

use crate::{
    Elaboration, Fault, Interruption, Notes, Options, clauses::Clauses, engine::Engine, outcome::Failures,
    pace::Pace, sink::Sink,
};
use check::Check;
use events::Events;
use helper::Helper;

/// The steps go to `sink`, so the elaboration has only failures and notes.
pub(crate) fn elaborate(
    clauses: Clauses<'_>,
    unelaborated: &UnelaboratedProof,
    options: Options,
    sink: &mut dyn Sink,
    pace: &mut Pace<'_>,
) -> Result<Elaboration, Interruption> {
    let variables = clauses.highest_variable();
    let mut check = Check {
        clauses,
        unelaborated,
        options,
        variables,
        engine: Engine::new(clauses, variables, options.strict_deletions),
        events: &Events::default(),
        is_needed: Vec::new(),
        failures: Failures::new(options.failure_limit),
        notes: Notes::default(),
        pace,
    };
    let events = check.run_forward()?;
    check.events = &events;
    if check.engine.root_conflict().is_none() {
        check.failures.add(None, Fault::NoEmptyClause);
    }
    if check.engine.index_count() >= ClauseIndex::LIMIT {
        return Err(Interruption::TooLarge);
    }
    check.is_needed = vec![false; check.engine.index_count()];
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
