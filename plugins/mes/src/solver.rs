//! Sets solvers up, and reads their models.

use resolint_plugin_api::sdk::Solver;

use crate::problem::Problem;

/// Sets a solver up for many short questions. Their lemmas are long with selectors, so the
/// solver's usual polishing of each lemma costs more than it gains.
pub fn tuned(mut solver: Solver) -> Solver {
    let off = ["chrono", "eagersubsume", "lucky", "profile", "shrink", "stabilize"].map(|option| (option, 0));
    for (option, value) in off.into_iter().chain([("ilb", 2), ("restartint", 50)]) {
        solver.set_option(option, value);
    }
    solver
}

/// Straight after a satisfiable answer: the value of each of the problem's variables.
pub fn model(solver: &mut Solver, problem: &Problem) -> Vec<bool> {
    let mut values = vec![false; problem.variables as usize + 1];
    assert!(solver.model(&mut values), "the solver has no model");
    values
}
