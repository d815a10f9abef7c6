//! Evaluates the kept clauses under an assignment, to see whether it is a model or which member it proves needed.
//!
//! Certification believes no solver: a member counts as needed only once an assignment has been
//! seen here to falsify it and nothing else. No code is shared with the passes.

use std::{
    collections::BTreeSet,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
};

use resolint_plugin_api::{ClauseIndex, FormulaView, Lit, Var};

use crate::verify::members::member_of;

/// A variable in more clauses is not flipped on a guess, since that would add up to quadratic time.
const MOST_OCCURRENCES: usize = 500;

/// The kept clauses, and which members have a witness so far.
pub(crate) struct Witnesses<'a> {
    pub formula: FormulaView<'a>,
    pub kept: Vec<ClauseIndex>,
    occurrences: Vec<Vec<ClauseIndex>>,
    witnessed: Vec<AtomicBool>,
}

impl<'a> Witnesses<'a> {
    pub fn new(formula: FormulaView<'a>, kept: Vec<ClauseIndex>) -> Self {
        let mut occurrences = vec![Vec::new(); Lit::table_len(formula.highest_variable())];
        for &clause in &kept {
            formula.clauses[clause.index()]
                .iter()
                .for_each(|literal| occurrences[literal.index()].push(clause));
        }
        let witnessed = (0..formula.subset_len()).map(|_| AtomicBool::new(false)).collect();
        Self { formula, kept, occurrences, witnessed }
    }

    pub fn has(&self, member: usize) -> bool {
        self.witnessed[member].load(Relaxed)
    }

    fn occurrence_count(&self, variable: Var) -> usize {
        self.occurrences[variable.positive().index()].len()
            + self.occurrences[variable.negative().index()].len()
    }

    /// Starts with every variable false.
    pub fn evaluation(&self) -> Evaluation<'_> {
        let negatives = |clause: &[Lit]| clause.iter().filter(|literal| literal.is_negative()).count() as u32;
        let true_literals: Vec<_> = self.formula.clauses.iter().map(negatives).collect();
        let falsified =
            self.kept.iter().copied().filter(|clause| true_literals[clause.index()] == 0).collect();
        Evaluation {
            witnesses: self,
            values: vec![false; self.occurrences.len() / 2],
            true_literals,
            falsified,
            visits: 0,
        }
    }
}

pub(crate) struct Evaluation<'a> {
    pub witnesses: &'a Witnesses<'a>,
    values: Vec<bool>,
    true_literals: Vec<u32>,
    pub falsified: BTreeSet<ClauseIndex>,
    /// How often a clause has been looked at.
    pub visits: u64,
}

impl Evaluation<'_> {
    pub fn values(&self) -> &[bool] {
        &self.values
    }

    pub fn holds(&self, literal: Lit) -> bool {
        self.values[literal.var().index()] != literal.is_negative()
    }

    /// How many clauses have no other true literal than this one.
    pub fn satisfied_only_by(&mut self, literal: Lit) -> usize {
        let clauses = &self.witnesses.occurrences[literal.index()];
        self.visits += 1 + clauses.len() as u64;
        clauses.iter().filter(|clause| self.true_literals[clause.index()] == 1).count()
    }

    pub fn move_to(&mut self, values: &[bool]) {
        for (number, &value) in values.iter().enumerate() {
            if self.values[number] != value {
                self.flip(Var::new(number as u32));
            }
        }
    }

    /// Notes the member that this is a witness for, and those of the witnesses a chain of single
    /// flips away (model rotation).
    pub fn rotate(&mut self) {
        // Each entry is a flip, and whether it goes back.
        let mut flips = Vec::new();
        self.note_witness(&mut flips);
        while let Some((variable, goes_back)) = flips.pop() {
            self.flip(variable);
            if !goes_back {
                flips.push((variable, true));
                self.note_witness(&mut flips);
            }
        }
    }

    /// If this is a witness for a member that had none, plans the flips that lead on from it.
    fn note_witness(&self, flips: &mut Vec<(Var, bool)>) {
        let Witnesses { formula, witnessed, .. } = self.witnesses;
        let Some(&first) = self.falsified.first() else { return };
        let member = member_of(*formula, first);
        let is_alone = self.falsified.iter().all(|&clause| member_of(*formula, clause) == member);
        if is_alone && !witnessed[member].swap(true, Relaxed) {
            let variables = formula.clauses[first.index()].iter().map(|literal| literal.var());
            let cheap =
                variables.filter(|&variable| self.witnesses.occurrence_count(variable) <= MOST_OCCURRENCES);
            flips.extend(cheap.map(|variable| (variable, false)));
        }
    }

    pub fn flip(&mut self, variable: Var) {
        self.values[variable.index()] ^= true;
        let now_true = variable.lit(self.values[variable.index()]);
        self.visits += 10 + self.witnesses.occurrence_count(variable) as u64;
        for &clause in &self.witnesses.occurrences[now_true.index()] {
            self.true_literals[clause.index()] += 1;
            if self.true_literals[clause.index()] == 1 {
                self.falsified.remove(&clause);
            }
        }
        for &clause in &self.witnesses.occurrences[(!now_true).index()] {
            self.true_literals[clause.index()] -= 1;
            if self.true_literals[clause.index()] == 0 {
                self.falsified.insert(clause);
            }
        }
    }
}
