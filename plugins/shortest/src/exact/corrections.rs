//! Correction sets: the input clauses that some assignment falsifies. Every unsatisfiable subset has
//! a clause of each. They are always read off an assignment, so no bound rests on a solver's word.

use resolint_plugin_api::{
    ClauseIndex, Lit, Var,
    sdk::{Answer, Query, Sat, Solver, rewriting::Context},
};

use crate::inputs::Inputs;

/// Up to this many variables, trying all assignments is quicker than asking a solver.
const DIRECT_VARIABLES: usize = 10;
/// After this many conflicts, a question counts as answered with "unsatisfiable", which only
/// leaves more subsets to search.
const CONFLICT_LIMIT: u64 = 500;
/// How often the solver is asked to shrink one correction set.
const MOST_SHRINKS: usize = 40;

/// All minimal correction sets, the smallest first, if the formula is small enough.
pub fn all_correction_sets(inputs: &Inputs, context: &mut Context<'_>) -> Option<Vec<Vec<ClauseIndex>>> {
    let useful = Some(&inputs.useful).filter(|useful| useful.len() <= u128::BITS as usize)?;
    let variables = Some(inputs.variables_of(useful)).filter(|it| it.len() <= DIRECT_VARIABLES)?;
    let mut values = vec![false; inputs.variables as usize + 1];
    let mut falsified_by = |assignment: usize| {
        for (bit, variable) in variables.iter().enumerate() {
            values[variable.index()] = assignment >> bit & 1 == 1;
        }
        let bits = useful.iter().rev().map(|&clause| is_falsified(inputs.clause(clause), &values));
        bits.fold(0, |set: u128, bit| set << 1 | u128::from(bit))
    };
    let mut sets: Vec<_> = (0..1 << variables.len()).map(&mut falsified_by).collect();
    context.spend(sets.len() * useful.len());
    sets.sort_by_key(|set| set.count_ones());
    let mut minimal: Vec<u128> = Vec::new();
    for set in sets {
        if minimal.iter().all(|smaller| smaller & !set != 0) {
            minimal.push(set);
        }
    }
    let members =
        |set: u128| (0..useful.len()).filter(|bit| set >> bit & 1 == 1).map(|bit| useful[bit]).collect();
    Some(minimal.into_iter().map(members).collect())
}

fn is_falsified(clause: &[Lit], values: &[bool]) -> bool {
    clause.iter().all(|literal| values[literal.var().index()] == literal.is_negative())
}

/// Finds correction sets one at a time.
pub struct Corrector<'a> {
    inputs: &'a Inputs,
    solver: Solver,
    values: Vec<bool>,
}

impl<'a> Corrector<'a> {
    pub fn new(inputs: &'a Inputs, sat: Sat) -> Self {
        let mut corrector =
            Self { inputs, solver: sat.solver(0), values: vec![false; inputs.variables as usize + 1] };
        for &clause in &inputs.useful {
            let switch = corrector.switch(clause);
            corrector.solver.add_clause(&[inputs.clause(clause), &[!switch]].concat());
            corrector.solver.set_frozen(switch, true);
            corrector.solver.set_phase(!switch);
        }
        corrector
    }

    /// The literal that makes the solver respect a clause.
    fn switch(&self, clause: ClauseIndex) -> Lit {
        Var::new(self.inputs.variables + 1 + clause.index() as u32).positive()
    }

    /// A small correction set without any of `chosen`, unless those seem to be unsatisfiable.
    pub fn avoiding(
        &mut self,
        chosen: &[ClauseIndex],
        context: &mut Context<'_>,
    ) -> Option<Vec<ClauseIndex>> {
        let (_, mut falsified) = self.split(chosen, &[], context)?;
        let mut satisfied = self.inputs.useful.clone();
        satisfied.retain(|clause| falsified.binary_search(clause).is_err());
        for _ in 0..MOST_SHRINKS {
            if falsified.len() <= 1 || context.is_exhausted() {
                break;
            }
            let Some(better) = self.split(&satisfied, &falsified, context) else { break };
            (satisfied, falsified) = better;
        }
        Some(falsified)
    }

    /// The clauses that a model of `all` and of one of `any` satisfies, and those it falsifies.
    fn split(
        &mut self,
        all: &[ClauseIndex],
        any: &[ClauseIndex],
        context: &mut Context<'_>,
    ) -> Option<(Vec<ClauseIndex>, Vec<ClauseIndex>)> {
        let switches =
            |clauses: &[ClauseIndex]| clauses.iter().map(|&clause| self.switch(clause)).collect::<Vec<_>>();
        let (assumptions, constraint) = (&switches(all), &switches(any));
        let before = self.solver.work();
        let should_stop = || context.should_stop();
        let query = Query {
            assumptions,
            constraint,
            conflict_limit: Some(CONFLICT_LIMIT),
            should_stop: Some(&should_stop),
        };
        let has_model =
            self.solver.solve(query) == Answer::Satisfiable && self.solver.model(&mut self.values);
        context.spend(500 + 16 * self.inputs.useful.len() + 2 * (self.solver.work() - before) as usize);
        let is_satisfied = |&clause: &ClauseIndex| !is_falsified(self.inputs.clause(clause), &self.values);
        has_model.then(|| self.inputs.useful.iter().copied().partition(is_satisfied))
    }
}
