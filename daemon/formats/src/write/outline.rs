//! What a proof without hints has to state, and what it can leave to the checker.
//!
//! A checker propagates units by itself, so a unit lemma that only records such a propagation is left out. And a
//! deletion is needed only where a clause would otherwise be a RAT candidate that the step has no case for.

use resolint_plugin_api::{ClauseIndex, Lit};
use rustc_hash::FxHashMap;

use super::deletions::Deletions;
use crate::{Error, Steps};

/// The last use of a clause that must stay to the end.
const FOR_EVER: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Rule {
    Rup,
    /// Also a step with a witness.
    Rat,
    Propagation,
}

pub(crate) struct Outline {
    rules: Vec<Rule>,
    /// For each clause the last step that cites it, or else the one that derives it.
    last_uses: Vec<u32>,
    /// The RAT steps in order, each with the clauses that must be gone by then.
    obstacles: Vec<(u32, ClauseIndex)>,
    is_obstacle: Vec<bool>,
}

impl Outline {
    /// A RAT step must list its candidates, and have no hints if there are none, as the kernel leaves it.
    /// With `obstacles` that are known to be enough, no other clause is deleted before the last such step.
    pub fn of(
        proof: Steps<'_>,
        deletions: &Deletions,
        obstacles: Option<Vec<(u32, ClauseIndex)>>,
    ) -> Result<Self, Error> {
        let mut rules = vec![Rule::Rup; proof.len()];
        let mut steps_against = FxHashMap::<Lit, Vec<u32>>::default();
        proof.for_each(|step, lemma, hints| {
            let witness = proof.witnesses().get(step);
            if !witness.is_empty() {
                rules[step] = Rule::Rat;
                for literal in witness.iter().flat_map(|mapping| mapping.touched()) {
                    steps_against.entry(literal).or_default().push(step as u32);
                }
            } else if let Some(&pivot) = lemma.first()
                && (hints.is_empty() || hints.iter().fold(false, |is_any, hint| is_any | hint.is_candidate()))
            {
                rules[step] = Rule::Rat;
                steps_against.entry(!pivot).or_default().push(step as u32);
            }
        })?;
        let last_rat_step = rules.iter().rposition(|&rule| rule == Rule::Rat).filter(|_| obstacles.is_some());
        let mut outline =
            Self { rules, last_uses: deletions.times(), obstacles: Vec::new(), is_obstacle: Vec::new() };
        let mut is_long = Vec::new();
        let mut add_clause = |literals: &[Lit]| {
            let clause = ClauseIndex::new(is_long.len());
            let time = outline.last_uses[clause.index()];
            let next_rat_step = |literal| {
                let steps = steps_against.get(literal)?;
                steps.get(steps.partition_point(|&step| step < time)).copied()
            };
            let in_the_way = literals.iter().filter_map(next_rat_step).min();
            outline.obstacles.extend(in_the_way.map(|step| (step, clause)));
            outline.is_obstacle.push(in_the_way.is_some() || last_rat_step >= Some(time as usize));
            outline.last_uses[clause.index()] =
                if literals.len() == 1 { FOR_EVER } else { time.saturating_sub(1) };
            is_long.push(literals.len() > 1);
        };
        proof.formula().clauses.iter().for_each(&mut add_clause);
        proof.for_each(|_, lemma, _| add_clause(lemma))?;
        outline.obstacles = obstacles.unwrap_or(outline.obstacles);
        outline.obstacles.sort_unstable();
        // Otherwise a unit could lose its reason.
        if outline.obstacles.is_empty() {
            outline.leave_out_propagations(proof, &is_long)?;
        }
        Ok(outline)
    }

    fn leave_out_propagations(&mut self, proof: Steps<'_>, is_long: &[bool]) -> Result<(), Error> {
        proof.for_each(|step, lemma, hints| {
            if self.rules[step] == Rule::Rup && lemma.len() == 1 {
                let mut longer = hints.iter().filter(|hint| is_long[hint.index()]);
                if let (Some(reason), None) = (longer.next(), longer.next()) {
                    self.rules[step] = Rule::Propagation;
                    self.last_uses[reason.index()] = FOR_EVER;
                }
            }
        })
    }

    pub fn is_stated(&self, step: usize) -> bool {
        self.rules[step] != Rule::Propagation
    }

    pub fn is_rat(&self, step: usize) -> bool {
        self.rules[step] == Rule::Rat
    }

    /// The step after which the clause may be deleted, if there is one.
    pub fn last_use(&self, clause: ClauseIndex) -> Option<usize> {
        Some(self.last_uses[clause.index()]).filter(|&step| step != FOR_EVER).map(|step| step as usize)
    }

    /// The clauses that must be deleted before this step, and before no earlier one.
    pub fn in_the_way_of(&self, step: usize) -> impl Iterator<Item = ClauseIndex> {
        let first = self.obstacles.partition_point(|&(own, _)| (own as usize) < step);
        self.obstacles[first..]
            .iter()
            .take_while(move |(own, _)| *own as usize == step)
            .map(|&(_, clause)| clause)
    }

    /// Such a clause is deleted only as an obstacle.
    pub fn is_in_the_way(&self, clause: ClauseIndex) -> bool {
        self.is_obstacle[clause.index()]
    }
}
