//! Reachability from the empty clause.

use std::collections::HashMap;

use super::{ClauseIndex, Derivation, Hint, Proof, split_rat_hints};

/// Which clauses a proof needs.
///
/// Being a RAT candidate does not make a clause needed. A candidate that no step needs from there
/// on is no longer live, so its case is dropped along with whatever only that case needed.
pub struct Needed {
    /// For each clause, one more than the last step that needs it; 0 if none does.
    until: Vec<u32>,
}

impl Needed {
    pub fn of(derivation: Derivation<'_>) -> Self {
        Self::keeping(derivation, |step| step + 1 == derivation.proof.len())
    }

    /// What the steps for which `is_root` holds need.
    pub fn keeping(derivation: Derivation<'_>, is_root: impl Fn(usize) -> bool) -> Self {
        let mut needed = Self { until: vec![0; derivation.clause_count()] };
        for (step, hints) in derivation.proof.hints.iter().enumerate().rev() {
            let lemma = derivation.lemma_of(step);
            if is_root(step) {
                needed.mark(&[lemma.into()], step);
            }
            if needed.contains(lemma) {
                let (shared, cases) = split_rat_hints(hints);
                needed.mark(shared, step);
                if shared.len() < hints.len() {
                    needed.mark_cases(cases, step);
                }
            }
        }
        needed
    }

    fn mark(&mut self, hints: &[Hint], step: usize) {
        for hint in hints {
            if let Some(until) = self.until.get_mut(hint.index()) {
                *until = (*until).max(step as u32 + 1);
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
        self.until.get(clause.index()).is_some_and(|&until| until > 0)
    }

    /// The needed steps, unchanged but for the cases of candidates that are gone.
    pub fn extract(&self, derivation: Derivation<'_>) -> Proof {
        let mut images: Vec<_> = (0..derivation.clause_count()).map(ClauseIndex::new).collect();
        let mut proof = Proof::default();
        for (step, hints) in derivation.proof.hints.iter().enumerate() {
            let lemma = derivation.lemma_of(step);
            if !self.contains(lemma) {
                continue;
            }
            images[lemma.index()] = derivation.lemma_of(proof.len());
            let image = |hint: &Hint| images.get(hint.index()).map_or(*hint, |&image| hint.citing(image));
            let (shared, cases) = split_rat_hints(hints);
            if shared.len() == hints.len() {
                proof.hints.push(hints.iter().map(image));
            } else {
                let mut kept = shared.to_vec();
                for (candidate, own) in
                    cases.filter(|case| self.until.get(case.0.index()) > Some(&(step as u32)))
                {
                    kept.push(Hint::candidate(candidate));
                    kept.extend(own);
                }
                proof.hints.push(kept.iter().map(image));
            }
            proof.lemmas.push_slice(derivation.proof.lemmas.row(step));
            proof.origins.push(derivation.proof.origins[step]);
        }
        proof
    }
}
