//! Solves a formula, to get a first proof of it.

use resolint_plugin_api::{Var, sdk::Parameters};

use crate::{
    engine::Engine,
    report::error::Error,
    settings::control::Event,
    verify::{
        formula::Formula,
        refutation::{ProofContext, Refutation},
        solver::{Decision, decide, tracing_solver},
    },
};

/// The answer to a search that may find the formula satisfiable.
#[derive(Clone, Debug)]
pub enum Solution<Refuted = Refutation> {
    /// With a proof of that.
    Unsatisfiable(Refuted),
    /// With a literal for each variable, in their order and numbered as in DIMACS.
    Satisfiable(Vec<i64>),
}

impl Engine {
    /// Runs the SAT solver. Its proof or its model is checked.
    pub fn solve(&self, formula: &Formula) -> Result<Solution, Error> {
        formula.ensure_no_errors()?;
        self.control.notify(Event::Stage("solving"));
        let Parameters { seed, threads, .. } = self.settings.parameters();
        Ok(match decide(tracing_solver(seed), &formula.file.formula, None, threads, &self.timed().control)? {
            Decision::Refuted(proof) => Solution::Unsatisfiable(ProofContext::of(formula).with_proof(proof)),
            Decision::Model(values) => Solution::Satisfiable(model_in_file(&values, formula)),
            Decision::Open => return Err(Error::Stopped),
        })
    }
}

/// `values` is indexed by the variables' internal numbers.
pub(super) fn model_in_file(values: &[bool], formula: &Formula) -> Vec<i64> {
    let literals = (1..).zip(&values[1..]).map(|(number, &value)| Var::new(number).lit(value));
    let mut model: Vec<_> = literals.map(|literal| formula.file.numbering.file_literal(literal)).collect();
    model.sort_unstable_by_key(|literal| literal.abs());
    model
}
