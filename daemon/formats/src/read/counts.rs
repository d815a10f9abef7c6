//! Counts the steps of a proof as its file states them.

use std::collections::BTreeMap;

use crate::{Error, ProofFormat, Source, StepKind, scan::step::Step};

/// Up to the first empty clause. Steps with errors are passed over.
#[derive(Clone, Default, Debug)]
pub struct StepCounts {
    /// How many lemmas have each length.
    pub lemmas: BTreeMap<usize, u64>,
    /// The clauses that are deleted.
    pub deletions: u64,
    pub witnesses: u64,
    /// With the input clauses.
    pub peak_live: u64,
}

/// The formula has `inputs` clauses.
pub fn count_steps(source: &Source, format: ProofFormat, inputs: usize) -> Result<StepCounts, Error> {
    let (mut scanner, mut step) = (source.scanner()?, Step::default());
    // The other formats state their input clauses.
    let mut live = if format.is_lrat() || format.is_hintless() { inputs as u64 } else { 0 };
    let mut counts = StepCounts { peak_live: live, ..StepCounts::default() };
    while let Some(outcome) = step.read(&mut scanner, format) {
        match step.kind {
            _ if outcome.is_err() => {}
            StepKind::Deletion => {
                let deleted = if format.is_lrat() { step.hints.len() as u64 } else { 1 };
                (counts.deletions, live) = (counts.deletions + deleted, live.saturating_sub(deleted));
            }
            StepKind::Input | StepKind::Lemma | StepKind::ImplicitLemma => {
                live += 1;
                counts.peak_live = counts.peak_live.max(live);
                if step.kind != StepKind::Input {
                    *counts.lemmas.entry(step.literals.len()).or_default() += 1;
                    counts.witnesses += u64::from(!step.witness.is_empty());
                    // The lines of TraceCheck have no order.
                    if step.literals.is_empty() && format != ProofFormat::TraceCheck {
                        break;
                    }
                }
            }
            _ => {}
        }
    }
    scanner.close().map(|_| counts)
}
