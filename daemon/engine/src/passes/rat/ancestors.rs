//! Finds the steps that must come before the last RAT step.
//!
//! A RAT step holds only while no new clause with its negated pivot is live. So its ancestors cannot move
//! past it, and neither can a step that cites a clause which had to be gone by then. A step with a witness is
//! the same, for each literal that the witness touches.

use resolint_kernel::VerifiedProof;
use resolint_plugin_api::{ClauseIndex, Derivation, Lit, ProofView};
use rustc_hash::FxHashMap;

pub(crate) struct Ancestors<'a> {
    pub(super) whole: Derivation<'a>,
    /// For each step up to the last RAT step.
    pub(super) kinds: Vec<StepKind>,
    /// For each clause up to there, whether it holds the negated pivot of a RAT step after its last use.
    pub(super) expires: Vec<bool>,
    /// For each literal, the last step whose witness touches it.
    last_touches: FxHashMap<Lit, usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum StepKind {
    Rat,
    /// A resolution step that must come before some RAT step.
    Ancestor,
    /// It may come after all RAT steps.
    Tail,
}

impl<'a> Ancestors<'a> {
    pub fn of(proof: &'a VerifiedProof) -> Self {
        let whole = proof.derivation();
        let mut kinds = vec![StepKind::Tail; proof.rat_steps().last().map_or(0, |last| last + 1)];
        proof.rat_steps().for_each(|step| kinds[step] = StepKind::Rat);
        let touched = proof.witnesses().iter().flat_map(|(step, witness)| {
            witness.iter().flat_map(|mapping| mapping.touched()).map(move |literal| (literal, step))
        });
        let last_touches = touched.collect();
        let expires = expiring_clauses(proof, kinds.len(), &last_touches);
        for step in (0..kinds.len()).rev() {
            let hints = whole.proof.hints.row(step);
            if kinds[step] == StepKind::Tail && hints.iter().any(|hint| expires[hint.index()]) {
                kinds[step] = StepKind::Ancestor;
            }
            if kinds[step] != StepKind::Tail {
                for cited in hints.iter().filter_map(|hint| whole.step_of(hint.clause())) {
                    if kinds[cited] == StepKind::Tail {
                        kinds[cited] = StepKind::Ancestor;
                    }
                }
            }
        }
        Self { whole, kinds, expires, last_touches }
    }

    /// For resolution steps, all of which must come before the last.
    pub fn of_last_step(whole: Derivation<'a>) -> Self {
        Self {
            whole,
            kinds: vec![StepKind::Ancestor; whole.proof.len() - 1],
            expires: Vec::new(),
            last_touches: FxHashMap::default(),
        }
    }

    pub(super) fn kind(&self, step: usize) -> StepKind {
        self.kinds.get(step).copied().unwrap_or(StepKind::Tail)
    }

    /// A later witness may satisfy the lemma and not a subset of it, which would then lack a case.
    pub(super) fn meets_witness(&self, step: usize) -> bool {
        self.whole.proof.lemmas[step].iter().any(|literal| self.last_touches.get(literal) > Some(&step))
    }

    pub fn contains(&self, clause: ClauseIndex) -> bool {
        self.whole.step_of(clause).is_some_and(|step| self.kind(step) == StepKind::Ancestor)
    }

    /// Their part of `work`, by their share of the proof's hints and literals.
    pub fn share_of(&self, work: u64) -> u64 {
        let ProofView { lemmas, hints, .. } = self.whole.proof;
        let steps = (0..self.kinds.len()).filter(|&step| self.kinds[step] == StepKind::Ancestor);
        let own: usize = steps.map(|step| lemmas[step].len() + hints[step].len()).sum();
        let all = lemmas.items().len() + hints.items().len();
        (u128::from(work) * own as u128 / all.max(1) as u128) as u64
    }

    pub fn is_empty(&self) -> bool {
        !self.kinds.contains(&StepKind::Ancestor)
    }
}

/// Of the inputs and the first `steps` lemmas.
fn expiring_clauses(proof: &VerifiedProof, steps: usize, last_touches: &FxHashMap<Lit, usize>) -> Vec<bool> {
    let (whole, witnesses) = (proof.derivation(), proof.witnesses());
    let plain_steps = proof.rat_steps().filter(|&step| witnesses.get(step).is_empty());
    let last_rat_steps: FxHashMap<_, _> =
        plain_steps.map(|step| (!whole.proof.lemmas[step][0], step)).collect();
    let mut last_live: Vec<_> =
        std::iter::repeat_n(None, whole.input_count()).chain((0..steps as u32).map(Some)).collect();
    // A RAT step cites each candidate that is live, so no later step matters. A witness cites none that it satisfies.
    let citing = if witnesses.is_empty() { steps } else { whole.proof.len() };
    for (step, hints) in (0..citing as u32).zip(whole.proof.hints.iter()) {
        for hint in hints {
            last_live.get_mut(hint.index()).into_iter().for_each(|last| *last = Some(step));
        }
    }
    let expires = |(index, last_live): (usize, Option<u32>)| {
        let last_against =
            |literal| last_rat_steps.get(literal).max(last_touches.get(literal)).map(|&step| step as u32);
        whole.clause(ClauseIndex::new(index)).iter().any(|literal| last_against(literal) > last_live)
    };
    last_live.into_iter().enumerate().map(expires).collect()
}
