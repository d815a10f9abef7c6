//! When each clause of a proof is deleted.

use resolint_plugin_api::{ClauseIndex, Derivation};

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
        let (inputs, steps) = (derivation.input_count(), derivation.proof.len());
        let mut times = vec![0; inputs + steps];
        std::iter::zip(&mut times[inputs..], 1..).for_each(|(time, after)| *time = after);
        for (hints, after) in derivation.proof.hints.iter().zip(1..) {
            hints.iter().for_each(|hint| times[hint.index()] = after);
        }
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
        Self { clauses, starts, inputs }
    }

    /// The most clauses that are live at once.
    pub fn peak_live(&self) -> u64 {
        let gone_by_step = &self.starts[1..self.starts.len() - 1];
        let live =
            gone_by_step.iter().zip(self.inputs as u64 + 1..).map(|(&gone, made)| made - u64::from(gone));
        live.max().unwrap_or(0)
    }

    /// For each clause the last step that cites it, or else the one that derives it.
    pub(super) fn last_uses(&self) -> Vec<Option<u32>> {
        let mut last_uses = vec![None; self.clauses.len()];
        for step in 1..self.starts.len() - 1 {
            self.before(step).iter().for_each(|clause| last_uses[clause.index()] = Some(step as u32 - 1));
        }
        last_uses
    }

    pub(super) fn before(&self, step: usize) -> &[ClauseIndex] {
        &self.clauses[self.starts[step] as usize..self.starts[step + 1] as usize]
    }
}
