//! Witnesses by a short local search from a model.
//!
//! The member's clause is made false and its variables are pinned; a walk in the manner of WalkSAT
//! (Selman, Kautz and Cohen, "Noise Strategies for Improving Local Search") then repairs what that
//! broke. Most witnesses lie a few flips from any model, while a SAT call assigns every variable.

use fastrand::Rng;
use resolint_plugin_api::{ClauseIndex, Var};

use super::{Assignment, Rotation, rotate};
use crate::{problem::Member, verdicts::Verdicts};

/// The time of the last flip of a variable that must not be flipped.
const PINNED: u64 = u64::MAX;

/// A variable rests for this many flips, unless its clause has no other.
const TABU_FLIPS: u64 = 3;

/// One in this many flips that break something is chosen at random.
const RANDOM_FLIP_ODDS: u8 = 25;

pub struct LocalSearch {
    random: Rng,
    /// For each variable, the time of its last flip.
    flipped_at: Vec<u64>,
    time: u64,
    /// The flips since the last model.
    trail: Vec<Var>,
}

impl LocalSearch {
    pub fn new(variables: u32, seed: u64) -> Self {
        let flipped_at = vec![0; variables as usize + 1];
        Self { random: Rng::with_seed(seed), flipped_at, time: 0, trail: Vec::new() }
    }

    /// Seeks a witness for the member with about this much work, and rotates it. Returns the
    /// members found needed. An assignment that was a model is a model again afterwards.
    pub fn seek(
        &mut self,
        assignment: &mut Assignment<'_>,
        member: Member,
        work: u64,
        verdicts: &mut Verdicts,
    ) -> Vec<Member> {
        let problem = assignment.problem;
        let clauses = problem.clauses_of(member);
        let literals = problem.literals(clauses[self.random.usize(..clauses.len())]);
        assignment.ignore(member);
        for &literal in literals {
            if assignment.is_true(literal) {
                self.flip(assignment, literal.var());
            }
            self.flipped_at[literal.var().index()] = PINNED;
        }
        let found = self.walk(assignment, work);
        literals.iter().for_each(|literal| self.flipped_at[literal.var().index()] = 0);
        assignment.heed(member);
        let needed = if found { rotate(assignment, Rotation::Improved, verdicts) } else { Vec::new() };
        // Staying at a new model nearby saves the way back, and the next search starts elsewhere.
        if found && self.walk(assignment, work / 8) {
            self.trail.clear();
        }
        self.undo(assignment);
        needed
    }

    /// True if a walk of about this much work ends at a model.
    pub fn find_model(mut self, assignment: &mut Assignment<'_>, work: u64) -> bool {
        self.walk(assignment, work)
    }

    fn undo(&mut self, assignment: &mut Assignment<'_>) {
        self.trail.sort_unstable();
        for flips in self.trail.chunk_by(Var::eq).filter(|flips| flips.len() % 2 == 1) {
            assignment.flip(flips[0]);
        }
        self.trail.clear();
    }

    /// True if the walk ends with no clause falsified.
    fn walk(&mut self, assignment: &mut Assignment<'_>, work: u64) -> bool {
        let deadline = assignment.work() + work;
        let start = self.time;
        while !assignment.falsified().is_empty() && assignment.work() < deadline {
            let clause = assignment.falsified()[self.random.usize(..assignment.falsified().len())];
            assignment.count_visits(assignment.problem.literals(clause).len());
            let Some(variable) =
                self.choose(assignment, clause, start.max(self.time.saturating_sub(TABU_FLIPS)))
            else {
                break;
            };
            self.flip(assignment, variable);
        }
        assignment.falsified().is_empty()
    }

    /// The variable that breaks least and has rested longest, passing over those just flipped. Ties
    /// go to the cheaper flip, or a variable that many clauses share is flipped for each of them.
    fn choose(&mut self, assignment: &Assignment<'_>, clause: ClauseIndex, recent: u64) -> Option<Var> {
        let variables = assignment.problem.literals(clause).iter().map(|literal| literal.var());
        let mut free = variables.filter(|variable| self.flipped_at[variable.index()] != PINNED);
        let best = free.clone().min_by_key(|&variable| {
            let flipped_at = self.flipped_at[variable.index()];
            (flipped_at > recent, assignment.breaks(variable), flipped_at, assignment.flip_cost(variable))
        })?;
        if assignment.breaks(best) > 0 && self.random.u8(..RANDOM_FLIP_ODDS) == 0 {
            return free.nth(self.random.usize(..free.clone().count()));
        }
        Some(best)
    }

    fn flip(&mut self, assignment: &mut Assignment<'_>, variable: Var) {
        assignment.flip(variable);
        self.time += 1;
        self.flipped_at[variable.index()] = self.time;
        self.trail.push(variable);
    }
}
