//! Backward checking of DRAT and FRAT proofs.
//!
//! A forward pass adds and deletes clauses until unit propagation finds a conflict. A backward pass
//! then undoes each row, and checks a lemma only if a later check has cited it (Goldberg and
//! Novikov, "Verification of proofs of unsatisfiability for CNF formulas"; Wetzler, Heule and Hunt,
//! "DRAT-trim").
//!
//! It runs on one thread, since each check decides which lemmas are checked next. A second searcher
//! on alternate stretches would save at most a fifth of the time, for a tenth more work.

mod backward;
mod check;
mod forward;
mod justify;

use resolint_formats::UnelaboratedProof;

use crate::{
    Elaboration, Fault, Interruption, Notes, Options, clauses::Clauses, engine::Engine, outcome::Failures,
    pace::Pace,
};
use check::Check;

pub(crate) fn elaborate(
    clauses: Clauses<'_>,
    unelaborated: &UnelaboratedProof,
    options: Options,
    pace: &mut Pace<'_>,
) -> Result<Elaboration, Interruption> {
    let variables = clauses.highest_variable();
    let mut check = Check {
        clauses,
        unelaborated,
        options,
        variables,
        engine: Engine::new(clauses, variables, options.strict_deletions),
        events: Vec::with_capacity(unelaborated.roles.len()),
        failures: Failures::new(options.failure_limit),
        notes: Notes::default(),
        pace,
    };
    check.run_forward()?;
    if check.engine.root_conflict().is_none() {
        check.failures.add(None, Fault::NoEmptyClause);
    }
    backward::run(check)
}
