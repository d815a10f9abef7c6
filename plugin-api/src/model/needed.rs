//! Reachability from the empty clause.

use std::collections::HashMap;

use super::{ClauseIndex, Derivation, Hint, Proof, RatCases, Rows, RowsView, split_rat_hints};

/// Which clauses a proof needs.
///
/// Being a RAT candidate does not make a clause needed. A candidate that no step needs from there
/// on is no longer live, so its case is dropped along with whatever only that case needed.
pub struct Needed {
    /// For each clause, one more than the last step that needs it; 0 if none does.
    until: Vec<u32>,
    /// Without RAT cases it only matters whether `until` is 0, and the hints need no looking at.
    has_cases: bool,
}

impl Needed {
    pub fn of(derivation: Derivation<'_>) -> Self {
        Self::keeping(derivation, |step| step + 1 == derivation.proof.len())
    }

    /// What the steps for which `is_root` holds need.
    pub fn keeping(derivation: Derivation<'_>, is_root: impl Fn(usize) -> bool) -> Self {
        let all_bits = derivation.proof.hints.items().iter().fold(0, |bits, hint| bits | hint.code());
        let has_cases = Hint::from_code(all_bits).is_candidate();
        let mut needed = Self { until: vec![0; derivation.clause_count()], has_cases };
        for (step, hints) in derivation.proof.hints.iter().enumerate().rev() {
            let lemma = derivation.lemma_of(step);
            if is_root(step) {
                needed.mark(&[lemma.into()], step);
            }
            if needed.contains(lemma) {
                let (shared, cases) = needed.split(hints);
                needed.mark(shared, step);
                if shared.len() < hints.len() {
                    needed.mark_cases(cases, step);
                }
            }
        }
        needed
    }

    #[inline]
    fn split<'a>(&self, hints: &'a [Hint]) -> (&'a [Hint], RatCases<'a>) {
        if self.has_cases { split_rat_hints(hints) } else { (hints, split_rat_hints(&[]).1) }
    }

    #[inline]
    fn mark(&mut self, hints: &[Hint], step: usize) {
        let (until, has_cases) = (&mut self.until[..], self.has_cases);
        for hint in hints {
            if let Some(until) = until.get_mut(hint.index()) {
                *until = if has_cases { (*until).max(step as u32 + 1) } else { 1 };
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
        self.extract_with_threads(derivation, 1)
    }

    /// As [`Self::extract`], on at most that many threads.
    pub fn extract_with_threads(&self, derivation: Derivation<'_>, threads: usize) -> Proof {
        let given = derivation.proof;
        let steps: Vec<_> =
            (0..given.len()).filter(|&step| self.contains(derivation.lemma_of(step))).collect();
        let lemmas = || {
            let mut lemmas = room_for(given.lemmas, &steps);
            steps.iter().for_each(|&step| lemmas.push_slice(given.lemmas.row(step)));
            (lemmas, steps.iter().map(|&step| given.origins[step]).collect())
        };
        given.assemble(threads, lemmas, || self.extract_hints(derivation, &steps))
    }

    fn extract_hints(&self, derivation: Derivation<'_>, steps: &[usize]) -> Rows<Hint> {
        let mut images: Vec<_> = (0..derivation.clause_count()).map(ClauseIndex::new).collect();
        let mut rows = room_for(derivation.proof.hints, steps);
        for &step in steps {
            images[derivation.lemma_of(step).index()] = derivation.lemma_of(rows.len());
            let images = &images[..];
            let image = |hint: &Hint| images.get(hint.index()).map_or(*hint, |&image| hint.citing(image));
            let hints = derivation.proof.hints.row(step);
            let (shared, cases) = self.split(hints);
            if shared.len() == hints.len() {
                rows.push(hints.iter().map(image));
                continue;
            }
            let mut kept = shared.to_vec();
            for (candidate, own) in cases.filter(|case| self.until.get(case.0.index()) > Some(&(step as u32)))
            {
                kept.push(Hint::candidate(candidate));
                kept.extend(own);
            }
            rows.push(kept.iter().map(image));
        }
        rows
    }
}

fn room_for<T>(rows: RowsView<'_, T>, chosen: &[usize]) -> Rows<T> {
    Rows::with_capacity(chosen.len(), chosen.iter().map(|&row| rows.row(row).len()).sum())
}
