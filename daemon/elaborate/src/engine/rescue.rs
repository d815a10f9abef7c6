//! Finds out which deleted clauses a lemma would follow from.

use resolint_plugin_api::{ClauseIndex, Lit};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Engine;
use crate::trail::{Chain, Status};

/// A larger set of clauses is not made minimal, which takes a search for each.
const MOST_MINIMIZED: usize = 200;

impl Engine<'_> {
    /// Some of the `absent` clauses with which `lemma` could be refuted, and the chain that does it. If one is enough,
    /// it is the first such. `budget` counts down the looks at absent clauses, and the search gives up at 0.
    pub fn rescuers(
        &mut self,
        lemma: &[Lit],
        absent: &[ClauseIndex],
        budget: &mut u64,
    ) -> Option<(Vec<ClauseIndex>, Chain)> {
        self.prepare_search();
        let mut found = self.refute_with_absent(lemma, absent, budget)?;
        if found.0.len() > 1
            && let Some(only) = self.single_rescuer(lemma, absent, budget)
        {
            return self.refute_with_absent(lemma, &[only], &mut { u64::MAX });
        }
        for spared in if found.0.len() <= MOST_MINIMIZED { found.0.clone() } else { Vec::new() } {
            let rest: Vec<_> = found.0.iter().copied().filter(|&clause| clause != spared).collect();
            found = self.refute_with_absent(lemma, &rest, budget).unwrap_or(found);
        }
        Some(found)
    }

    /// Takes an absent clause only where the live ones are stuck. Gives those that the conflict needs, in order.
    fn refute_with_absent(
        &mut self,
        lemma: &[Lit],
        absent: &[ClauseIndex],
        budget: &mut u64,
    ) -> Option<(Vec<ClauseIndex>, Chain)> {
        let (mut chain, mut pending) = (Chain::default(), absent.to_vec());
        let search = |engine: &mut Self| {
            let mut conflict = engine.watches.propagate(&mut engine.trail, 0, &[]);
            let mut stuck_at = None;
            while conflict.is_none() && stuck_at.replace(engine.trail.assigned().len()) != stuck_at {
                *budget = budget.checked_sub(pending.len() as u64)?;
                pending.retain(|&clause| {
                    match conflict.is_none().then(|| engine.trail.status(engine.clauses.literals(clause))) {
                        Some(Status::Falsified) => conflict = Some(clause),
                        Some(Status::Unit(literal)) => conflict = engine.propagate_also(literal, clause),
                        Some(Status::Undecided) => return true,
                        Some(Status::Satisfied) | None => {}
                    }
                    false
                });
                // A long chain runs through the list in one direction or the other.
                pending.reverse();
            }
            conflict
        };
        self.refute_by(lemma, false, &mut chain, search).then_some(())?;
        let absent: FxHashSet<_> = absent.iter().collect();
        Some((chain.reversed.iter().rev().copied().filter(|clause| absent.contains(clause)).collect(), chain))
    }

    fn propagate_also(&mut self, literal: Lit, reason: ClauseIndex) -> Option<ClauseIndex> {
        let start = self.trail.assigned().len();
        self.trail.assign(literal, reason);
        self.watches.propagate(&mut self.trail, start, &[])
    }

    fn single_rescuer(
        &mut self,
        lemma: &[Lit],
        absent: &[ClauseIndex],
        budget: &mut u64,
    ) -> Option<ClauseIndex> {
        /// A propagation costs about as much as this many looks.
        const SEARCH: u64 = 1000;
        self.trail.falsify(lemma).ok()?;
        self.watches.propagate(&mut self.trail, 0, &[]);
        let (fixpoint, mut leads_to_conflict) = (self.trail.assigned().len(), FxHashMap::default());
        let found =
            absent.iter().copied().find(|&clause| match self.trail.status(self.clauses.literals(clause)) {
                Status::Falsified => true,
                Status::Unit(literal) if *budget > 0 => {
                    *leads_to_conflict.entry(literal).or_insert_with(|| {
                        *budget = budget.saturating_sub(SEARCH);
                        let conflict = self.propagate_also(literal, clause);
                        self.trail.backtrack(fixpoint);
                        conflict.is_some()
                    })
                }
                _ => false,
            });
        self.trail.backtrack(0);
        found
    }
}
