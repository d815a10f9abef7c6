//! Lists the unsatisfiable subsets of the formula by size, as the first layers of proofs.
//!
//! The paper starts from the whole formula, and counts an input clause once a step uses it. Then one
//! resolvent can cost more or less, depending on its premises, and forgetting it could lose the
//! shortest proof. Here the input clauses are chosen first, by the same partitioning rule. They need
//! not be minimal: a shortest proof may use a clause that the others imply.

use resolint_plugin_api::{
    ClauseIndex,
    sdk::{Sat, rewriting::Context},
};

use super::corrections::{Corrector, all_correction_sets};
use crate::inputs::Inputs;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Open,
    Chosen,
    Forgotten,
}

/// Clauses of which a subset needs one. Each is tried with those before it forgotten.
struct Choice {
    clauses: Vec<ClauseIndex>,
    tried: usize,
}

/// A search for hitting sets of the correction sets, which can be paused at any point.
pub struct Cores<'a> {
    inputs: &'a Inputs,
    /// All smaller unsatisfiable subsets have been listed.
    size: usize,
    corrections: Vec<Vec<ClauseIndex>>,
    /// `None` if all correction sets are known.
    corrector: Option<Corrector<'a>>,
    /// At first only disjoint correction sets are collected, which raises `size` quickly. This is their union.
    disjoint: Option<Vec<ClauseIndex>>,
    statuses: Vec<Status>,
    chosen: Vec<ClauseIndex>,
    choices: Vec<Choice>,
    /// The last examination that counted each clause's correction set.
    counted_in: Vec<u64>,
    examinations: u64,
}

impl<'a> Cores<'a> {
    pub fn new(inputs: &'a Inputs, sat: Sat, context: &mut Context<'_>) -> Self {
        let all = all_correction_sets(inputs, context);
        Self {
            inputs,
            size: 1,
            corrector: all.is_none().then(|| Corrector::new(inputs, sat)),
            disjoint: all.is_none().then(Vec::new),
            corrections: all.unwrap_or_default(),
            statuses: vec![Status::Open; inputs.len()],
            chosen: Vec::new(),
            choices: Vec::new(),
            counted_in: vec![0; inputs.len()],
            examinations: 0,
        }
    }

    /// No proof whose input clauses are still to be listed is shorter: joining `size` clauses takes
    /// `size - 1` resolutions.
    pub fn bound(&self) -> u64 {
        if self.size > self.inputs.useful.len() { u64::MAX } else { 2 * self.size as u64 - 1 }
    }

    /// Takes one small step, which may find the next subset. If the solver gave up, that may be satisfiable.
    pub fn step(&mut self, context: &mut Context<'_>) -> Option<Vec<ClauseIndex>> {
        if let Some(mut union) = self.disjoint.take() {
            let correction = self.corrector.as_mut()?.avoiding(&union, context)?;
            let is_disjoint =
                !correction.is_empty() && correction.iter().all(|it| union.binary_search(it).is_err());
            if is_disjoint {
                union.extend(&correction);
                union.sort();
                self.corrections.push(correction);
                self.size = self.corrections.len();
                self.disjoint = Some(union);
            }
            return None;
        }
        let mut core = None;
        let clauses = match self.needed_clauses(context) {
            Some(clauses) => clauses,
            None if self.learn_correction(context) => return None,
            None if self.chosen.len() < self.size => self.open_among(&self.inputs.useful).collect(),
            None => {
                core = Some(self.chosen.clone());
                Vec::new()
            }
        };
        self.choices.push(Choice { clauses, tried: 0 });
        self.choose_next();
        core
    }

    fn open_among(&self, clauses: &[ClauseIndex]) -> impl Iterator<Item = ClauseIndex> {
        clauses.iter().copied().filter(|clause| self.statuses[clause.index()] == Status::Open)
    }

    /// The open clauses of the tightest correction set that has no chosen one, or `None` if there is
    /// no such set. Empty if too many of those sets are disjoint for a subset of this size.
    fn needed_clauses(&mut self, context: &mut Context<'_>) -> Option<Vec<ClauseIndex>> {
        self.examinations += 1;
        let mut needed = self.chosen.len();
        let mut tightest: Option<(usize, &[ClauseIndex])> = None;
        context.spend(10);
        for correction in &self.corrections {
            context.spend(1 + correction.len() / 4);
            if correction.iter().any(|clause| self.statuses[clause.index()] == Status::Chosen) {
                continue;
            }
            let open = self.open_among(correction).count();
            if self.open_among(correction).all(|clause| self.counted_in[clause.index()] != self.examinations)
            {
                correction.iter().for_each(|clause| self.counted_in[clause.index()] = self.examinations);
                needed += 1;
            }
            if open == 0 || needed > self.size {
                return Some(Vec::new());
            }
            if tightest.is_none_or(|(fewest, _)| open < fewest) {
                tightest = Some((open, correction));
            }
        }
        tightest.map(|(_, correction)| self.open_among(correction).collect())
    }

    /// Returns false if the chosen clauses seem to be unsatisfiable.
    fn learn_correction(&mut self, context: &mut Context<'_>) -> bool {
        let found = self.corrector.as_mut().and_then(|corrector| corrector.avoiding(&self.chosen, context));
        let Some(correction) = found else { return false };
        // Small sets come first, since more of them are disjoint.
        let place = self.corrections.partition_point(|other| other.len() <= correction.len());
        self.corrections.insert(place, correction);
        true
    }

    fn choose_next(&mut self) {
        while let Some(choice) = self.choices.last_mut() {
            if let Some(last) = choice.clauses[..choice.tried].last() {
                self.statuses[last.index()] = Status::Forgotten;
                self.chosen.pop();
            }
            if let Some(&next) = choice.clauses.get(choice.tried) {
                choice.tried += 1;
                self.statuses[next.index()] = Status::Chosen;
                self.chosen.push(next);
                return;
            }
            choice.clauses.iter().for_each(|clause| self.statuses[clause.index()] = Status::Open);
            self.choices.pop();
        }
        self.size += 1;
    }
}
