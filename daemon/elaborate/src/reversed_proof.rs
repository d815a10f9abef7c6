//! Collects a proof from its last step to its first, and then turns it round in place.

use resolint_formats::UnelaboratedProof;
use resolint_plugin_api::{ClauseIndex, Hint, Lit, Mapping, Origin, Proof, Rows};

use crate::{
    Elaboration, Interruption, Notes,
    engine::Engine,
    sink::{Sink, Step},
};

/// Until the end, a lemma goes by a provisional index of the caller's choice, above the inputs'.
#[derive(Default)]
pub(crate) struct ReversedProof {
    lemmas: Rows<Lit>,
    hints: Rows<Hint>,
    origins: Vec<Origin>,
    provisional: Vec<ClauseIndex>,
    /// Each with the number of steps that come after its own.
    witnesses: Vec<(usize, Vec<Mapping>)>,
    /// See [`Options::most_numbers`](crate::Options::most_numbers).
    pub most_numbers: Option<usize>,
}

impl ReversedProof {
    /// The provisional index of a final step that nothing cites.
    pub const UNCITED: ClauseIndex = ClauseIndex::new(0);

    /// Returns the hints as they are stored.
    pub fn prepend(
        &mut self,
        index: ClauseIndex,
        lemma: &[Lit],
        reversed_hints: &[Hint],
        origin: Origin,
    ) -> &[Hint] {
        self.lemmas.push(lemma.iter().rev().copied());
        self.hints.push_slice(reversed_hints);
        self.origins.push(origin);
        self.provisional.push(index);
        &self.hints[self.origins.len() - 1]
    }

    pub fn into_elaboration(
        self,
        input_count: usize,
        unelaborated: &UnelaboratedProof,
        notes: Notes,
    ) -> Elaboration {
        let last = self.origins.len().saturating_sub(1);
        let witnesses = self.witnesses.iter().rev().map(|(later, witness)| (last - later, witness)).collect();
        let proof = self.into_proof(input_count);
        let unused_rows = unused_rows(&proof, input_count, unelaborated);
        Elaboration { proof: Some(proof), witnesses, failures: Vec::new(), notes, unused_rows }
    }

    fn into_proof(mut self, input_count: usize) -> Proof {
        let highest = self.provisional.iter().map(|index| index.index()).max().unwrap_or(0);
        let mut settled: Vec<_> = (0..input_count.max(highest + 1)).map(ClauseIndex::new).collect();
        for (step, index) in self.provisional.iter().rev().enumerate() {
            if index.index() >= input_count {
                settled[index.index()] = ClauseIndex::new(input_count + step);
            }
        }
        for hint in self.hints.items_mut() {
            *hint = hint.citing(settled[hint.index()]);
        }
        self.origins.reverse();
        Proof { lemmas: turn_round(self.lemmas), hints: turn_round(self.hints), origins: self.origins }
    }
}

impl Sink for ReversedProof {
    fn takes_unused(&self) -> bool {
        true
    }

    fn take(&mut self, step: Step<'_>, _: &Engine<'_>) -> Result<(), Interruption> {
        if !step.witness.is_empty() {
            self.witnesses.push((self.origins.len(), step.witness.to_vec()));
        }
        self.prepend(step.index.unwrap_or(Self::UNCITED), step.lemma, step.reversed_hints, step.origin);
        let numbers = self.lemmas.view().items().len() + self.hints.view().items().len();
        if self.most_numbers.is_some_and(|most| numbers > most) {
            Err(Interruption::OutOfMemory)
        } else {
            Ok(())
        }
    }
}

fn turn_round<T>(rows: Rows<T>) -> Rows<T> {
    let (mut items, mut starts) = rows.into_parts();
    items.reverse();
    starts.reverse();
    starts.iter_mut().for_each(|start| *start = items.len() as u64 - *start);
    Rows::from_parts(items, starts).expect("mirrored bounds rise from 0 to the number of items")
}

fn unused_rows(proof: &Proof, input_count: usize, unelaborated: &UnelaboratedProof) -> Vec<u32> {
    let mut is_cited = vec![false; input_count + proof.len()];
    let mut is_unused: Vec<_> = unelaborated.roles.iter().map(|role| role.is_lemma()).collect();
    for (step, hints) in proof.hints.iter().enumerate().rev() {
        if step + 1 < proof.len() && !is_cited[input_count + step] {
            continue;
        }
        if let Some(row) = proof.origins[step].step() {
            is_unused[row] = false;
        }
        // The case of a RAT candidate is needed only if a later step needs the candidate.
        let mut case_is_needed = true;
        for hint in hints {
            if hint.is_candidate() {
                case_is_needed = is_cited[hint.index()];
            } else if case_is_needed {
                is_cited[hint.index()] = true;
            }
        }
    }
    (0..).zip(is_unused).filter_map(|(row, is_unused)| is_unused.then_some(row)).collect()
}
