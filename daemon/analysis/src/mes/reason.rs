//! Why one clause is redundant, or why it is needed.

use resolint_plugin_api::{
    ClauseIndex, Formula, FormulaView, Lit, Var,
    sdk::{Answer, Query},
};

use super::{
    all_clauses,
    equivalence::{add_falsifiers, without},
    for_many_calls, member_of,
};
use crate::{
    Control, Error, FormulaInput, VerifiedProof,
    solve::{checked_model, traced_proof},
};

/// The work that may go into making a reason shorter: a small part of a second.
const SHRINKING_WORK: u64 = 5_000_000;
const CONFLICTS_PER_ATTEMPT: u64 = 2000;

/// In a group formula it is about the clause's whole group.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Reason {
    /// These kept clauses, in order, imply it. A tautology needs none.
    Implied(Vec<ClauseIndex>),
    /// Making these variables true and all others false satisfies every kept clause but it.
    Needed(Vec<Var>),
}

/// The reason for a clause, given the clauses that are `removed`, in order. Either kind is checked:
/// an implication by the kernel, and an assignment by evaluation.
pub fn explain_member(
    formula: &FormulaInput,
    removed: &[ClauseIndex],
    clause: ClauseIndex,
    control: &Control,
) -> Result<Reason, Error> {
    formula.ensure_explainable(clause)?;
    let formula = formula.view();
    let is_own = |other: &ClauseIndex| member_of(formula, *other) == member_of(formula, clause);
    let own: Vec<_> = all_clauses(formula).filter(is_own).collect();
    let (left_out, others): (Vec<_>, Vec<_>) =
        all_clauses(formula).partition(|other| is_own(other) || removed.binary_search(other).is_ok());
    let core = match refute(without(formula, &left_out), formula, &own, control)? {
        Refutation::Core(positions) => positions.into_iter().map(|position| others[position]).collect(),
        Refutation::Model(true_variables) => return Ok(Reason::Needed(true_variables)),
    };
    let shorter = shrink(formula, core, &own, control);
    let clauses = shorter.iter().map(|clause| formula.clauses[clause.index()].iter().copied()).collect();
    // An answer that was found in time is worth checking.
    match refute(Formula { clauses, groups: Vec::new() }, formula, &own, &control.without_time_limit())? {
        Refutation::Core(_) => Ok(Reason::Implied(shorter)),
        Refutation::Model(_) => Err(Error::Internal("a reason does not imply its clause".to_owned())),
    }
}

enum Refutation {
    /// The positions of the premises that the proof cites.
    Core(Vec<usize>),
    /// The true variables.
    Model(Vec<Var>),
}

/// Solves the premises together with the negation of `goals`, which are clauses of `formula`.
fn refute(
    mut premises: Formula,
    formula: FormulaView<'_>,
    goals: &[ClauseIndex],
    control: &Control,
) -> Result<Refutation, Error> {
    let count = premises.clauses.len();
    let falsifiers = add_falsifiers(&mut premises, formula, goals);
    premises.clauses.push(falsifiers);
    let mut solver = for_many_calls(resolint_host::sat().tracing_solver(0));
    // An assignment with few true variables is short to show.
    solver.set_option("phase", 0);
    premises.clauses.iter().for_each(|clause| solver.add_clause(clause));
    let answer = solver.solve(Query { should_stop: Some(&|| control.should_stop()), ..Query::default() });
    if answer == Answer::Unknown {
        return Err(Error::Stopped);
    }
    if answer == Answer::Unsatisfiable {
        let proof = VerifiedProof::new(premises.view(), traced_proof(&mut solver)?.to_proof(), 1)?;
        let last_uses = proof.derivation(premises.view()).last_uses();
        return Ok(Refutation::Core((0..count).filter(|&position| last_uses[position].is_some()).collect()));
    }
    let highest_variable = premises.view().highest_variable().max(formula.highest_variable());
    let values = checked_model(&mut solver, premises.view(), highest_variable)?;
    let variables = (1..=formula.highest_variable()).map(Var::new);
    Ok(Refutation::Model(variables.filter(|variable| values[variable.index()]).collect()))
}

/// Drops clauses from `core`, one attempt each, while it still implies the goals.
fn shrink(
    formula: FormulaView<'_>,
    core: Vec<ClauseIndex>,
    goals: &[ClauseIndex],
    control: &Control,
) -> Vec<ClauseIndex> {
    let mut negation = Formula::default();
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

impl FormulaInput {
    /// Refuses a clause that does not exist or is in group 0, before any long work is done.
    pub fn ensure_explainable(&self, clause: ClauseIndex) -> Result<(), Error> {
        let (number, count) = (clause.index() + 1, self.view().clauses.len());
        if number > count {
            return Err(Error::Refused(format!("there is no clause {number}: the formula has {count}")));
        }
        if self.view().groups.get(clause.index()) == Some(&0) {
            return Err(Error::Refused(format!("clause {number} is in group 0, which is always kept")));
        }
        Ok(())
    }

    /// The name that a comment `c 12 NAME` gives the variable, or else its number in the file.
    pub fn variable_name(&self, variable: Var) -> String {
        let number = self.file.numbering.file_variable(variable);
        self.file.names.get(&number).cloned().unwrap_or_else(|| number.to_string())
    }

    /// The clause with its variables' names, as in `-USB | PCI`; a long one is cut short.
    pub fn clause_in_words(&self, clause: ClauseIndex) -> String {
        let word = |literal: &Lit| {
            format!("{}{}", if literal.is_negative() { "-" } else { "" }, self.variable_name(literal.var()))
        };
        match &self.file.formula.clauses[clause.index()] {
            [] => "the empty clause".to_owned(),
            literals => crate::text::abridged(literals.iter().map(word), " | "),
        }
    }
}
