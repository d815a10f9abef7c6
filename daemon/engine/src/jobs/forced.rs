//! Which variables a formula forces and why, and why it has no model at all.

use resolint_plugin_api::{Formula as Cnf, Lit};

use crate::{
    engine::Engine,
    report::error::Error,
    settings::control::Event,
    verify::{
        backbone::Backbone,
        cores::{Core, Finding, Question},
        formula::Formula,
        members::all_clauses,
    },
};

impl Engine {
    /// The literals that are true in every model. Stopping keeps those that are proved by then.
    pub fn backbone(&self, formula: &Formula) -> Result<Backbone, Error> {
        formula.ensure_no_errors()?;
        self.control.notify(Event::Stage("finding forced variables"));
        Backbone::search(formula, u64::MAX, &self.timed().control)
    }

    /// A minimal set of clauses that implies a literal, numbered as in DIMACS. `None` if some model makes it false.
    pub fn why_forced(&self, formula: &Formula, literal: i64) -> Result<Option<Core>, Error> {
        let literal = formula
            .file
            .numbering
            .literal(literal)
            .filter(|_| literal.unsigned_abs() <= formula.variables().into());
        self.core_against(formula, literal.map(|literal| !literal))
    }

    /// A minimal set of clauses that cannot all be true. `None` if the formula has a model.
    pub fn why_unsatisfiable(&self, formula: &Formula) -> Result<Option<Core>, Error> {
        self.core_against(formula, None)
    }

    fn core_against(&self, formula: &Formula, assumed: Option<Lit>) -> Result<Option<Core>, Error> {
        formula.ensure_no_errors()?;
        self.control.notify(Event::Stage("finding a minimal set of clauses"));
        let background =
            Cnf { clauses: assumed.into_iter().map(|literal| [literal]).collect(), groups: Vec::new() };
        let (question, control) = (Question { formula: formula.view(), background }, &self.timed().control);
        match question.decide(&Vec::from_iter(all_clauses(formula.view())), control)? {
            Finding::Refuted(cited) => question.minimal_core(cited, u64::MAX, control).map(Some),
            Finding::Model(_) => Ok(None),
        }
    }
}
