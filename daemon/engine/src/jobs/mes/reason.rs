//! Why one clause is redundant, or why it is needed.

use std::sync::Arc;

use resolint_plugin_api::{
    ClauseIndex, Formula as Cnf, FormulaView, Var,
    sdk::{Answer, Query},
};

use crate::{
    engine::Engine,
    jobs::mes::minimize::Subformula,
    report::error::Error,
    settings::control::Control,
    verify::{
        equivalence::add_falsifiers,
        formula::Formula,
        members::{all_clauses, member_of, without},
        own_proofs::cited_inputs,
        solver::{Decision, decide, for_many_calls, tracing_solver},
    },
};

/// The work that may go into making a reason shorter: a small part of a second.
const SHRINKING_WORK: u64 = 5_000_000;
const CONFLICTS_PER_ATTEMPT: u64 = 2000;

/// Why a clause is redundant or needed. In a group formula it is about the clause's whole group.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Reason {
    /// These kept clauses, in order, imply it. A tautology needs none.
    Implied(Vec<ClauseIndex>),
    /// Making these variables true and all others false satisfies every kept clause but it.
    Needed(Vec<u32>),
}

impl Engine {
    /// The reason why a clause of the whole formula is in the subformula, or is not. Either kind is checked: an
    /// implication by the kernel, and an assignment by evaluation.
    pub fn explain(&self, subformula: &Subformula, clause: ClauseIndex) -> Result<Reason, Error> {
        explain_member(&subformula.formula, subformula.removed_clauses(), clause, &self.timed().control)
    }
}

impl Formula {
    /// Refuses a clause that does not exist or is in group 0, before any long work is done.
    pub fn ensure_explainable(&self, clause: ClauseIndex) -> Result<(), Error> {
        let (number, count) = (clause.index() + 1, self.clause_count());
        match self.view().groups.get(clause.index()) {
            _ if number > count => Err(Error::NoSuchClause { number, count }),
            Some(0) => Err(Error::AlwaysKept { number }),
            _ => Ok(()),
        }
    }
}

/// `removed` is in order.
pub(crate) fn explain_member(
    formula: &Formula,
    removed: &[ClauseIndex],
    clause: ClauseIndex,
    control: &Control,
) -> Result<Reason, Error> {
    formula.ensure_explainable(clause)?;
    let numbering = &formula.file.numbering;
    let formula = formula.view();
    let is_own = |other: &ClauseIndex| member_of(formula, *other) == member_of(formula, clause);
    let own: Vec<_> = all_clauses(formula).filter(is_own).collect();
    let (left_out, others): (Vec<_>, Vec<_>) =
        all_clauses(formula).partition(|other| is_own(other) || removed.binary_search(other).is_ok());
    let core = match refute(without(formula, &left_out), formula, &own, control)? {
        Implied::By(positions) => positions.into_iter().map(|position| others[position]).collect(),
        Implied::NotUnder(true_variables) => {
            return Ok(Reason::Needed(
                true_variables.into_iter().map(|variable| numbering.file_variable(variable)).collect(),
            ));
        }
    };
    let shorter = shrink(formula, core, &own, control);
    let clauses = shorter.iter().map(|clause| formula.clauses[clause.index()].iter().copied()).collect();
    // An answer that was found in time is worth checking.
    match refute(Cnf { clauses, groups: Vec::new() }, formula, &own, &control.without_time_limit())? {
        Implied::By(_) => Ok(Reason::Implied(shorter)),
        Implied::NotUnder(_) => Err(Error::Internal("a reason does not imply its clause".to_owned())),
    }
}

enum Implied {
    /// The positions of the premises that the proof cites.
    By(Vec<usize>),
    /// The true variables of a model.
    NotUnder(Vec<Var>),
}

/// Solves the premises together with the negation of `goals`, which are clauses of `formula`.
fn refute(
    mut premises: Cnf,
    formula: FormulaView<'_>,
    goals: &[ClauseIndex],
    control: &Control,
) -> Result<Implied, Error> {
    let count = premises.clauses.len();
    let falsifiers = add_falsifiers(&mut premises, formula, goals);
    premises.clauses.push(falsifiers);
    let mut solver = for_many_calls(tracing_solver(0));
    // An assignment with few true variables is short to show.
    solver.set_option("phase", 0);
    Ok(match decide(solver, &Arc::new(premises), None, 1, control)? {
        Decision::Refuted(proof) => {
            let cited = cited_inputs(&proof);
            Implied::By((0..count).filter(|&position| cited[position]).collect())
        }
        Decision::Model(values) => {
            let is_true = |variable: &Var| values.get(variable.index()) == Some(&true);
            Implied::NotUnder((1..=formula.highest_variable()).map(Var::new).filter(is_true).collect())
        }
        Decision::Open => return Err(Error::Stopped),
    })
}

/// Drops clauses from `core`, one attempt each, while it still implies the goals.
fn shrink(
    formula: FormulaView<'_>,
    core: Vec<ClauseIndex>,
    goals: &[ClauseIndex],
    control: &Control,
) -> Vec<ClauseIndex> {
    let mut negation = Cnf::default();
    let falsifiers = add_falsifiers(&mut negation, formula, goals);
    let first_selector = formula.highest_variable() + falsifiers.len() as u32 + 1;
    negation.clauses.push(falsifiers);
    let mut solver = for_many_calls(resolint_host::sat().solver(0));
    negation.clauses.iter().for_each(|clause| solver.add_clause(clause));
    let selectors = (first_selector..).map(|number| Var::new(number).positive());
    let mut untried: Vec<_> = core.into_iter().zip(selectors).collect();
    for &(clause, selector) in &untried {
        solver.add_clause(&[&formula.clauses[clause.index()], &[!selector]].concat());
    }
    let (mut reason, work_limit) = (Vec::new(), solver.work() + SHRINKING_WORK);
    while solver.work() < work_limit
        && !control.should_stop()
        && let Some((clause, selector)) = untried.pop()
    {
        let assumptions: Vec<_> = untried.iter().map(|&(_, selector)| selector).collect();
        let query = Query {
            assumptions: &assumptions,
            conflict_limit: Some(CONFLICTS_PER_ATTEMPT),
            ..Query::default()
        };
        if solver.solve(query) == Answer::Unsatisfiable {
            untried.retain(|&(_, selector)| solver.failed(selector));
        } else {
            solver.add_clause(&[selector]);
            reason.push(clause);
        }
    }
    reason.extend(untried.into_iter().map(|(clause, _)| clause));
    reason.sort_unstable();
    reason
}
