//! Reachability from the empty clause.

use std::collections::HashMap;

use super::{ClauseIndex, Derivation, Hint, Proof, split_rat_hints};

/// Which clauses a proof needs.
///
/// Being a RAT candidate does not make a clause needed. A candidate that no step needs from there
/// on is no longer live, so its case is dropped along with whatever only that case needed.
pub struct Needed {
    is_needed: Vec<bool>,
    /// For each clause, one more than the last step that needs it. Empty if no step has RAT cases.
    until: Vec<u32>,
}

impl Needed {
    pub fn of(derivation: Derivation<'_>) -> Self {
        Self::keeping(derivation, |step| step + 1 == derivation.proof.len())
    }

    /// What the steps for which `is_root` holds need.
    pub fn keeping(derivation: Derivation<'_>, is_root: impl Fn(usize) -> bool) -> Self {
        let all_bits = derivation.proof.hints.items().iter().fold(0, |bits, hint| bits | hint.code());
        let (clauses, has_cases) = (derivation.clause_count(), Hint::from_code(all_bits).is_candidate());
        let mut needed =
            Self { is_needed: vec![false; clauses], until: vec![0; if has_cases { clauses } else { 0 }] };
        for (step, hints) in derivation.proof.hints.iter().enumerate().rev() {
            let lemma = derivation.lemma_of(step);
            if is_root(step) {
                needed.mark(&[lemma.into()], step);
            }
            if needed.contains(lemma) {
                let shared = if has_cases { split_rat_hints(hints).0 } else { hints };
                needed.mark(shared, step);
                if shared.len() < hints.len() {
                    needed.mark_cases(split_rat_hints(hints).1, step);
                }
            }
        }
        needed
    }

    #[inline]
    fn mark(&mut self, hints: &[Hint], step: usize) {
        let is_needed = &mut self.is_needed[..];
        for hint in hints {
            is_needed.get_mut(hint.index()).into_iter().for_each(|is_needed| *is_needed = true);
        }
        if !self.until.is_empty() {
            for hint in hints {
                self.until
                    .get_mut(hint.index())
                    .into_iter()
                    .for_each(|until| *until = (*until).max(step as u32 + 1));
            }
        }
    }

    /// A case may cite the candidate of another case, which that keeps alive.
    fn mark_cases<'a>(&mut self, cases: impl Iterator<Item = (ClauseIndex, &'a [Hint])>, step: usize) {
        let mut dormant: HashMap<ClauseIndex, Vec<&[Hint]>> = HashMap::new();
        let mut live = Vec::new();
        for (candidate, hints) in cases {
            if self.contains(candidate) { &mut live } else { dormant.entry(candidate).or_default() }
                .push(hints);
        }
        while let Some(hints) = live.pop() {
            self.mark(hints, step);
            live.extend(hints.iter().filter_map(|hint| dormant.remove(&hint.clause())).flatten());
        }
    }

    #[inline]
    pub fn contains(&self, clause: ClauseIndex) -> bool {
        self.is_needed.get(clause.index()) == Some(&true)
    }

    /// The needed steps in order, for [`Host::offer_steps`](crate::sdk::Host::offer_steps). `None` if
    /// the proof has RAT cases, of which some may have to go too.
    pub fn steps(&self, derivation: Derivation<'_>) -> Option<Vec<u32>> {
        self.until.is_empty().then(|| self.needed_steps(derivation).map(|step| step as u32).collect())
    }

    fn needed_steps(&self, derivation: Derivation<'_>) -> impl Iterator<Item = usize> {
        (0..derivation.proof.len()).filter(move |&step| self.contains(derivation.lemma_of(step)))
    }

    /// The needed steps, unchanged but for the cases of candidates that are gone.
    pub fn extract(&self, derivation: Derivation<'_>) -> Proof {
        let mut images: Vec<_> = (0..derivation.clause_count()).map(ClauseIndex::new).collect();
        let (given, mut proof) = (derivation.proof, Proof::default());
        for step in self.needed_steps(derivation) {
            images[derivation.lemma_of(step).index()] = derivation.lemma_of(proof.len());
            let images = &images[..];
            let image = |hint: &Hint| images.get(hint.index()).map_or(*hint, |&image| hint.citing(image));
            if self.until.is_empty() {
                proof.hints.push(given.hints.row(step).iter().map(image));
            } else {
                proof.hints.push(self.with_live_cases(given.hints.row(step), step).iter().map(image));
            }
            proof.lemmas.push_slice(given.lemmas.row(step));
            proof.origins.push(given.origins[step]);
        }
        proof
    }

    fn with_live_cases(&self, hints: &[Hint], step: usize) -> Vec<Hint> {
        let (shared, cases) = split_rat_hints(hints);
        let mut kept = shared.to_vec();
        for (candidate, own) in cases.filter(|case| self.until.get(case.0.index()) > Some(&(step as u32))) {
            kept.push(Hint::candidate(candidate));
            kept.extend(own);
        }
        kept
    }
}
