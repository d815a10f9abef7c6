//! Completion by the host's SAT solver.

use fastrand::Rng;
use resolint_plugin_api::{
    Lit, Proof, Var,
    sdk::{
        Answer, Query, Sat,
        rewriting::{Context, Renaming, trim},
    },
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

impl Solved {
    pub fn into_proof(self) -> Option<Proof> {
        if let Self::Refuted(proof) = self { Some(proof) } else { None }
    }
}

/// Solves the clauses of `start`. With `varied`, the context's seed also picks the solver's options
/// and the order of clauses and variables. It gives up when its trace would outgrow `bytes`.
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
    let table_len = renamed.len();
    let renaming = Renaming::new(renamed);
    renaming.load(&mut solver, inputs.with(&start.lemmas), &clauses);
    context.spend(SETUP_WORK + 40 * clauses.len() + 10 * table_len);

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

    let mut values = vec![false; table_len];
    if answer == Answer::Satisfiable && solver.model(&mut values) {
        let value = |variable: Var| variable.lit(values[renaming.name_of(variable).index()]);
        return Solved::Satisfied((1..=inputs.variables).map(Var::new).map(value).collect());
    }
    let Some(traced) = solver.proof() else { return Solved::Unknown };
    let mut proof = start.lemmas.clone();
    renaming.append_traced(&mut proof, inputs.len(), &clauses, traced);
    context.spend(traced.hints.items().len());
    Solved::Refuted(trim(inputs.with(&proof)))
}
