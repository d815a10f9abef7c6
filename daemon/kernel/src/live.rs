//! Checks a proof step by step, holding only the clauses that are live.

use resolint_plugin_api::{ClauseIndex, FormulaView, Hint, Lit};

use crate::step::{Assignment, Clauses, Fault, Rule};

/// Clauses in numbered slots. The slot of a deleted clause is used again.
#[derive(Default)]
struct Slots {
    clauses: Vec<Option<Box<[Lit]>>>,
    free: Vec<ClauseIndex>,
}

impl Clauses for Slots {
    #[inline]
    fn get(&self, hint: Hint) -> Option<&[Lit]> {
        self.clauses.get(hint.index())?.as_deref()
    }
}

/// A checker for a stream of steps. Hints cite slots: an input clause's slot is its position, and
/// a lemma's is what [`Self::add`] returns.
#[derive(Default)]
pub struct LiveChecker {
    slots: Slots,
    assignment: Assignment,
    /// The slots that have held each literal. Kept only from the first RAT step on.
    occurrences: Option<Vec<Vec<ClauseIndex>>>,
    refuted: bool,
}

impl LiveChecker {
    pub fn new(formula: FormulaView<'_>) -> Self {
        let mut checker = Self::default();
        checker.assignment.make_room(formula.highest_variable());
        checker.slots.clauses = formula.clauses.iter().map(|clause| Some(clause.into())).collect();
        checker
    }

    /// A step has derived the empty clause.
    pub fn is_verified(&self) -> bool {
        self.refuted
    }

    /// Checks the step and, only if it holds, keeps its lemma.
    #[inline]
    pub fn add(&mut self, lemma: &[Lit], hints: &[Hint]) -> Result<(ClauseIndex, Rule), Fault> {
        self.assignment.make_room(lemma.iter().map(|literal| literal.var().number()).max().unwrap_or(0));
        let rule = match self.assignment.check_rup(&self.slots, lemma, hints)? {
            Some(hints_used) => Rule::Rup { hints_used },
            None => self.check_rat(lemma, hints).map(|()| Rule::Rat)?,
        };
        self.refuted |= lemma.is_empty();
        let slot = self.slots.free.pop().unwrap_or_else(|| {
            self.slots.clauses.push(None);
            ClauseIndex::new(self.slots.clauses.len() - 1)
        });
        self.slots.clauses[slot.index()] = Some(lemma.into());
        if let Some(occurrences) = &mut self.occurrences {
            list(occurrences, &self.slots, slot);
        }
        Ok((slot, rule))
    }

    /// Frees a slot; does nothing if it is free already.
    #[inline]
    pub fn delete(&mut self, slot: ClauseIndex) {
        if self.slots.clauses.get_mut(slot.index()).and_then(Option::take).is_some() {
            self.slots.free.push(slot);
        }
    }

    #[cold]
    fn check_rat(&mut self, lemma: &[Lit], hints: &[Hint]) -> Result<(), Fault> {
        let &pivot = lemma.first().ok_or(Fault::NoConflict { candidate: None })?;
        let slots = &self.slots;
        let occurrences = self.occurrences.get_or_insert_with(|| {
            let mut occurrences = Vec::new();
            (0..slots.clauses.len()).for_each(|slot| list(&mut occurrences, slots, ClauseIndex::new(slot)));
            occurrences
        });
        let Some(candidates) = occurrences.get_mut((!pivot).index()) else { return Ok(()) };
        drop_stale(candidates, slots, !pivot);
        let candidates = candidates.iter().filter_map(|&slot| Some((slot, slots.get(slot.into())?)));
        self.assignment.check_rat(slots, pivot, hints, candidates)
    }
}

fn list(occurrences: &mut Vec<Vec<ClauseIndex>>, slots: &Slots, slot: ClauseIndex) {
    for &literal in slots.get(slot.into()).unwrap_or_default() {
        occurrences.resize_with(occurrences.len().max(literal.index() + 1), Vec::new);
        let holders = &mut occurrences[literal.index()];
        // Cleaning before each growth keeps the lists in proportion to the live clauses.
        if holders.len() == holders.capacity() {
            drop_stale(holders, slots, literal);
            holders.reserve(holders.len());
        }
        holders.push(slot);
    }
}

fn drop_stale(holders: &mut Vec<ClauseIndex>, slots: &Slots, literal: Lit) {
    holders.sort_unstable();
    holders.dedup();
    holders.retain(|&slot| slots.get(slot.into()).is_some_and(|clause| clause.contains(&literal)));
}
