//! One run of the solver, on a shuffled part of what the proof knows.

use fastrand::Rng;
use resolint_plugin_api::{
    ClauseIndex, Derivation, Proof, Var,
    sdk::{
        Answer, Query, Sat, Solver,
        rewriting::{Context, Renaming, trim, use_counts},
    },
};

use crate::memory::{solver_fits, used_variables};

/// The work is counted between calls of the solver, each of about this many conflicts.
const CONFLICTS_PER_CALL: u64 = 2000;
/// With tracing, a unit of the solver's work takes about as long as this many of a pass's.
const SOLVER_WORK: u64 = 2;
/// Making a solver takes this long, however small the formula.
const SETUP_WORK: usize = 10_000;
/// About what a conflict adds to the solver's memory, most of it for the trace.
const BYTES_PER_CONFLICT: u64 = 1000;

/// Settings of the solver that lead to proofs of different shapes.
const STYLES: [&[(&str, i32)]; 5] = [
    &[],
    // Keeping every learned clause takes time, and saves deriving it again.
    &[("reduce", 0)],
    &[("reduce", 0), ("stabilizeonly", 1)],
    &[("reduce", 0), ("stabilize", 0), ("inprocessing", 0)],
    // Early and generous variable elimination, which suits parity and other problems of small width.
    &[("elimint", 1), ("elimboundmin", 16), ("elimboundmax", 256), ("elimrounds", 16)],
];

/// Another proof of the formula, or `None` if the solver does not fit in the memory or does not finish
/// within the budget.
pub fn attempt(
    derivation: Derivation<'_>,
    sat: Sat,
    random: &mut Rng,
    context: &mut Context<'_>,
) -> Option<Proof> {
    let mut given = choose_clauses(derivation, random);
    let mut solver = sat.tracing_solver(random.u64(..));
    for &(name, value) in STYLES[random.usize(..STYLES.len())] {
        solver.set_option(name, value);
    }
    let mut originals: Vec<_> = (0..=derivation.highest_variable()).map(Var::new).collect();
    if random.bool() {
        random.shuffle(&mut originals[1..]);
    }
    random.shuffle(&mut given);
    context.spend(SETUP_WORK + 16 * given.len());
    if !solver_fits(originals.len(), given.len(), context) {
        // The solver then need not know of the variables that its clauses lack.
        let is_used = used_variables(derivation, &given);
        originals[1..].sort_by_key(|variable| !is_used[variable.index()]);
        let used = originals[1..].partition_point(|variable| is_used[variable.index()]);
        solver_fits(used, given.len(), context).then_some(())?;
    }
    let renaming = Renaming::new(originals).inverse();
    renaming.load(&mut solver, derivation, &given);
    refute(&mut solver, context).then_some(())?;

    let last_step = derivation.proof.len() - 1;
    let traced = solver.proof()?;
    let mut proof = derivation.proof.to_proof();
    proof.truncate(last_step);
    renaming.append_traced(&mut proof, derivation.input_count(), &given, traced);
    // The new empty clause takes the place of the old one.
    *proof.origins.last_mut()? = derivation.proof.origins[last_step];
    context.spend(proof.hints.view().items().len());
    Some(trim(Derivation::new(derivation.formula, proof.view())))
}

/// The core, at times with the other input clauses, and the short lemmas of a first part of the proof.
fn choose_clauses(derivation: Derivation<'_>, random: &mut Rng) -> Vec<ClauseIndex> {
    let uses = use_counts(derivation);
    let whole_formula = random.u8(..4) == 0;
    let inputs = (0..derivation.input_count()).filter(|&input| whole_formula || uses[input] > 0);
    let steps = if random.bool() { 0 } else { random.usize(..derivation.proof.len()) };
    let longest = 1 << random.u32(1..5);
    let is_good = |&lemma: &ClauseIndex| uses[lemma.index()] > 1 && derivation.clause(lemma).len() <= longest;
    let lemmas = (0..steps).map(|step| derivation.lemma_of(step)).filter(is_good);
    inputs.map(ClauseIndex::new).chain(lemmas).collect()
}

/// Leaves most of the budget for refining.
fn refute(solver: &mut Solver, context: &mut Context<'_>) -> bool {
    let (allowed, mut counted) = (context.work_left() / 4, 0);
    for _ in 0..=context.parameters.memory_limit / (BYTES_PER_CONFLICT * CONFLICTS_PER_CALL) {
        let should_stop = || context.should_stop();
        let query = Query {
            conflict_limit: Some(CONFLICTS_PER_CALL),
            should_stop: Some(&should_stop),
            ..Query::default()
        };
        let answer = solver.solve(query);
        let work = SOLVER_WORK * solver.work();
        context.spend((work - std::mem::replace(&mut counted, work)) as usize);
        if answer != Answer::Unknown || context.is_exhausted() || context.should_stop() || work > allowed {
            return answer == Answer::Unsatisfiable;
        }
    }
    false
}
