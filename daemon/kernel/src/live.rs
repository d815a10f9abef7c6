//! Checks a proof step by step, holding only the clauses that are live.

use resolint_plugin_api::{ClauseIndex, FormulaView, Hint, Lit, Mapping};

use crate::{
    clause::Clauses,
    slots::Slots,
    step::{Assignment, Fault, Rule},
    witness::Substitution,
};

/// A checker for a stream of steps. Hints cite slots: an input clause's slot is its position, and
/// the caller chooses a lemma's. Memory is in proportion to the highest slot and the live clauses.
pub struct LiveChecker {
    slots: Slots,
    assignment: Assignment,
    /// Only RAT steps need the occurrence lists, so they are built at the first such step.
    occurrences: Option<Occurrences>,
    /// The first literal of a variable that the formula does not have.
    first_new_literal: usize,
    substitution: Substitution,
    refuted: bool,
}

impl LiveChecker {
    pub fn new(formula: FormulaView<'_>) -> Self {
        let mut slots = Slots::with_capacity(formula.clauses.len());
        for (position, clause) in formula.clauses.iter().enumerate() {
            slots.put(ClauseIndex::new(position), clause);
        }
        Self { slots, ..Self::without_clauses(formula) }
    }

    pub(crate) fn without_clauses(formula: FormulaView<'_>) -> Self {
        Self {
            slots: Slots::with_capacity(0),
            assignment: Assignment::new(&[formula.clauses.items()]),
            occurrences: None,
            first_new_literal: Lit::table_len(formula.highest_variable()),
            substitution: Substitution::default(),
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
        self.add_with_witness(slot, lemma, &[], hints)
    }

    /// As [`Self::add`]. If the witness is not empty, it takes the place of RAT.
    #[inline]
    pub fn add_with_witness(
        &mut self,
        slot: ClauseIndex,
        lemma: &[Lit],
        witness: &[Mapping],
        hints: &[Hint],
    ) -> Result<Rule, Fault> {
        let rule = self.check(slot, lemma, witness, hints)?;
        self.refuted |= lemma.is_empty();
        self.put(slot, lemma);
        Ok(rule)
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
    pub(crate) fn check(
        &mut self,
        slot: ClauseIndex,
        lemma: &[Lit],
        witness: &[Mapping],
        hints: &[Hint],
    ) -> Result<Rule, Fault> {
        match self.assignment.check_rup(&self.slots, lemma, hints)? {
            Some(hints_used) => Ok(Rule::Rup { hints_used }),
            None => self.check_cases(slot, lemma, witness, hints).map(|()| Rule::Rat),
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
    fn check_cases(
        &mut self,
        slot: ClauseIndex,
        lemma: &[Lit],
        witness: &[Mapping],
        hints: &[Hint],
    ) -> Result<(), Fault> {
        let &pivot = lemma.first().ok_or(Fault::NoConflict { candidate: None })?;
        let mut substitution = std::mem::take(&mut self.substitution);
        substitution.load(witness);
        let holders = if witness.is_empty() {
            self.holders(!pivot)
        } else {
            substitution.candidates(|literal| self.holders(literal))
        };
        self.substitution = substitution;
        let Self { slots, assignment, substitution, .. } = self;
        let candidates = holders.into_iter().filter_map(|slot| Some((slot, slots.get(slot.into())?)));
        if witness.is_empty() {
            assignment.check_rat(slots, pivot, hints, candidates)
        } else {
            substitution.check(assignment, slots, (slot, lemma), hints, candidates)
        }
    }

    /// The slots whose clauses have `literal`.
    pub fn holders(&mut self, literal: Lit) -> Vec<ClauseIndex> {
        // Most proofs have RAT steps only on new variables, whose lists take a fraction of the memory of all.
        let first_listed = if literal.index() >= self.first_new_literal { self.first_new_literal } else { 0 };
        self.occurrences.take_if(|occurrences| literal.index() < occurrences.first_listed);
        let slots = &self.slots;
        let occurrences = self.occurrences.get_or_insert_with(|| {
            let mut occurrences = Occurrences { first_listed, ..Occurrences::default() };
            (0..slots.len()).for_each(|slot| occurrences.list(slots, ClauseIndex::new(slot)));
            occurrences
        });
        let Some(holders) = occurrences.holders.get_mut(literal.index()) else { return Vec::new() };
        drop_stale(holders, slots, &occurrences.generations);
        holders.iter().map(|&(slot, _)| slot).collect()
    }
}

/// Finds the live clauses that hold a literal. Deleting a clause leaves its entries in the lists. They
/// are told from current ones by the slot's *generation*, the number of clauses that it has held. Should
/// that number wrap around, a step gets a candidate too many, and never one too few.
#[derive(Default)]
struct Occurrences {
    /// For each literal from `first_listed` on, the slots that have held it and in which generation.
    holders: Vec<Vec<(ClauseIndex, u32)>>,
    first_listed: usize,
    generations: Vec<u32>,
}

impl Occurrences {
    fn list(&mut self, slots: &Slots, slot: ClauseIndex) {
        self.generations.resize(slots.len(), 0);
        self.generations[slot.index()] = self.generations[slot.index()].wrapping_add(1);
        let literals = slots.get(slot.into()).into_iter().flat_map(|clause| clause.literals());
        for literal in literals.filter(|literal| literal.index() >= self.first_listed) {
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

fn drop_stale(holders: &mut Vec<(ClauseIndex, u32)>, slots: &Slots, generations: &[u32]) {
    holders.dedup();
    holders.retain(|&(slot, generation)| {
        generations[slot.index()] == generation && slots.get(slot.into()).is_some()
    });
}
