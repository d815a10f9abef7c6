//! Solves a formula, to get a first proof of it.

use resolint_plugin_api::{
    FormulaView, Lit, Var,
    sdk::{Answer, Query},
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
            let proof = solver
                .proof()
                .ok_or_else(|| Error::Internal("the solver gave no proof".to_owned()))?
                .to_proof();
            drop(solver);
            Ok(Solution::Unsatisfiable(VerifiedProof::new(formula, proof, settings.threads())?))
        }
        Answer::Satisfiable => {
            let mut values = vec![false; formula.highest_variable() as usize + 1];
            solver.model(&mut values);
            let holds = |literal: &Lit| values[literal.var().index()] != literal.is_negative();
            if !formula.clauses.iter().all(|clause| clause.iter().any(holds)) {
                return Err(Error::Internal("the solver's model does not satisfy the formula".to_owned()));
            }
            let literals =
                values.iter().enumerate().skip(1).map(|(number, &value)| Var::new(number as u32).lit(value));
            Ok(Solution::Satisfiable(literals.collect()))
        }
    }
}
