//! The first question of every algorithm: has the formula a model?

use resolint_plugin_api::sdk::{Answer, Query, Sat};

use crate::{
    search::Search,
    solver,
    witness::{Assignment, LocalSearch},
};

pub struct Start<'a> {
    /// A model of the kept clauses, or any assignment if they have none.
    pub assignment: Assignment<'a>,
    /// What the solver's answer cost.
    pub work: u64,
}

/// Notes in the search whether the formula is unsatisfiable. `None` if the run has to end first.
pub fn start<'a>(search: &mut Search<'a>, sat: Sat) -> Option<Start<'a>> {
    if search.budget.is_exhausted() {
        return None;
    }
    let problem = search.problem;
    let mut assignment =
        Assignment::new(problem, &search.verdicts, vec![false; problem.variables as usize + 1]);
    // A short walk costs about as much as loading a solver, and often makes that needless.
    let found = LocalSearch::new(problem.variables, search.parameters.seed)
        .find_model(&mut assignment, problem.size());
    search.budget.charge(assignment.take_work());
    if found {
        return Some(Start { assignment, work: 0 });
    }
    let mut solver = sat.solver(search.parameters.seed);
    solver.set_option("profile", 0);
    search.verdicts.kept_clauses(problem).for_each(|clause| solver.add_clause(problem.literals(clause)));
    let loading = solver.work();
    search.budget.charge(loading);
    match search.budget.solve(&mut solver, Query::default(), u64::MAX) {
        Answer::Satisfiable => assignment.move_to(&solver::model(&mut solver, problem)),
        Answer::Unsatisfiable => search.unsatisfiable = true,
        Answer::Unknown => return None,
    }
    Some(Start { assignment, work: solver.work() - loading })
}
