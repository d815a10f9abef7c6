//! Duplicate and subsumed clauses.
//!
//! Sorting brings duplicates together and short clauses first. Each surviving clause is then filed
//! under its rarest literal only, so a longer clause finds all that may subsume it under its own
//! literals (Zhang, "On Subsumption Removal and On-the-Fly CNF Simplification").

use resolint_plugin_api::{ClauseIndex, Lit};

use crate::{problem::Problem, search::Search};

/// Every literal of `by` is in the removed `clause`.
pub struct Subsumption {
    pub clause: ClauseIndex,
    pub by: ClauseIndex,
}

pub fn remove_subsumed(search: &mut Search<'_>) -> Vec<Subsumption> {
    let problem = search.problem;
    let allowance = super::allowance(search);
    let mut clauses: Vec<_> = search.verdicts.kept_clauses(problem).collect();
    clauses
        .sort_unstable_by_key(|&clause| (problem.literals(clause).len(), problem.literals(clause), clause));
    let mut shorter = Index::new(problem, &clauses);
    let mut found = Vec::new();
    let length = |clause: &ClauseIndex| problem.literals(*clause).len();
    for same_length in clauses.chunk_by(|left, right| length(left) == length(right)) {
        let mut survivors = Vec::new();
        for copies in same_length.chunk_by(|&left, &right| problem.literals(left) == problem.literals(right))
        {
            let first = copies[0];
            found.extend(copies[1..].iter().map(|&clause| Subsumption { clause, by: first }));
            if !search.budget.charge(std::mem::take(&mut shorter.work)) || search.budget.spent() > allowance {
                continue;
            }
            match shorter.find_subset_of(first) {
                Some(by) => found.push(Subsumption { clause: first, by }),
                None => survivors.push(first),
            }
        }
        survivors.into_iter().for_each(|clause| shorter.insert(clause));
    }
    found.iter().for_each(|subsumption| search.verdicts.remove(problem.owner(subsumption.clause)));
    found
}

struct Index<'a> {
    problem: &'a Problem,
    occurrences: Vec<u32>,
    /// Beside each clause its second rarest literal, which rules most of them out unread.
    filed: Vec<Vec<(Lit, ClauseIndex)>>,
    empty_clause: Option<ClauseIndex>,
    marked: Vec<bool>,
    work: u64,
}

impl<'a> Index<'a> {
    fn new(problem: &'a Problem, clauses: &[ClauseIndex]) -> Self {
        let table_len = Lit::table_len(problem.variables);
        let mut occurrences = vec![0; table_len];
        for literal in clauses.iter().flat_map(|&clause| problem.literals(clause)) {
            occurrences[literal.index()] += 1;
        }
        let (filed, marked) = (vec![Vec::new(); table_len], vec![false; table_len]);
        Self { problem, occurrences, filed, empty_clause: None, marked, work: 0 }
    }

    fn insert(&mut self, clause: ClauseIndex) {
        let literals = self.problem.literals(clause).iter().copied();
        let frequency = |literal: &Lit| self.occurrences[literal.index()];
        let Some(rarest) = literals.clone().min_by_key(frequency) else {
            self.empty_clause = Some(clause);
            return;
        };
        let second = literals.filter(|&literal| literal != rarest).min_by_key(frequency);
        self.filed[rarest.index()].push((second.unwrap_or(rarest), clause));
    }

    fn find_subset_of(&mut self, clause: ClauseIndex) -> Option<ClauseIndex> {
        let literals = self.problem.literals(clause);
        literals.iter().for_each(|literal| self.marked[literal.index()] = true);
        let is_marked = |literal: &Lit| self.marked[literal.index()];
        let subset = literals.iter().find_map(|literal| {
            let filed = &self.filed[literal.index()];
            self.work += 1 + filed.len() as u64;
            let mut candidates =
                filed.iter().filter(|(second, _)| is_marked(second)).map(|&(_, other)| other);
            candidates.find(|&other| self.problem.literals(other).iter().all(is_marked))
        });
        literals.iter().for_each(|literal| self.marked[literal.index()] = false);
        subset.or(self.empty_clause)
    }
}
