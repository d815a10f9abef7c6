//! Asks the SAT solver, and believes none of its answers without a check.

use std::sync::{Arc, OnceLock};

use resolint_kernel::VerifiedProof;
use resolint_plugin_api::{
    Formula as Cnf, FormulaView, Lit, ProofView,
    sdk::{Answer, Query, Solver},
    work_queue,
};

use crate::{
    report::error::Error,
    settings::control::{Control, Event},
    verify::own_proofs::verify,
};

/// What is known of some clauses.
#[expect(clippy::large_enum_variant, reason = "it is only returned")]
pub(crate) enum Decision {
    Refuted(VerifiedProof),
    /// The value of each variable, by its number.
    Model(Vec<bool>),
    /// The query's limit on conflicts was reached.
    Open,
}

/// Solves `formula` with a fresh tracing `solver`, and checks the proof or the model.
pub(crate) fn decide(
    mut solver: Solver,
    formula: &Arc<Cnf>,
    conflict_limit: Option<u64>,
    threads: usize,
    control: &Control,
) -> Result<Decision, Error> {
    formula.clauses.iter().for_each(|clause| solver.add_clause(clause));
    match solver.solve(Query {
        conflict_limit,
        should_stop: Some(&|| control.should_stop()),
        ..Query::default()
    }) {
        Answer::Unknown if conflict_limit.is_none() || control.should_stop() => Err(Error::Stopped),
        Answer::Unknown => Ok(Decision::Open),
        Answer::Satisfiable => checked_model(&mut solver, formula.view(), &[]).map(Decision::Model),
        Answer::Unsatisfiable => {
            let proof = traced_proof(&mut solver)?.to_proof();
            drop(solver);
            Ok(Decision::Refuted(verify(formula, proof, threads)?))
        }
    }
}

pub(crate) fn tracing_solver(seed: u64) -> Solver {
    resolint_host::sat().tracing_solver(seed)
}

/// For a tracing solver that has just answered unsatisfiable. Nothing has checked the proof yet.
pub(crate) fn traced_proof(solver: &mut Solver) -> Result<ProofView<'_>, Error> {
    solver.proof().ok_or_else(|| Error::Internal("the solver gave no proof".to_owned()))
}

/// For a solver that has just satisfied `formula` under `assumptions`.
pub(crate) fn checked_model(
    solver: &mut Solver,
    formula: FormulaView<'_>,
    assumptions: &[Lit],
) -> Result<Vec<bool>, Error> {
    let highest =
        assumptions.iter().map(|literal| literal.var().number()).fold(formula.highest_variable(), u32::max);
    let mut values = vec![false; highest as usize + 1];
    solver.model(&mut values);
    let holds = |literal: &Lit| values[literal.var().index()] != literal.is_negative();
    if formula.clauses.iter().all(|clause| clause.iter().any(holds)) && assumptions.iter().all(holds) {
        return Ok(values);
    }
    Err(Error::Internal("the solver's model does not satisfy the formula".to_owned()))
}

/// Turns off the guesses at a model with which each call begins, since each is a pass over the formula.
pub(crate) fn for_many_calls(mut solver: Solver) -> Solver {
    solver.set_option("lucky", 0);
    solver.set_option("profile", 0);
    solver
}

/// Examines the chunks on several threads, and gives what was found in the first that has anything.
pub(crate) fn first_fault<Chunk: Sync, Fault: Send>(
    chunks: &[Chunk],
    threads: usize,
    control: &Control,
    examine: impl Fn(&Chunk) -> Result<Option<Fault>, Error> + Sync,
) -> Result<Option<Fault>, Error> {
    let has_ended = OnceLock::new();
    let remaining = (0..).zip(chunks).take_while(|_| has_ended.get().is_none());
    let found = work_queue::map(remaining, threads, |(done, chunk)| {
        control.notify(Event::Progress { done, total: chunks.len() as u64 });
        examine(chunk).transpose().inspect(|_| _ = has_ended.set(()))
    });
    found.into_iter().flatten().next().transpose()
}
