//! A total assignment that knows which clauses it falsifies and what each flip would break.

use std::sync::Arc;

use resolint_plugin_api::{ClauseIndex, Lit, Rows, Var};

use crate::{
    problem::{Member, Problem, bucket},
    verdicts::Verdicts,
};

/// How many things a set holds, and the XOR of their numbers, which names the last one left.
#[derive(Clone, Copy, Default)]
struct Tally {
    count: u32,
    mixed: u32,
}

impl Tally {
    #[inline]
    fn insert(&mut self, number: usize) {
        self.count += 1;
        self.mixed ^= number as u32;
    }

    #[inline]
    fn remove(&mut self, number: usize) {
        self.count -= 1;
        self.mixed ^= number as u32;
    }
}

/// An ignored clause counts this many true literals more, so flips need no test to pass it over.
const IGNORED: u32 = 2;

/// Updating a clause takes about a quarter of the time that a unit of a solver's work does.
const VISITS_PER_UNIT: u64 = 4;

#[derive(Clone)]
pub struct Assignment<'a> {
    pub problem: &'a Problem,
    occurrences: Arc<Rows<ClauseIndex>>,
    values: Vec<bool>,
    /// For each clause, the variables that satisfy it.
    satisfiers: Vec<Tally>,
    /// For each variable, the clauses that only it satisfies.
    critical: Vec<Tally>,
    falsified: Vec<ClauseIndex>,
    /// Where each falsified clause is in `falsified`.
    positions: Vec<u32>,
    work: u64,
}

impl<'a> Assignment<'a> {
    /// Tracks the kept clauses. `values` is indexed by variable.
    pub fn new(problem: &'a Problem, verdicts: &Verdicts, values: Vec<bool>) -> Self {
        let entries = verdicts
            .kept_clauses(problem)
            .flat_map(|clause| problem.literals(clause).iter().map(move |literal| (literal.index(), clause)));
        let mut assignment = Self {
            problem,
            occurrences: Arc::new(bucket(Lit::table_len(problem.variables), entries)),
            satisfiers: vec![Tally::default(); problem.clause_count()],
            critical: vec![Tally::default(); values.len()],
            values,
            falsified: Vec::new(),
            positions: vec![0; problem.clause_count()],
            work: problem.size(),
        };
        for clause in verdicts.kept_clauses(problem) {
            for &literal in problem.literals(clause) {
                if assignment.is_true(literal) {
                    assignment.satisfiers[clause.index()].insert(literal.var().index());
                }
            }
            assignment.enter(clause);
        }
        assignment
    }

    /// The same values, over the clauses that are kept now.
    pub fn rebuilt(&self, verdicts: &Verdicts) -> Self {
        Self::new(self.problem, verdicts, self.values.clone())
    }

    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work).div_ceil(VISITS_PER_UNIT)
    }

    pub fn count_visits(&mut self, visits: usize) {
        self.work += visits as u64;
    }

    pub fn work(&self) -> u64 {
        self.work / VISITS_PER_UNIT
    }

    #[inline]
    pub fn is_true(&self, literal: Lit) -> bool {
        self.values[literal.var().index()] != literal.is_negative()
    }

    pub fn values(&self) -> &[bool] {
        &self.values
    }

    pub fn falsified(&self) -> &[ClauseIndex] {
        &self.falsified
    }

    /// The member that this assignment is a witness for.
    pub fn witnessed(&self) -> Option<Member> {
        let mut owners = self.falsified.iter().map(|&clause| self.problem.owner(clause));
        owners.next().filter(|&first| owners.all(|owner| owner == first))
    }

    /// How many clauses a flip of the variable would falsify.
    #[inline]
    pub fn breaks(&self, variable: Var) -> u32 {
        self.critical[variable.index()].count
    }

    /// The clause that a flip of the variable would falsify, if it is the only one.
    pub fn sole_break(&self, variable: Var) -> Option<ClauseIndex> {
        let critical = self.critical[variable.index()];
        (critical.count == 1).then(|| ClauseIndex::new(critical.mixed as usize))
    }

    /// The variable that satisfies the clause, if it is the only one.
    pub fn sole_satisfier(&self, clause: ClauseIndex) -> Option<Var> {
        let satisfiers = self.satisfiers[clause.index()];
        (satisfiers.count == 1).then(|| Var::new(satisfiers.mixed))
    }

    /// The clauses that hold the variable's false literal.
    pub fn opposed_to(&self, variable: Var) -> &[ClauseIndex] {
        &self.occurrences[variable.lit(!self.values[variable.index()]).index()]
    }

    #[inline]
    pub fn flip_cost(&self, variable: Var) -> usize {
        // The rows of a variable's two literals are neighbours.
        let (starts, row) = (self.occurrences.view().starts(), variable.positive().index());
        (starts[row + 2] - starts[row]) as usize
    }

    pub fn flip(&mut self, variable: Var) {
        let number = variable.index();
        self.work += 8 + self.flip_cost(variable) as u64;
        self.values[number] ^= true;
        let now_true = variable.lit(self.values[number]);
        for &clause in &self.occurrences[now_true.index()] {
            let satisfiers = &mut self.satisfiers[clause.index()];
            if satisfiers.count == 0 {
                unlist(&mut self.falsified, &mut self.positions, clause);
                self.critical[number].insert(clause.index());
            } else if satisfiers.count == 1 {
                self.critical[satisfiers.mixed as usize].remove(clause.index());
            }
            satisfiers.insert(number);
        }
        for &clause in &self.occurrences[(!now_true).index()] {
            let satisfiers = &mut self.satisfiers[clause.index()];
            satisfiers.remove(number);
            if satisfiers.count == 0 {
                list(&mut self.falsified, &mut self.positions, clause);
                self.critical[number].remove(clause.index());
            } else if satisfiers.count == 1 {
                self.critical[satisfiers.mixed as usize].insert(clause.index());
            }
        }
    }

    /// Flips each variable that differs from `values`.
    pub fn move_to(&mut self, values: &[bool]) {
        self.work += values.len() as u64 / 8;
        for (number, &value) in values.iter().enumerate().skip(1) {
            if self.values[number] != value {
                self.flip(Var::new(number as u32));
            }
        }
    }

    /// Treats the member's clauses as satisfied until [`Self::heed`] is called.
    pub fn ignore(&mut self, member: Member) {
        for &clause in self.problem.clauses_of(member) {
            let satisfiers = &mut self.satisfiers[clause.index()];
            match satisfiers.count {
                0 => unlist(&mut self.falsified, &mut self.positions, clause),
                1 => self.critical[satisfiers.mixed as usize].remove(clause.index()),
                _ => {}
            }
            satisfiers.count += IGNORED;
            self.work += 1;
        }
    }

    pub fn heed(&mut self, member: Member) {
        for &clause in self.problem.clauses_of(member) {
            self.satisfiers[clause.index()].count -= IGNORED;
            self.enter(clause);
        }
    }

    fn enter(&mut self, clause: ClauseIndex) {
        let satisfiers = self.satisfiers[clause.index()];
        match satisfiers.count {
            0 => list(&mut self.falsified, &mut self.positions, clause),
            1 => self.critical[satisfiers.mixed as usize].insert(clause.index()),
            _ => {}
        }
    }
}

#[inline]
fn list(clauses: &mut Vec<ClauseIndex>, positions: &mut [u32], clause: ClauseIndex) {
    positions[clause.index()] = clauses.len() as u32;
    clauses.push(clause);
}

#[inline]
fn unlist(clauses: &mut Vec<ClauseIndex>, positions: &mut [u32], clause: ClauseIndex) {
    let position = positions[clause.index()];
    clauses.swap_remove(position as usize);
    if let Some(moved) = clauses.get(position as usize) {
        positions[moved.index()] = position;
    }
}
