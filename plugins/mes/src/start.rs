//! The first question of every algorithm: has the formula a model?

use resolint_plugin_api::sdk::{Answer, Query, Sat};

use crate::{oracle, search::Search, witness::Assignment};

pub struct Start<'a> {
    /// A model of the kept clauses, or any assignment if they have none.
    pub assignment: Assignment<'a>,
    /// What the answer cost.
    pub work: u64,
}

/// Notes in the search whether the formula is unsatisfiable. `None` if the run has to end first.
pub fn start<'a>(search: &mut Search<'a>, sat: Sat) -> Option<Start<'a>> {
    if search.budget.is_exhausted() {
        return None;
    }
    let problem = search.problem;
    let mut solver = sat.solver(search.parameters.seed);
    search.verdicts.kept_clauses(problem).for_each(|clause| solver.add_clause(problem.literals(clause)));
    let loading = solver.work();
    search.budget.charge(loading);
    let values = match search.budget.solve(&mut solver, Query::default(), u64::MAX) {
        Answer::Satisfiable => oracle::model(&mut solver, problem),
        Answer::Unsatisfiable => {
            search.unsatisfiable = true;
            vec![false; problem.variables as usize + 1]
        }
        Answer::Unknown => return None,
    };
    Some(Start {
        assignment: Assignment::new(problem, &search.verdicts, values),
        work: solver.work() - loading,
    })
}
