//! When each clause of a proof is deleted.

use resolint_plugin_api::{ClauseIndex, Derivation};

use crate::{Error, Steps};

/// Unused input clauses are deleted first, and every other clause after its last citation.
#[derive(Clone, Debug)]
pub struct Deletions {
    /// In the order of their deletion, and then of their position.
    clauses: Vec<ClauseIndex>,
    starts: Vec<u32>,
    inputs: usize,
}

impl Deletions {
    /// All hints must cite earlier clauses.
    pub fn of(derivation: Derivation<'_>) -> Self {
        Self::of_steps(derivation.into()).expect("steps in memory can be read")
    }

    /// As [`Self::of`].
    pub fn of_steps(proof: Steps<'_>) -> Result<Self, Error> {
        let (inputs, steps) = (proof.input_count(), proof.len());
        let mut times = vec![0; inputs + steps];
        proof.for_each(|step, _, hints| {
            times[inputs + step] = step as u32 + 1;
            hints.iter().for_each(|hint| times[hint.index()] = step as u32 + 1);
        })?;
        // A counting sort of the clauses by the number of steps that come before their deletion.
        let mut starts = vec![0_u32; steps + 2];
        times.iter().for_each(|&time: &u32| starts[time as usize] += 1);
        for time in 1..starts.len() {
            starts[time] += starts[time - 1];
        }
        let mut clauses = vec![ClauseIndex::default(); times.len()];
        for (clause, &time) in times.iter().enumerate().rev() {
            starts[time as usize] -= 1;
            clauses[starts[time as usize] as usize] = ClauseIndex::new(clause);
        }
        Ok(Self { clauses, starts, inputs })
    }

    /// The most clauses that are live at once.
    pub fn peak_live(&self) -> u64 {
        let gone_by_step = &self.starts[1..self.starts.len() - 1];
        let live =
            gone_by_step.iter().zip(self.inputs as u64 + 1..).map(|(&gone, made)| made - u64::from(gone));
        live.max().unwrap_or(0)
    }

    /// For each clause, how many steps come before its deletion.
    pub(super) fn times(&self) -> Vec<u32> {
        let mut times = vec![0; self.clauses.len()];
        for time in 1..self.starts.len() - 1 {
            self.before(time).iter().for_each(|clause| times[clause.index()] = time as u32);
        }
        times
    }

    /// For each input clause, whether some step cites it.
    pub fn cited_inputs(&self) -> Vec<bool> {
        let mut is_cited = vec![true; self.inputs];
        self.before(0).iter().for_each(|input| is_cited[input.index()] = false);
        is_cited
    }

    pub(super) fn before(&self, step: usize) -> &[ClauseIndex] {
        &self.clauses[self.starts[step] as usize..self.starts[step + 1] as usize]
    }
}
