//! Reachability from the empty clause.

use std::collections::HashMap;

use super::{ClauseIndex, Derivation, Hint, Proof, RowsView, layout::Layout, split_rat_hints};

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

    /// The needed steps, unchanged but for the cases of candidates that are gone.
    pub fn extract(&self, derivation: Derivation<'_>) -> Proof {
        self.extract_with_threads(derivation, 1)
    }

    /// As [`Self::extract`], on at most that many threads.
    pub fn extract_with_threads(&self, derivation: Derivation<'_>, threads: usize) -> Proof {
        let given = derivation.proof;
        let mut images: Vec<_> = (0..derivation.clause_count()).map(ClauseIndex::new).collect();
        let mut steps = Vec::with_capacity(given.len());
        for step in (0..given.len()).filter(|&step| self.contains(derivation.lemma_of(step))) {
            images[derivation.lemma_of(step).index()] = derivation.lemma_of(steps.len());
            steps.push(step as u32);
        }
        let images = &images[..];
        let image = move |hint: &Hint| images.get(hint.index()).map_or(*hint, |&image| hint.citing(image));
        if !self.until.is_empty() {
            let mut proof = Proof::default();
            for step in steps.iter().map(|&step| step as usize) {
                let hints: Vec<_> =
                    self.with_live_cases(given.hints.row(step), step).iter().map(image).collect();
                proof.push(given.lemmas.row(step), &hints, given.origins[step]);
            }
            return proof;
        }
        let origins = steps.iter().map(|&step| given.origins[step as usize]).collect();
        let layout = Layout {
            lemma_starts: starts(given.lemmas, &steps),
            hint_starts: starts(given.hints, &steps),
            origins,
        };
        layout.fill(threads, |part, mut literals, mut hints| {
            for run in steps[part].chunk_by(|step, next| step + 1 == *next) {
                let run = run[0] as usize..run[0] as usize + run.len();
                let (own_literals, own_hints) = (given.lemmas.span(run.clone()), given.hints.span(run));
                take(&mut literals, own_literals.len()).copy_from_slice(own_literals);
                take(&mut hints, own_hints.len())
                    .iter_mut()
                    .zip(own_hints)
                    .for_each(|(new, old)| *new = image(old));
            }
        })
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

/// Where the chosen rows start if they are put together.
fn starts<T>(rows: RowsView<'_, T>, chosen: &[u32]) -> Vec<u64> {
    let mut end = 0;
    let ends = chosen.iter().map(|&row| {
        end += rows.row(row as usize).len() as u64;
        end
    });
    std::iter::once(0).chain(ends).collect()
}

fn take<'a, T>(room: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    let (taken, rest) = std::mem::take(room).split_at_mut(count);
    *room = rest;
    taken
}
