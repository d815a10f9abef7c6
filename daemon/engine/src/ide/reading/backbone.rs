//! The variables that have one value in all models.
//!
//! The literals of a first model are the candidates. Each round asks for a model that makes one of
//! them false, until there is none (Janota, Lynce and Marques-Silva, "Algorithms for computing
//! backbones of propositional formulae").

use resolint_plugin_api::{
    Lit, Var,
    sdk::{Answer, Query},
};

use crate::{settings::control::Control, verify::formula::Formula};

/// The search ends with the first round that needs more.
const CONFLICTS_PER_ROUND: u64 = 5_000;
/// Each round counts as the formula's literals; this makes about a second.
const WORK_LIMIT: usize = 20_000_000;
const ROUND_LIMIT: usize = 500;

/// As much of a formula's backbone as a short search finds.
#[derive(Clone, Debug)]
pub struct Backbone {
    satisfiability: Answer,
    /// Sorted. They are true in all the models seen.
    candidates: Vec<Lit>,
    is_proved: bool,
}

impl Backbone {
    pub(super) const UNSATISFIABLE: Self =
        Self { satisfiability: Answer::Unsatisfiable, candidates: Vec::new(), is_proved: true };

    /// Takes about a second at most.
    pub fn of(formula: &Formula, control: &Control) -> Self {
        let formula = formula.view();
        let mut solver = resolint_host::sat().solver(0);
        formula.clauses.iter().for_each(|clause| solver.add_clause(clause));
        let should_stop = || control.should_stop();
        let query = Query {
            conflict_limit: Some(CONFLICTS_PER_ROUND),
            should_stop: Some(&should_stop),
            ..Query::default()
        };
        let satisfiability = solver.solve(query);
        let (mut answer, mut candidates) = (satisfiability, Vec::new());
        let mut values = vec![false; formula.highest_variable() as usize + 1];
        if solver.model(&mut values) {
            candidates.extend((1..).zip(&values[1..]).map(|(number, &value)| Var::new(number).lit(value)));
        }
        for _ in 0..(WORK_LIMIT / (formula.clauses.items().len() + 1)).min(ROUND_LIMIT) {
            if answer != Answer::Satisfiable || candidates.is_empty() {
                break;
            }
            let constraint: Vec<_> = candidates.iter().map(|&literal| !literal).collect();
            answer = solver.solve(Query { constraint: &constraint, ..query });
            if solver.model(&mut values) {
                candidates.retain(|literal| values[literal.var().index()] != literal.is_negative());
            }
        }
        Self { satisfiability, candidates, is_proved: answer == Answer::Unsatisfiable }
    }

    /// Whether the search has found a model.
    pub fn is_satisfiable(&self) -> bool {
        self.satisfiability == Answer::Satisfiable
    }

    pub(super) fn describe(&self, variable: Var) -> &'static str {
        let found = self.candidates.binary_search_by_key(&variable, |literal| literal.var());
        match (self.satisfiability, found.map(|position| self.candidates[position].is_negative())) {
            (Answer::Unsatisfiable, _) => "No backbone: the formula is unsatisfiable.",
            (Answer::Satisfiable, Err(_)) => "Not in the backbone: some models make it true, and some false.",
            (_, Ok(false)) if self.is_proved => "In the backbone: true in every model.",
            (_, Ok(true)) if self.is_proved => "In the backbone: false in every model.",
            _ => "A short search could not tell whether it is in the backbone.",
        }
    }
}
