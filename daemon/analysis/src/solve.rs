//! Solves a formula, to get a first proof of it.

use resolint_plugin_api::{
    FormulaView, Lit, ProofView, Var,
    sdk::{Answer, Query, Solver},
};

use crate::{Control, Error, Event, Settings, VerifiedProof};

pub enum Solution {
    Unsatisfiable(VerifiedProof),
    /// A literal for each variable.
    Satisfiable(Vec<Lit>),
}

pub fn solve(formula: FormulaView<'_>, settings: &Settings, control: &Control) -> Result<Solution, Error> {
    control.notify(Event::Stage("solving"));
    let mut solver = resolint_host::sat().tracing_solver(settings.parameters().seed);
    formula.clauses.iter().for_each(|clause| solver.add_clause(clause));
    match solver.solve(Query { should_stop: Some(&|| control.should_stop()), ..Query::default() }) {
        Answer::Unknown => Err(Error::Stopped),
        Answer::Unsatisfiable => {
            let proof = traced_proof(&mut solver)?.to_proof();
            drop(solver);
            Ok(Solution::Unsatisfiable(VerifiedProof::new(formula, proof, settings.threads())?))
        }
        Answer::Satisfiable => {
            let values = checked_model(&mut solver, formula, formula.highest_variable())?;
            let literals =
                values.iter().enumerate().skip(1).map(|(number, &value)| Var::new(number as u32).lit(value));
            Ok(Solution::Satisfiable(literals.collect()))
        }
    }
}

/// For a tracing solver that has just answered unsatisfiable. Nothing has checked the proof yet.
pub(crate) fn traced_proof(solver: &mut Solver) -> Result<ProofView<'_>, Error> {
    solver.proof().ok_or_else(|| Error::Internal("the solver gave no proof".to_owned()))
}

/// For a solver that has just satisfied `formula`: the values up to that of `highest_variable`.
pub(crate) fn checked_model(
    solver: &mut Solver,
    formula: FormulaView<'_>,
    highest_variable: u32,
) -> Result<Vec<bool>, Error> {
    let mut values = vec![false; highest_variable as usize + 1];
    solver.model(&mut values);
    let holds = |literal: &Lit| values[literal.var().index()] != literal.is_negative();
    if formula.clauses.iter().all(|clause| clause.iter().any(holds)) {
        return Ok(values);
    }
    Err(Error::Internal("the solver's model does not satisfy the formula".to_owned()))
}
