//! The figures of a proof that a solver's author looks at.

use std::collections::BTreeMap;

use resolint_formats::{Source, count_steps};
use resolint_plugin_api::Needed;
use serde::Serialize;

use crate::{
    engine::Engine,
    report::{error::Error, verdict::Verdict},
    verify::{formula::Formula, input::observed, refutation::Refutation},
};

/// The result of [`Engine::statistics`]. It counts up to the empty clause.
#[derive(Clone, PartialEq, Debug, Serialize)]
#[non_exhaustive]
pub struct Statistics {
    /// In the file.
    pub lemmas: u64,
    /// The clauses that it deletes.
    pub deletions: u64,
    /// The lemmas that state a witness.
    pub witness_steps: u64,
    /// The most clauses that are live at once, inputs included.
    pub peak_live: u64,
    /// In literals.
    pub lemma_lengths: Lengths,
    /// Of the checked steps, those that hold only by RAT. This and the rest are known only of a valid proof.
    pub rat_steps: Option<u64>,
    /// The lemmas that the empty clause needs.
    pub used_lemmas: Option<u64>,
    /// Their share of all lemmas, from 0 to 1.
    pub used_share: Option<f64>,
    /// The input clauses that it needs.
    pub used_inputs: Option<u64>,
    /// In hints, of the used steps. A format without hints has those that were found.
    pub chain_lengths: Option<Lengths>,
}

/// All 0 if nothing was counted.
#[derive(Clone, Copy, Default, PartialEq, Debug, Serialize)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names say all")]
pub struct Lengths {
    pub mean: f64,
    pub median: usize,
    pub max: usize,
}

impl Lengths {
    /// `counts` says how often each length occurs.
    fn of(counts: &BTreeMap<usize, u64>) -> Self {
        let (total, mut seen) = (counts.values().sum::<u64>(), 0);
        let is_middle = |(_, count): &(&usize, &u64)| {
            seen += **count;
            2 * seen >= total
        };
        let sum: u64 = counts.iter().map(|(&length, count)| length as u64 * count).sum();
        Self {
            mean: sum as f64 / total.max(1) as f64,
            median: counts.iter().find(is_middle).map_or(0, |(&length, _)| length),
            max: counts.last_key_value().map_or(0, |(&length, _)| length),
        }
    }
}

impl Engine {
    /// As [`Self::check`], with the figures of the proof. It keeps the steps, and so takes more memory.
    pub fn statistics(&self, formula: &Formula, proof: Source) -> Result<(Verdict, Statistics), Error> {
        let (verdict, refutation) = match self.read_proof(formula, proof) {
            Ok(refutation) => {
                (refutation.verdict().cloned().expect("it was read from a file"), Some(refutation))
            }
            Err(Error::Rejected(verdict)) => (*verdict, None),
            Err(error) => return Err(error),
        };
        let counts =
            count_steps(&observed(&verdict.source, &self.control), verdict.format, formula.clause_count())?;
        let (lemmas, used) =
            (counts.lemmas.values().sum::<u64>(), refutation.as_ref().map(used_part).transpose()?);
        let used_lemmas = used.as_ref().map(|used| used.lemmas.min(lemmas));
        let statistics = Statistics {
            lemmas,
            deletions: counts.deletions,
            witness_steps: counts.witnesses,
            peak_live: counts.peak_live,
            lemma_lengths: Lengths::of(&counts.lemmas),
            rat_steps: refutation.map(|refutation| refutation.rat_steps() as u64),
            used_lemmas,
            used_share: used_lemmas
                .map(|used| used.max(u64::from(lemmas == 0)) as f64 / lemmas.max(1) as f64),
            used_inputs: used.as_ref().map(|used| used.inputs),
            chain_lengths: used.map(|used| Lengths::of(&used.chains)),
        };
        Ok((verdict, statistics))
    }
}

#[derive(Default)]
struct Used {
    lemmas: u64,
    inputs: u64,
    chains: BTreeMap<usize, u64>,
}

fn used_part(refutation: &Refutation) -> Result<Used, Error> {
    let (steps, mut used) = (refutation.store.steps(), Used::default());
    // A proof in a scratch file is trimmed already. It has no origins, so the units that elaboration adds count too.
    let held = refutation.in_memory().map(|proof| (Needed::of(proof.derivation()), &proof.proof().origins));
    let mut is_cited = vec![false; steps.input_count()];
    steps.for_each(|step, _, hints| {
        if held.as_ref().is_none_or(|(needed, _)| needed.contains(steps.lemma_of(step))) {
            used.lemmas += u64::from(held.as_ref().is_none_or(|(_, origins)| origins[step].step().is_some()));
            *used.chains.entry(hints.len()).or_default() += 1;
            for hint in hints.iter().filter(|hint| !hint.is_candidate()) {
                is_cited.get_mut(hint.index()).into_iter().for_each(|is_cited| *is_cited = true);
            }
        }
    })?;
    Ok(Used { inputs: is_cited.iter().filter(|&&is_cited| is_cited).count() as u64, ..used })
}
