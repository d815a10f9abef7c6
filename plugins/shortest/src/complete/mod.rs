//! Ways to make a whole proof from the start of one.

mod dpll;
mod orders;
mod prefixes;
mod solver;
mod strategies;

pub use prefixes::Prefixes;
use resolint_plugin_api::{ClauseIndex, Hint, Lit, Origin, Proof};
pub use solver::{Solved, solve};
pub use strategies::{Strategies, complete_by_dpll, regrow};

use crate::inputs::Inputs;

/// Some lemmas, and the clauses that a completion may use.
#[derive(Clone)]
pub struct Start {
    pub lemmas: Proof,
    /// Input clauses and lemmas.
    pub clauses: Vec<ClauseIndex>,
}

impl Start {
    pub fn new(clauses: Vec<ClauseIndex>) -> Self {
        Self { lemmas: Proof::default(), clauses }
    }

    /// Adds the resolvent of two clauses that clash on exactly one variable.
    pub fn resolve(&mut self, inputs: &Inputs, premises: [ClauseIndex; 2]) {
        let derivation = inputs.with(&self.lemmas);
        let [first, second] = premises.map(|premise| derivation.clause(premise));
        let resolvent = resolvent(first, second).expect("the premises clash once");
        self.clauses.push(derivation.lemma_of(self.lemmas.len()));
        self.lemmas.push(&resolvent, &premises.map(Hint::new), Origin::NONE);
    }
}

/// Sorted; `None` unless the clauses clash on exactly one variable.
fn resolvent(first: &[Lit], second: &[Lit]) -> Option<Vec<Lit>> {
    let mut literals = [first, second].concat();
    literals.sort_unstable();
    literals.dedup();
    let mut clashes = (1..literals.len()).filter(|&position| literals[position - 1] == !literals[position]);
    let pivot = clashes.next().filter(|_| clashes.next().is_none())?;
    literals.drain(pivot - 1..=pivot);
    Some(literals)
}
