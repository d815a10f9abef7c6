//! Evaluates the kept clauses under an assignment, to see which member it proves needed.
//!
//! Certification believes no solver: a member counts as needed only once an assignment has been
//! seen here to falsify it and nothing else. No code is shared with the passes.

use std::{
    collections::BTreeSet,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
};

use resolint_plugin_api::{ClauseIndex, FormulaView, Lit, Var};

use super::member_of;

/// A variable in more clauses is not flipped on a guess, since that would add up to quadratic time.
const MOST_OCCURRENCES: usize = 500;

/// The kept clauses, and which members have a witness so far.
pub(super) struct Witnesses<'a> {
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
        }
    }
}

pub(super) struct Evaluation<'a> {
    witnesses: &'a Witnesses<'a>,
    values: Vec<bool>,
    true_literals: Vec<u32>,
    falsified: BTreeSet<ClauseIndex>,
}

impl Evaluation<'_> {
    pub fn values(&self) -> &[bool] {
        &self.values
    }

    /// Notes the member that `values` is a witness for, and those of the witnesses a chain of
    /// single flips away (model rotation).
    pub fn visit(&mut self, values: &[bool]) {
        for (number, &value) in values.iter().enumerate() {
            if self.values[number] != value {
                self.flip(Var::new(number as u32));
            }
        }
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
        let Witnesses { formula, occurrences, witnessed, .. } = self.witnesses;
        let Some(&first) = self.falsified.first() else { return };
        let member = member_of(*formula, first);
        let is_alone = self.falsified.iter().all(|&clause| member_of(*formula, clause) == member);
        if is_alone && !witnessed[member].swap(true, Relaxed) {
            let count =
                |literal: Lit| occurrences[literal.index()].len() + occurrences[(!literal).index()].len();
            let cheap =
                formula.clauses[first.index()].iter().filter(|&&literal| count(literal) <= MOST_OCCURRENCES);
            flips.extend(cheap.map(|literal| (literal.var(), false)));
        }
    }

    fn flip(&mut self, variable: Var) {
        self.values[variable.index()] ^= true;
        let now_true = variable.lit(self.values[variable.index()]);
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
