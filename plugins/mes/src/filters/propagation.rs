//! Members that unit propagation shows to be implied.
//!
//! A clause is implied if making its literals false propagates to a conflict in the other kept
//! clauses (Fourdrinoy et al., "Eliminating Redundant Clauses in SAT Instances"). Long clauses are
//! tried first, so the short ones, which propagate best, stay. The formula's own units are
//! propagated once; the members that they rest on are left for the solver to decide.

use std::cmp::Reverse;

use resolint_common::Cursors;
use resolint_plugin_api::{ClauseIndex, Lit};

use crate::{
    problem::{Member, Problem},
    search::Search,
};

/// One test gives up after this much work, so that a long chain does not use up the allowance.
const WORK_PER_TEST: u64 = 20_000;

pub fn remove_implied(search: &mut Search<'_>) {
    let problem = search.problem;
    let allowance = super::allowance(search);
    let clauses: Vec<_> = search.verdicts.kept_clauses(problem).collect();
    let mut propagator = Propagator::new(problem, &clauses);
    let conflict = propagator.propagate_units(&clauses);
    let pinned = propagator.members_behind(conflict);
    let mut candidates: Vec<_> =
        search.verdicts.undecided().filter(|member| !pinned[member.index()]).collect();
    if conflict.is_some() {
        search.unsatisfiable = true;
        candidates.into_iter().for_each(|member| search.verdicts.remove(member));
        return;
    }
    propagator.unwatch_satisfied();
    candidates.sort_by_cached_key(|&member| Reverse((problem.length(member), member)));
    for member in candidates {
        if !search.budget.charge(std::mem::take(&mut propagator.work)) || search.budget.spent() > allowance {
            return;
        }
        if propagator.remove_if_implied(member) {
            search.verdicts.remove(member);
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Active,
    Tested,
    Removed,
}

#[derive(Clone, Copy)]
struct Watch {
    /// While this literal is true, the clause need not be read.
    blocker: Lit,
    clause: ClauseIndex,
    /// The blocker is the clause's only other literal.
    is_binary: bool,
}

struct Propagator<'a> {
    problem: &'a Problem,
    status: Vec<Status>,
    /// The two watched literals of each clause.
    watched: Vec<[Lit; 2]>,
    watches: Vec<Vec<Watch>>,
    cursors: Cursors,
    is_true: Vec<bool>,
    /// The true literals, each with the clause that forced it.
    trail: Vec<(Lit, ClauseIndex)>,
    work: u64,
}

impl<'a> Propagator<'a> {
    fn new(problem: &'a Problem, clauses: &[ClauseIndex]) -> Self {
        let table_len = Lit::table_len(problem.variables);
        let mut watched = vec![[Lit::default(); 2]; problem.clause_count()];
        let mut watches = vec![Vec::new(); table_len];
        for &clause in clauses {
            if let [first, second, ref rest @ ..] = *problem.literals(clause) {
                let is_binary = rest.is_empty();
                watched[clause.index()] = [first, second];
                watches[first.index()].push(Watch { blocker: second, clause, is_binary });
                watches[second.index()].push(Watch { blocker: first, clause, is_binary });
            }
        }
        let (status, is_true) = (vec![Status::Active; problem.clause_count()], vec![false; table_len]);
        Self {
            problem,
            status,
            watched,
            watches,
            cursors: Cursors::default(),
            is_true,
            trail: Vec::new(),
            work: clauses.len() as u64,
        }
    }

    /// Returns the falsified clause, if there is one.
    fn propagate_units(&mut self, clauses: &[ClauseIndex]) -> Option<ClauseIndex> {
        for &clause in clauses {
            match *self.problem.literals(clause) {
                [] => return Some(clause),
                [unit] if !self.assign(unit, clause) => return Some(clause),
                _ => {}
            }
        }
        self.propagate(0, u64::MAX)
    }

    /// Marks the members that the conflict rests on, or without one, those that the trail rests on.
    fn members_behind(&self, conflict: Option<ClauseIndex>) -> Vec<bool> {
        let mut behind = vec![false; self.problem.members().len()];
        let mut wanted = vec![conflict.is_none(); self.problem.variables as usize + 1];
        let reasons = self.trail.iter().rev().map(|&(literal, reason)| (Some(literal), reason));
        for (forced, clause) in conflict.map(|clause| (None, clause)).into_iter().chain(reasons) {
            if forced.is_none_or(|literal| wanted[literal.var().index()]) {
                behind[self.problem.owner(clause).index()] = true;
                self.problem.literals(clause).iter().for_each(|literal| wanted[literal.var().index()] = true);
            }
        }
        behind
    }

    /// The units stay, so a clause that they satisfy never propagates again.
    fn unwatch_satisfied(&mut self) {
        let is_satisfied = |clause| {
            self.problem
                .literals(ClauseIndex::new(clause))
                .iter()
                .any(|literal| self.is_true[literal.index()])
        };
        let satisfied: Vec<_> = (0..self.problem.clause_count()).map(is_satisfied).collect();
        self.watches.iter_mut().for_each(|watches| watches.retain(|watch| !satisfied[watch.clause.index()]));
    }

    fn remove_if_implied(&mut self, member: Member) -> bool {
        let clauses = self.problem.clauses_of(member);
        clauses.iter().for_each(|clause| self.status[clause.index()] = Status::Tested);
        let implied = clauses.iter().all(|&clause| self.implies(clause));
        let status = if implied { Status::Removed } else { Status::Active };
        clauses.iter().for_each(|clause| self.status[clause.index()] = status);
        implied
    }

    fn implies(&mut self, clause: ClauseIndex) -> bool {
        let units = self.trail.len();
        self.work += 1;
        let implied = !self.problem.literals(clause).iter().all(|&literal| self.assign(!literal, clause))
            || self.propagate(units, self.work + WORK_PER_TEST).is_some();
        self.trail.drain(units..).for_each(|(literal, _)| self.is_true[literal.index()] = false);
        implied
    }

    /// False if the literal is false already.
    fn assign(&mut self, literal: Lit, reason: ClauseIndex) -> bool {
        if self.is_true[(!literal).index()] {
            return false;
        }
        if !std::mem::replace(&mut self.is_true[literal.index()], true) {
            self.trail.push((literal, reason));
        }
        true
    }

    fn propagate(&mut self, mut next: usize, work_limit: u64) -> Option<ClauseIndex> {
        while let Some(&(literal, _)) = self.trail.get(next) {
            let falsified = !literal;
            if self.work + self.watches[falsified.index()].len() as u64 > work_limit {
                break;
            }
            next += 1;
            let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
            let conflict = self.visit(falsified, &mut watches);
            self.watches[falsified.index()] = watches;
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    fn visit(&mut self, falsified: Lit, watches: &mut Vec<Watch>) -> Option<ClauseIndex> {
        self.work += 1 + watches.len() as u64;
        let mut position = 0;
        while let Some(&Watch { blocker, clause, is_binary }) = watches.get(position) {
            if self.is_true[blocker.index()] || self.status[clause.index()] == Status::Tested {
                position += 1;
                continue;
            }
            if self.status[clause.index()] == Status::Removed {
                watches.swap_remove(position);
                continue;
            }
            if is_binary {
                if !self.assign(blocker, clause) {
                    return Some(clause);
                }
                position += 1;
                continue;
            }
            let [first, second] = self.watched[clause.index()];
            let other = if first == falsified { second } else { first };
            let literals = self.problem.literals(clause);
            self.work += literals.len() as u64 / 8;
            let is_open = |literal: Lit| literal != other && !self.is_true[(!literal).index()];
            if !self.is_true[other.index()]
                && let Some(found) = self.cursors.find(clause, literals, is_open)
            {
                let replacement = literals[found];
                self.watched[clause.index()] = [other, replacement];
                self.watches[replacement.index()].push(Watch { blocker: other, clause, is_binary });
                watches.swap_remove(position);
            } else if self.assign(other, clause) {
                watches[position].blocker = other;
                position += 1;
            } else {
                return Some(clause);
            }
        }
        None
    }
}
