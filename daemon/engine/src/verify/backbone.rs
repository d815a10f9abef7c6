//! The variables that have one value in all models.
//!
//! The literals of a first model are the candidates. Each round asks for a model that makes one of them false, until
//! there is none (Janota, Lynce and Marques-Silva, "Algorithms for computing backbones of propositional formulae"). Most
//! such models lie a few flips from the last, so a short walk for each candidate spares the solver nearly all rounds. The
//! kernel then checks one refutation of the negation of all that are left.

use std::sync::Arc;

use fastrand::Rng;
use resolint_formats::Numbering;
use resolint_plugin_api::{
    Formula as Cnf, Lit, Var,
    sdk::{Answer, Query},
};

use crate::{
    report::error::Error,
    settings::control::Control,
    verify::{
        evaluation::{Evaluation, Witnesses},
        formula::Formula,
        members::{all_clauses, without},
        own_proofs::verify,
        solver::{for_many_calls, traced_proof, tracing_solver},
        walk::walk,
    },
};

/// About a second.
pub(crate) const SHORT_SEARCH: u64 = 60_000_000;
const VISITS_PER_WALK: u64 = 3_000;
/// The work is counted after this many conflicts at the latest.
const CONFLICTS_PER_CALL: u64 = 5_000;

/// The literals that are true in every model of a formula: the core and dead features of a feature model.
#[derive(Clone, Debug)]
pub struct Backbone {
    is_satisfiable: Option<bool>,
    /// Both are in order of their variables.
    pub(crate) forced: Vec<Lit>,
    /// True in all the models seen, and not proved.
    undecided: Vec<Lit>,
    numbering: Numbering,
}

impl Backbone {
    /// As much as a search of about a second finds.
    pub fn of(formula: &Formula, control: &Control) -> Self {
        Self::search(formula, SHORT_SEARCH, control).unwrap_or_else(|_| Self::without_model(None))
    }

    pub(crate) fn without_model(is_satisfiable: Option<bool>) -> Self {
        Self { is_satisfiable, forced: Vec::new(), undecided: Vec::new(), numbering: Numbering::default() }
    }

    pub(crate) fn search(formula: &Formula, work_limit: u64, control: &Control) -> Result<Self, Error> {
        let (view, should_stop) = (formula.view(), || control.should_stop());
        let mut solver = for_many_calls(tracing_solver(0));
        view.clauses.iter().for_each(|clause| solver.add_clause(clause));
        let mut values = vec![false; view.highest_variable() as usize + 1];
        let clauses = Witnesses::new(view, all_clauses(view).collect());
        let (mut evaluation, mut candidates) = (clauses.evaluation(), None::<Vec<Lit>>);
        let (mut conflicts, mut random, mut walks_pay) = (CONFLICTS_PER_CALL, Rng::with_seed(0), true);
        let is_complete = loop {
            if candidates.as_ref().is_some_and(Vec::is_empty) {
                break true;
            } else if solver.work() + evaluation.visits / 4 > work_limit || should_stop() {
                break false;
            }
            let constraint: Vec<_> = candidates.iter().flatten().map(|&literal| !literal).collect();
            // A model far from the last one rules out many candidates at once.
            constraint.iter().for_each(|&literal| solver.set_phase(literal));
            let conflict_limit = Some(conflicts);
            match solver.solve(Query {
                constraint: &constraint,
                conflict_limit,
                should_stop: Some(&should_stop),
                ..Query::default()
            }) {
                Answer::Unsatisfiable => break true,
                Answer::Unknown if work_limit == u64::MAX => conflicts *= 2,
                Answer::Unknown => {}
                Answer::Satisfiable => {
                    solver.model(&mut values);
                    evaluation.move_to(&values);
                    if !evaluation.falsified.is_empty() {
                        return Err(Error::Internal(
                            "the solver's model does not satisfy the formula".to_owned(),
                        ));
                    }
                    let all = || {
                        (1..).zip(&values[1..]).map(|(number, &value)| Var::new(number).lit(value)).collect()
                    };
                    let candidates = candidates.get_or_insert_with(all);
                    candidates.retain(|&literal| evaluation.holds(literal));
                    if walks_pay {
                        let before = candidates.len();
                        let is_open = |literal| !should_stop() && solver.fixed(literal).is_none();
                        rule_out_nearby(candidates, &mut evaluation, is_open, &mut random);
                        walks_pay = candidates.len() < before - before / 8;
                    }
                }
            }
        };
        let is_satisfiable = if candidates.is_some() { Some(true) } else { is_complete.then_some(false) };
        let (forced, undecided): (Vec<_>, Vec<_>) = candidates
            .into_iter()
            .flatten()
            .partition(|&literal| is_complete || solver.fixed(literal) == Some(true));
        if !forced.is_empty() || is_satisfiable == Some(false) {
            let (mut negated, negation): (Cnf, Vec<_>) =
                (without(view, &[]), forced.iter().map(|&literal| !literal).collect());
            if !negation.is_empty() {
                solver.add_clause(&negation);
                negated.clauses.push_slice(&negation);
            }
            let cancellable = control.until_cancelled();
            if solver.solve(Query { should_stop: Some(&|| cancellable.should_stop()), ..Query::default() })
                == Answer::Unknown
            {
                return Err(Error::Stopped);
            }
            verify(&Arc::new(negated), traced_proof(&mut solver)?.to_proof(), 1)?;
        }
        Ok(Self { is_satisfiable, forced, undecided, numbering: formula.file.numbering.clone() })
    }

    /// `None` if the search ended before it found out. Only a formula with a model has literals here.
    pub fn is_satisfiable(&self) -> Option<bool> {
        self.is_satisfiable
    }

    /// The literals that the kernel has seen to be implied, numbered as in DIMACS and in order of their variables.
    pub fn literals(&self) -> Vec<i64> {
        self.in_file(&self.forced)
    }

    /// The literals that may be forced too. There are none unless the search was cut short.
    pub fn undecided(&self) -> Vec<i64> {
        self.in_file(&self.undecided)
    }

    /// Every variable is decided.
    pub fn is_complete(&self) -> bool {
        self.is_satisfiable.is_some() && self.undecided.is_empty()
    }

    fn in_file(&self, literals: &[Lit]) -> Vec<i64> {
        let mut numbers: Vec<_> =
            literals.iter().map(|&literal| self.numbering.file_literal(literal)).collect();
        numbers.sort_unstable_by_key(|literal| literal.abs());
        numbers
    }

    pub(crate) fn describe(&self, variable: Var) -> &'static str {
        let find = |literals: &[Lit]| {
            let position = literals.binary_search_by_key(&variable, |literal| literal.var());
            position.ok().map(|position| literals[position].is_negative())
        };
        match (self.is_satisfiable, find(&self.forced), find(&self.undecided)) {
            (Some(false), ..) => "No backbone: the formula is unsatisfiable.",
            (_, Some(false), _) => "In the backbone: true in every model.",
            (_, Some(true), _) => "In the backbone: false in every model.",
            (Some(true), _, None) => "Not in the backbone: some models make it true, and some false.",
            _ => "A short search could not tell whether it is in the backbone.",
        }
    }
}

/// Drops the candidates that are false in some model which a short walk reaches. `evaluation` is at a model, and stays at one.
fn rule_out_nearby(
    candidates: &mut Vec<Lit>,
    evaluation: &mut Evaluation<'_>,
    mut is_open: impl FnMut(Lit) -> bool,
    random: &mut Rng,
) {
    let mut is_ruled_out = vec![false; evaluation.values().len()];
    let first = evaluation.values().to_vec();
    for &literal in candidates.iter() {
        if !is_ruled_out[literal.var().index()] && is_open(literal) {
            for variable in
                walk(evaluation, &[literal], |_| false, VISITS_PER_WALK, random).into_iter().flatten()
            {
                is_ruled_out[variable.index()] |=
                    evaluation.values()[variable.index()] != first[variable.index()];
            }
        }
    }
    candidates.retain(|literal| !is_ruled_out[literal.var().index()]);
}
