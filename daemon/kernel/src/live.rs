//! Checks a proof step by step, holding only the clauses that are live.

use resolint_plugin_api::{ClauseIndex, FormulaView, Hint, Lit};

use crate::{
    clause::Clauses,
    slots::Slots,
    step::{Assignment, Fault, Rule},
};

/// A checker for a stream of steps. Hints cite slots: an input clause's slot is its position, and
/// the caller chooses a lemma's. Memory is in proportion to the highest slot and the live clauses.
pub struct LiveChecker {
    slots: Slots,
    assignment: Assignment,
    /// Only RAT steps need the occurrence lists, so they are built at the first such step.
    occurrences: Option<Occurrences>,
    refuted: bool,
}

impl LiveChecker {
    pub fn new(formula: FormulaView<'_>) -> Self {
        let mut slots = Slots::with_capacity(formula.clauses.len());
        for (position, clause) in formula.clauses.iter().enumerate() {
            slots.put(ClauseIndex::new(position), clause);
        }
        Self {
            slots,
            assignment: Assignment::new(&[formula.clauses.items()]),
            occurrences: None,
            refuted: false,
        }
    }

    /// A step has derived the empty clause.
    pub fn is_verified(&self) -> bool {
        self.refuted
    }

    /// Checks the step and, only if it holds, puts its lemma in `slot`, in place of any other clause.
    #[inline]
    pub fn add(&mut self, slot: ClauseIndex, lemma: &[Lit], hints: &[Hint]) -> Result<Rule, Fault> {
        let rule = self.check(lemma, hints)?;
        self.refuted |= lemma.is_empty();
        self.put(slot, lemma);
        Ok(rule)
    }

    /// One without any clause.
    pub(crate) fn empty() -> Self {
        Self {
            slots: Slots::with_capacity(0),
            assignment: Assignment::new(&[]),
            occurrences: None,
            refuted: false,
        }
    }

    /// Puts a clause in `slot` without a check.
    #[inline]
    pub(crate) fn assume(&mut self, slot: ClauseIndex, literals: &[Lit]) {
        self.assignment.add_variables(literals);
        self.put(slot, literals);
    }

    /// `slot` must have a clause.
    pub fn literals(&self, slot: ClauseIndex) -> impl Iterator<Item = Lit> {
        self.slots.get(slot.into()).expect("the slot has a clause").literals()
    }

    #[inline]
    pub(crate) fn check(&mut self, lemma: &[Lit], hints: &[Hint]) -> Result<Rule, Fault> {
        match self.assignment.check_rup(&self.slots, lemma, hints)? {
            Some(hints_used) => Ok(Rule::Rup { hints_used }),
            None => self.check_rat(lemma, hints).map(|()| Rule::Rat),
        }
    }

    #[inline]
    fn put(&mut self, slot: ClauseIndex, literals: &[Lit]) {
        self.slots.put(slot, literals);
        if let Some(occurrences) = &mut self.occurrences {
            occurrences.list(&self.slots, slot);
        }
    }

    /// Frees a slot; does nothing if it is free already.
    #[inline]
    pub fn delete(&mut self, slot: ClauseIndex) {
        self.slots.clear(slot);
    }

    #[cold]
    fn check_rat(&mut self, lemma: &[Lit], hints: &[Hint]) -> Result<(), Fault> {
        let &pivot = lemma.first().ok_or(Fault::NoConflict { candidate: None })?;
        let slots = &self.slots;
        let occurrences = self.occurrences.get_or_insert_with(|| {
            let mut occurrences = Occurrences::default();
            (0..slots.len()).for_each(|slot| occurrences.list(slots, ClauseIndex::new(slot)));
            occurrences
        });
        let Some(holders) = occurrences.holders.get_mut((!pivot).index()) else { return Ok(()) };
        drop_stale(holders, slots, &occurrences.generations);
        let candidates = holders.iter().filter_map(|&(slot, _)| Some((slot, slots.get(slot.into())?)));
        self.assignment.check_rat(slots, pivot, hints, candidates)
    }
}

/// Finds the live clauses that hold a literal. Deleting a clause leaves its entries in the lists. They
/// are told from current ones by the slot's *generation*, the number of clauses that it has held.
#[derive(Default)]
struct Occurrences {
    /// For each literal, the slots that have held it and in which generation.
    holders: Vec<Vec<(ClauseIndex, u64)>>,
    generations: Vec<u64>,
}

impl Occurrences {
    fn list(&mut self, slots: &Slots, slot: ClauseIndex) {
        self.generations.resize(slots.len(), 0);
        self.generations[slot.index()] += 1;
        for literal in slots.get(slot.into()).into_iter().flat_map(|clause| clause.literals()) {
            self.holders.resize_with(self.holders.len().max(literal.index() + 1), Vec::new);
            let holders = &mut self.holders[literal.index()];
            // Cleaning before each growth keeps the lists in proportion to the live clauses.
            if holders.len() == holders.capacity() {
                drop_stale(holders, slots, &self.generations);
                holders.reserve(holders.len());
            }
            holders.push((slot, self.generations[slot.index()]));
        }
    }
}

fn drop_stale(holders: &mut Vec<(ClauseIndex, u64)>, slots: &Slots, generations: &[u64]) {
    holders.dedup();
    holders.retain(|&(slot, generation)| {
        generations[slot.index()] == generation && slots.get(slot.into()).is_some()
    });
}
