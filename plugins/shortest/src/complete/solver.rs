//! Completion by the host's SAT solver.

use fastrand::Rng;
use resolint_common::{Context, trim};
use resolint_plugin_api::{
    ClauseIndex, Hint, Lit, Origin, Proof, Var,
    sdk::{Answer, Query, Sat},
};

use super::Start;
use crate::inputs::Inputs;

/// What making a solver costs, in units of work.
const SETUP_WORK: usize = 20_000;
/// Tracing makes a unit of the solver's work about this much dearer than one of ours.
const WORK_FACTOR: usize = 3;
/// About what the trace keeps for each conflict.
const BYTES_PER_CONFLICT: u64 = 600;

/// Options of the solver that change its proofs much, each with the value that is not its default.
const VARIATIONS: [(&str, i32); 7] = [
    ("stabilize", 0),
    ("phase", 0),
    ("reverse", 1),
    ("elim", 0),
    ("chrono", 0),
    ("shrink", 0),
    ("reduce", 0),
];

pub enum Solved {
    Refuted(Proof),
    Satisfied(Vec<Lit>),
    Unknown,
}

/// Solves the clauses of `start`. With `varied`, the context's seed also picks the solver's options
/// and the order of clauses and variables, since the solver's own seed changes little. It gives up when
/// its trace would outgrow `bytes`.
pub fn solve(
    inputs: &Inputs,
    start: &Start,
    sat: Sat,
    varied: bool,
    bytes: u64,
    context: &mut Context<'_>,
) -> Solved {
    let mut random = Rng::with_seed(context.parameters.seed);
    let mut solver = sat.tracing_solver(context.parameters.seed);
    let mut clauses = start.clauses.clone();
    let mut renamed: Vec<_> = (0..=inputs.variables).map(Var::new).collect();
    if varied {
        for (name, value) in VARIATIONS.into_iter().filter(|_| random.bool()) {
            solver.set_option(name, value);
        }
        random.shuffle(&mut clauses);
        if random.bool() {
            random.shuffle(&mut renamed[1..]);
        }
    }
    let mut original = renamed.clone();
    (0..=inputs.variables)
        .for_each(|variable| original[renamed[variable as usize].index()] = Var::new(variable));
    let rename = |names: &[Var], literal: &Lit| names[literal.var().index()].lit(!literal.is_negative());
    let mut literals = Vec::new();
    for &clause in &clauses {
        literals.clear();
        literals.extend(inputs.with(&start.lemmas).clause(clause).iter().map(|it| rename(&renamed, it)));
        solver.add_clause(&literals);
    }
    context.spend(SETUP_WORK + 40 * clauses.len() + 10 * renamed.len());

    // The solver can be limited in conflicts only, so it is asked for more and more of them.
    let (mut conflicts, mut conflicts_left, mut work) = (200, bytes / BYTES_PER_CONFLICT, 0);
    let answer = loop {
        let should_stop = || context.should_stop();
        let query =
            Query { conflict_limit: Some(conflicts), should_stop: Some(&should_stop), ..Query::default() };
        let answer = solver.solve(query);
        let before = std::mem::replace(&mut work, solver.work());
        let may_go_on = context.spend(WORK_FACTOR * (work - before) as usize) && !context.should_stop();
        conflicts_left = conflicts_left.saturating_sub(conflicts);
        if answer != Answer::Unknown || !may_go_on || conflicts_left == 0 {
            break answer;
        }
        conflicts = (conflicts + conflicts / 2).min(20_000);
    };

    let mut values = vec![false; renamed.len()];
    if answer == Answer::Satisfiable && solver.model(&mut values) {
        let model =
            (1..=inputs.variables).map(Var::new).map(|it| it.lit(values[renamed[it.index()].index()]));
        return Solved::Satisfied(model.collect());
    }
    let Some(traced) = solver.proof() else { return Solved::Unknown };
    let mut proof = start.lemmas.clone();
    let first_lemma = inputs.len() + proof.len();
    let cite = |hint: &Hint| match hint.index().checked_sub(clauses.len()) {
        Some(step) => Hint::new(ClauseIndex::new(first_lemma + step)),
        None => Hint::new(clauses[hint.index()]),
    };
    for (lemma, hints) in traced.lemmas.iter().zip(traced.hints.iter()) {
        proof.lemmas.push(lemma.iter().map(|literal| rename(&original, literal)));
        proof.hints.push(hints.iter().map(cite));
        proof.origins.push(Origin::NONE);
    }
    context.spend(traced.hints.items().len());
    Solved::Refuted(trim(inputs.with(&proof)))
}
