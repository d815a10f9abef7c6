//! A solver over the kept clauses in which some members can be switched off.
//!
//! Each member of a *window* gets a selector literal, and the other kept clauses are plain. An
//! oracle must not outlive the removal of a plain clause: what the solver learned from that clause
//! may in truth rest on the member under test.

use resolint_plugin_api::{
    ClauseIndex, Lit, Var,
    sdk::{Answer, Query, Sat, Solver},
};
use rustc_hash::FxHashMap;

use crate::{
    problem::{Member, Problem},
    search::Budget,
    solver::{model, tuned},
    verdicts::Verdicts,
};

pub struct Oracle<'a> {
    problem: &'a Problem,
    solver: Solver,
    /// The members of the window that are still undecided, each with its selector.
    open: Vec<(Member, Lit)>,
    /// Literals that make a clause false.
    falsifiers: FxHashMap<ClauseIndex, Lit>,
    variables: u32,
    /// The question last posed. It starts with the selectors of the members in `given`.
    assumptions: Vec<Lit>,
    given: Vec<Member>,
    constraint: Vec<Lit>,
}

impl<'a> Oracle<'a> {
    pub fn new(sat: Sat, seed: u64, problem: &'a Problem, verdicts: &Verdicts, window: &[Member]) -> Self {
        let mut oracle = Self {
            problem,
            solver: tuned(sat.solver(seed)),
            open: Vec::new(),
            falsifiers: FxHashMap::default(),
            variables: problem.variables,
            assumptions: Vec::new(),
            given: Vec::new(),
            constraint: Vec::new(),
        };
        let mut is_open = vec![false; problem.members().len()];
        for &member in window.iter().filter(|&&member| verdicts.is_undecided(member)) {
            is_open[member.index()] = true;
            let selector = oracle.fresh_literal();
            oracle.open.push((member, selector));
            for &clause in problem.clauses_of(member) {
                oracle.solver.add_clause(&[problem.literals(clause), &[!selector]].concat());
            }
        }
        for clause in verdicts.kept_clauses(problem).filter(|&clause| !is_open[problem.owner(clause).index()])
        {
            oracle.solver.add_clause(problem.literals(clause));
        }
        oracle
    }

    fn fresh_literal(&mut self) -> Lit {
        self.variables += 1;
        let literal = Var::new(self.variables).positive();
        self.solver.set_frozen(literal, true);
        literal
    }

    /// Switches the members that are decided on or off for good.
    pub fn settle(&mut self, verdicts: &Verdicts) {
        for (member, selector) in self.open.extract_if(.., |(member, _)| !verdicts.is_undecided(*member)) {
            self.solver.add_clause(&[if verdicts.is_kept(member) { selector } else { !selector }]);
        }
    }

    fn pose(&mut self, is_given: impl Fn(Member) -> bool) {
        (self.given, self.assumptions) =
            self.open.iter().copied().filter(|&(member, _)| is_given(member)).unzip();
        self.constraint.clear();
    }

    /// Poses the question whether one of `targets`, of which there is at least one, can be false
    /// while the plain clauses and the given members of the window are true.
    pub fn pose_falsifying(&mut self, targets: &[Member], is_given: impl Fn(Member) -> bool) {
        self.pose(is_given);
        let problem = self.problem;
        let clauses: Vec<_> =
            targets.iter().flat_map(|&member| problem.clauses_of(member)).copied().collect();
        if let [clause] = clauses[..] {
            self.assumptions.extend(problem.literals(clause).iter().map(|&literal| !literal));
        } else {
            self.constraint = clauses.into_iter().map(|clause| self.falsifier(clause)).collect();
        }
    }

    /// Negation as by Plaisted and Greenbaum: only the needed direction is encoded.
    fn falsifier(&mut self, clause: ClauseIndex) -> Lit {
        if let Some(&falsifier) = self.falsifiers.get(&clause) {
            return falsifier;
        }
        let falsifier = self.fresh_literal();
        for &literal in self.problem.literals(clause) {
            self.solver.add_clause(&[!falsifier, !literal]);
        }
        self.falsifiers.insert(clause, falsifier);
        falsifier
    }

    /// Answers the question posed, unless the run has to end first.
    pub fn solve(&mut self, budget: &mut Budget<'_>) -> Answer {
        budget.charge(self.assumptions.len() as u64);
        let query =
            Query { assumptions: &self.assumptions, constraint: &self.constraint, ..Query::default() };
        budget.solve(&mut self.solver, query, u64::MAX)
    }

    pub fn work(&mut self) -> u64 {
        self.solver.work()
    }

    /// Straight after a satisfiable answer.
    pub fn model(&mut self) -> Vec<bool> {
        model(&mut self.solver, self.problem)
    }

    /// Straight after an unsatisfiable answer: the given members that it rests on, and the others.
    pub fn split_by_core(&mut self) -> (Vec<Member>, Vec<Member>) {
        let (mut core, mut unused) = (Vec::new(), Vec::new());
        for (&member, &selector) in self.given.iter().zip(&self.assumptions) {
            if self.solver.failed(selector) { core.push(member) } else { unused.push(member) }
        }
        (core, unused)
    }
}
