//! Has the kernel check that the kept clauses imply the removed ones.
//!
//! The kept clauses imply a chunk if they are unsatisfiable together with its negation (Belov et
//! al., "Algorithms for computing minimal equivalent subformulas", section 5). One refutation
//! covers the whole chunk, so lemmas that many of its clauses need are derived and checked once.
//!
//! A formula gets harder as clauses are removed. So they are put back one by one, the last first, and each
//! question is as easy as it was for the search.

use std::{ops::ControlFlow, sync::Arc};

use resolint_elaborate::propagation_hints;
use resolint_host::DERIVE_CONCLUSIONS;
use resolint_plugin_api::{
    ClauseIndex, Derivation, Formula as Cnf, FormulaView, Lit, Origin, Proof, Var,
    sdk::{Answer, Query},
};

use crate::{
    report::error::Error,
    settings::control::{Control, Event},
    verify::{
        implication::checked,
        members::without,
        own_proofs::verify,
        solver::{first_fault, for_many_calls, traced_proof, tracing_solver},
    },
};

const USUAL_CHUNK: usize = 5000;
const SHARES_PER_THREAD: usize = 2;
const LEAST_OFFERS: usize = 8;
/// Longer chains are left to the solver, whose units they can share.
const HINTS_PER_CLAUSE: usize = 200;
/// Fewer clauses are not worth another solver.
const SMALLEST_SHARE: usize = 500;

#[derive(PartialEq, Eq, Debug)]
pub(crate) enum Equivalence {
    Holds,
    /// A removed clause that does not follow.
    NotImplied(ClauseIndex),
}

/// `removed` is in order. `age` is higher for a clause that was removed earlier; it only makes the check quicker.
pub(crate) fn check_equivalence(
    formula: FormulaView<'_>,
    removed: &[ClauseIndex],
    age: &dyn Fn(ClauseIndex) -> u32,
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
    let mut order = removed.to_vec();
    order.sort_by_cached_key(|&clause| (age(clause), formula.clauses[clause.index()].len()));
    let length = (formula.clauses.len() / 4).max(USUAL_CHUNK).min(share);
    // Offers come after about equal work, so each thread gets a share of them too.
    let ages = Vec::from_iter(order.chunk_by(|&one, &next| age(one) == age(next)).map(<[_]>::len));
    // The first offer is mostly of what propagation shows, and so stays apart.
    let (later, first) = ages.split_at(ages.len() - 1);
    let shares = later
        .chunks(later.len().div_ceil(SHARES_PER_THREAD * threads.max(1)).max(LEAST_OFFERS))
        .chain([first]);
    let (mut chunks, mut start) = (Vec::new(), 0);
    for count in shares.map(|share| share.iter().sum::<usize>()) {
        chunks.extend(
            (start..start + count).step_by(length).map(|first| first..(first + length).min(start + count)),
        );
        start += count;
    }
    let fault = first_fault(&chunks, threads, control, |chunk| {
        let earlier = &order[..chunk.start];
        let mut premises = kept.clone();
        earlier.iter().for_each(|clause| premises.clauses.push_slice(&formula.clauses[clause.index()]));
        match all_propagate(formula, &premises, &order[chunk.clone()], control)? {
            true => Ok(None),
            false => first_not_implied(formula, premises, &order[chunk.clone()], control),
        }
    })?;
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

/// Whether each clause follows from the premises and those before it by unit propagation. A solver takes several times
/// as long for that.
fn all_propagate(
    formula: FormulaView<'_>,
    premises: &Cnf,
    chunk: &[ClauseIndex],
    control: &Control,
) -> Result<bool, Error> {
    let mut steps = Proof::default();
    chunk.iter().for_each(|clause| steps.push(&formula.clauses[clause.index()], &[], Origin::NONE));
    let go_on =
        &mut |_| if control.should_stop() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let derivation = Derivation::new(premises.view(), steps.view());
    let Some(hints) = propagation_hints(derivation, HINTS_PER_CLAUSE * chunk.len(), go_on)? else {
        return Ok(false);
    };
    steps.hints = hints;
    checked(premises.view(), steps).map(|_| true)
}

fn first_not_implied(
    formula: FormulaView<'_>,
    mut premises: Cnf,
    chunk: &[ClauseIndex],
    control: &Control,
) -> Result<Option<ClauseIndex>, Error> {
    let mut solver = for_many_calls(tracing_solver(0));
    // By default the solver saves the phases of all variables after each answer, which took a sixth of the time.
    solver.set_option("rephase", 2);
    solver.set_option("stabilize", 0);
    // With these off, the check of SATLIB's formulas takes a fifth less.
    ["preprocesslight", "shrink", "chrono"].into_iter().for_each(|option| _ = solver.set_option(option, 0));
    solver.set_option(DERIVE_CONCLUSIONS, 1);
    premises.clauses.iter().for_each(|clause| solver.add_clause(clause));
    let (query, mut literals) =
        (Query { should_stop: Some(&|| control.should_stop()), ..Query::default() }, Vec::new());
    for &clause in chunk {
        let assumptions = &Vec::from_iter(formula.clauses[clause.index()].iter().map(|&literal| !literal));
        match solver.solve(Query { assumptions, ..query }) {
            Answer::Satisfiable => return Ok(Some(clause)),
            Answer::Unsatisfiable if !control.should_stop() => {}
            _ => return Err(Error::Stopped),
        }
        literals.clear();
        literals
            .extend(assumptions.iter().filter(|&&literal| solver.failed(literal)).map(|&literal| !literal));
        solver.add_clause(&literals);
        // The proof derives that clause. A tautology holds the place that the solver counts it in.
        premises.clauses.push([Lit::from_dimacs(1), Lit::from_dimacs(-1)]);
    }
    let given = premises.clauses.len();
    let falsifiers = add_falsifiers(&mut premises, formula, chunk);
    premises.clauses.push_slice(&falsifiers);
    premises.clauses.iter().skip(given).for_each(|clause| solver.add_clause(clause));
    if solver.solve(query) == Answer::Unknown {
        return Err(Error::Stopped);
    }
    let proof = traced_proof(&mut solver)?.to_proof();
    drop(solver);
    verify(&Arc::new(premises), proof, 1)?;
    Ok(None)
}
