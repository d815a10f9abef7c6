//! Checks a proof step by step and keeps what it has accepted, so that a file need be read only once.

use std::sync::Arc;

use resolint_plugin_api::{ClauseIndex, Formula, Hint, Lit, Origin, Proof, Witnesses};

use crate::{
    live::LiveChecker,
    step::{Fault, Rule},
    verified::{Rejection, VerifiedProof},
    whole::Settings,
};

/// A [`LiveChecker`] that copies each step as it accepts it. The caller has no other way to add to the
/// copy. Its steps have their own positions as origins.
pub struct RecordingChecker {
    formula: Arc<Formula>,
    checker: LiveChecker,
    proof: Proof,
    irregular: Vec<(usize, Rule)>,
    /// For each slot, the index of its clause in the copy; that of [`Hint::UNRESOLVED`] if it is free.
    clause_in_slot: Vec<ClauseIndex>,
}

impl RecordingChecker {
    /// The copy goes into the arrays of `room`. Any steps that those have are dropped.
    pub fn new(formula: &Arc<Formula>, mut room: Proof) -> Self {
        room.truncate(0);
        Self {
            checker: LiveChecker::new(formula.view()),
            proof: room,
            irregular: Vec::new(),
            clause_in_slot: (0..formula.clauses.len()).map(ClauseIndex::new).collect(),
            formula: Arc::clone(formula),
        }
    }

    /// As [`LiveChecker::add`].
    #[inline]
    pub fn add(&mut self, slot: ClauseIndex, lemma: &[Lit], hints: &[Hint]) -> Result<Rule, Fault> {
        let (rule, step) = (self.checker.add(slot, lemma, hints)?, self.proof.len());
        let used = match rule {
            Rule::Rup { hints_used } => &hints[..hints_used],
            Rule::Rat => {
                self.irregular.push((step, rule));
                hints
            }
        };
        let (clauses, free) = (&self.clause_in_slot[..], Hint::UNRESOLVED.clause());
        self.proof
            .hints
            .push(used.iter().map(|hint| hint.citing(*clauses.get(hint.index()).unwrap_or(&free))));
        self.proof.lemmas.push_slice(lemma);
        self.proof.origins.push(Origin::new(step));
        if slot.index() >= self.clause_in_slot.len() {
            self.clause_in_slot.resize(slot.index() + 1, free);
        }
        self.clause_in_slot[slot.index()] = ClauseIndex::new(self.formula.clauses.len() + step);
        Ok(rule)
    }

    /// As [`LiveChecker::delete`].
    #[inline]
    pub fn delete(&mut self, slot: ClauseIndex) {
        self.checker.delete(slot);
        if let Some(clause) = self.clause_in_slot.get_mut(slot.index()) {
            *clause = Hint::UNRESOLVED.clause();
        }
    }

    /// Fails unless the last accepted step derives the empty clause.
    pub fn finish(self, settings: Settings<'_>) -> Result<VerifiedProof, Box<Rejection>> {
        let Self { formula, proof, irregular, .. } = self;
        if !proof.lemmas.iter().next_back().is_some_and(<[_]>::is_empty) {
            return Err(Box::new(Rejection { proof, faults: Vec::new(), stopped: false }));
        }
        VerifiedProof::of_accepted_steps(formula, proof, irregular, Witnesses::NONE).normalize(settings)
    }
}
