//! Has the kernel check that the kept clauses imply the removed ones.
//!
//! The kept clauses imply a chunk if they are unsatisfiable together with its negation (Belov et
//! al., "Algorithms for computing minimal equivalent subformulas", section 5). One refutation
//! covers the whole chunk, so lemmas that many of its clauses need are derived and checked once.

use std::sync::Arc;

use resolint_plugin_api::{
    ClauseIndex, Formula as Cnf, FormulaView, Lit, Var,
    sdk::{Answer, Query},
};

use crate::{
    report::error::Error,
    settings::control::{Control, Event},
    verify::{
        members::without,
        own_proofs::verify,
        solver::{first_fault, for_many_calls, traced_proof, tracing_solver},
    },
};

const USUAL_CHUNK: usize = 5000;
/// Fewer clauses are not worth another solver.
const SMALLEST_SHARE: usize = 500;

#[derive(PartialEq, Eq, Debug)]
pub(crate) enum Equivalence {
    Holds,
    /// The first removed clause that does not follow.
    NotImplied(ClauseIndex),
}

/// `removed` is in order.
pub(crate) fn check_equivalence(
    formula: FormulaView<'_>,
    removed: &[ClauseIndex],
    threads: usize,
    control: &Control,
) -> Result<Equivalence, Error> {
    if removed.is_empty() {
        return Ok(Equivalence::Holds);
    }
    control.notify(Event::Stage("checking equivalence"));
    let kept = without(formula, removed);
    // Each chunk loads the kept clauses anew, so many small chunks would make that quadratic. One for each thread
    // costs no time.
    let share = removed.len().div_ceil(threads.max(1)).max(SMALLEST_SHARE);
    let chunks: Vec<_> = removed.chunks(kept.clauses.len().max(USUAL_CHUNK).min(share)).collect();
    let fault =
        first_fault(&chunks, threads, control, |chunk| first_not_implied(formula, &kept, chunk, control))?;
    Ok(fault.map_or(Equivalence::Holds, Equivalence::NotImplied))
}

/// Gives each clause a new variable that makes it false, and adds the definitions to `target`.
/// The new literals, taken as a clause, complete the negation.
pub(crate) fn add_falsifiers(
    target: &mut Cnf,
    formula: FormulaView<'_>,
    clauses: &[ClauseIndex],
) -> Vec<Lit> {
    let numbers = formula.highest_variable() + 1..;
    let falsifiers: Vec<_> = numbers.take(clauses.len()).map(|number| Var::new(number).positive()).collect();
    for (clause, &falsifier) in clauses.iter().zip(&falsifiers) {
        formula.clauses[clause.index()]
            .iter()
            .for_each(|&literal| target.clauses.push([!falsifier, !literal]));
    }
    falsifiers
}

fn first_not_implied(
    formula: FormulaView<'_>,
    kept: &Cnf,
    chunk: &[ClauseIndex],
    control: &Control,
) -> Result<Option<ClauseIndex>, Error> {
    let mut negated = kept.clone();
    let falsifiers = add_falsifiers(&mut negated, formula, chunk);
    let mut solver = for_many_calls(tracing_solver(0));
    // By default the solver saves the phases of all variables after each answer, which took a sixth of the time.
    solver.set_option("rephase", 2);
    solver.set_option("stabilize", 0);
    negated.clauses.iter().for_each(|clause| solver.add_clause(clause));
    falsifiers.iter().for_each(|&falsifier| solver.set_frozen(falsifier, true));
    let query = Query { should_stop: Some(&|| control.should_stop()), ..Query::default() };
    // Led to one clause at a time, the solver need not assign the whole formula between conflicts.
    for (&clause, &falsifier) in chunk.iter().zip(&falsifiers) {
        match solver.solve(Query { assumptions: &[falsifier], ..query }) {
            Answer::Satisfiable => return Ok(Some(clause)),
            Answer::Unsatisfiable if !control.should_stop() => {}
            _ => return Err(Error::Stopped),
        }
    }
    solver.add_clause(&falsifiers);
    negated.clauses.push_slice(&falsifiers);
    if solver.solve(query) == Answer::Unknown {
        return Err(Error::Stopped);
    }
    let proof = traced_proof(&mut solver)?.to_proof();
    drop(solver);
    verify(&Arc::new(negated), proof, 1)?;
    Ok(None)
}
