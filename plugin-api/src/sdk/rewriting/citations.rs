use crate::{Derivation, Rows};

/// For each step, the needed steps that cite it.
pub struct Citations(Rows<u32>);

impl Citations {
    /// `uses` are the derivation's [`use_counts`](super::use_counts).
    pub fn of(derivation: Derivation<'_>, uses: &[u32]) -> Self {
        let uses = &uses[derivation.input_count()..];
        let (mut starts, mut end) = (Vec::with_capacity(uses.len() + 1), 0);
        for (step, &count) in uses.iter().enumerate() {
            end += if step + 1 == uses.len() { 0 } else { u64::from(count) };
            starts.push(end);
        }
        starts.push(end);
        // Each row is filled from its end, which leaves `starts` at its start.
        let mut users = vec![0; end as usize];
        for (user, hints) in
            derivation.proof.hints.iter().enumerate().rev().filter(|(user, _)| uses[*user] > 0)
        {
            for step in hints.iter().filter_map(|hint| derivation.step_of(hint.clause())) {
                starts[step] -= 1;
                users[starts[step] as usize] = user as u32;
            }
        }
        Self(Rows::from_parts(users, starts).expect("the use counts are those of the derivation"))
    }

    /// In the order of the proof; a step that cites it twice comes twice.
    #[inline]
    pub fn users(&self, step: usize) -> impl Iterator<Item = usize> {
        self.0[step].iter().map(|&user| user as usize)
    }

    /// For each needed step, how many of its hints cite lemmas.
    pub fn cited_lemma_counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.0.len()];
        self.0.view().items().iter().for_each(|&user| counts[user as usize] += 1);
        counts
    }
}
