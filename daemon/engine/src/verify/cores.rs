//! Minimal sets of clauses that imply something, or that clash.

use std::sync::Arc;

use resolint_plugin_api::{
    ClauseIndex, Formula as Cnf, FormulaView, Var,
    sdk::{Answer, Query},
};

use crate::{
    report::error::Error,
    settings::control::Control,
    verify::{
        own_proofs::cited_inputs,
        solver::{Decision, decide, for_many_calls, tracing_solver},
    },
};

/// The work for making a core minimal while someone waits for something else: a small part of a second.
pub(crate) const BRIEF_SHRINKING: u64 = 5_000_000;
const CONFLICTS_PER_ATTEMPT: u64 = 2000;

/// Clauses of a formula from which the kernel has seen something follow.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Core {
    /// In order.
    pub clauses: Vec<ClauseIndex>,
    /// It does not follow from any fewer of them. False if the search for those was cut short.
    pub is_minimal: bool,
}

/// Whether some clauses of `formula` can be true together with those of `background`.
pub(crate) struct Question<'a> {
    pub formula: FormulaView<'a>,
    /// Mostly the negation of what is to follow. It may have further variables.
    pub background: Cnf,
}

pub(crate) enum Finding {
    /// The clauses that the proof cites.
    Refuted(Vec<ClauseIndex>),
    /// The formula's variables that a model makes true.
    Model(Vec<Var>),
}

impl Question<'_> {
    /// Either answer is checked.
    pub fn decide(&self, premises: &[ClauseIndex], control: &Control) -> Result<Finding, Error> {
        let own = premises.iter().map(|clause| self.formula.clauses.row(clause.index()));
        let clauses =
            own.chain(self.background.clauses.iter()).map(|clause| clause.iter().copied()).collect();
        let mut solver = for_many_calls(tracing_solver(0));
        // An assignment with few true variables is short to show.
        solver.set_option("phase", 0);
        Ok(match decide(solver, &Arc::new(Cnf { clauses, groups: Vec::new() }), None, 1, control)? {
            Decision::Refuted(proof) => {
                let cited = premises.iter().zip(cited_inputs(&proof));
                Finding::Refuted(cited.filter_map(|(&clause, is_cited)| is_cited.then_some(clause)).collect())
            }
            Decision::Model(values) => {
                let is_true = |variable: &Var| values.get(variable.index()) == Some(&true);
                Finding::Model((1..=self.formula.highest_variable()).map(Var::new).filter(is_true).collect())
            }
            Decision::Open => return Err(Error::Stopped),
        })
    }

    /// Drops clauses from `refuted`, one attempt each, within about this much work.
    pub fn minimal_core(
        &self,
        refuted: Vec<ClauseIndex>,
        work: u64,
        control: &Control,
    ) -> Result<Core, Error> {
        let mut solver = for_many_calls(resolint_host::sat().solver(0));
        self.background.clauses.iter().for_each(|clause| solver.add_clause(clause));
        let first_selector =
            self.formula.highest_variable().max(self.background.view().highest_variable()) + 1;
        let selectors = (first_selector..).map(|number| Var::new(number).positive());
        let (given, mut untried) = (refuted.len(), Vec::from_iter(refuted.into_iter().zip(selectors)));
        for &(clause, selector) in &untried {
            solver.add_clause(&[&self.formula.clauses[clause.index()], &[!selector]].concat());
        }
        let (mut core, work_limit) =
            (Core { clauses: Vec::new(), is_minimal: true }, solver.work().saturating_add(work));
        while solver.work() < work_limit
            && !control.should_stop()
            && let Some((clause, selector)) = untried.pop()
        {
            let answer = solver.solve(Query {
                assumptions: &Vec::from_iter(untried.iter().map(|&(_, selector)| selector)),
                conflict_limit: (work < u64::MAX).then_some(CONFLICTS_PER_ATTEMPT),
                should_stop: Some(&|| control.should_stop()),
                ..Query::default()
            });
            if answer == Answer::Unsatisfiable {
                untried.retain(|&(_, selector)| solver.failed(selector));
            } else {
                solver.add_clause(&[selector]);
                core.clauses.push(clause);
                core.is_minimal &= answer == Answer::Satisfiable;
            }
        }
        core.is_minimal &= untried.is_empty();
        core.clauses.extend(untried.into_iter().map(|(clause, _)| clause));
        core.clauses.sort_unstable();
        // An answer that was found in time is worth checking.
        if core.clauses.len() < given
            && matches!(self.decide(&core.clauses, &control.until_cancelled())?, Finding::Model(_))
        {
            return Err(Error::Internal("a core has a model".to_owned()));
        }
        Ok(core)
    }
}
