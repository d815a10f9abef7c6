//! Shortens one proof step by step, with the compression passes and local search in turns.

use fastrand::Rng;
use resolint_pivots::{Variant, recycle_pivots};
use resolint_plugin_api::{
    Origin, Proof,
    sdk::{Parameters, rewriting::Context},
};
use resolint_rederive::refine_once;

use crate::{
    anneal::anneal,
    inputs::{Inputs, Measured},
};

/// The compression passes are cut short here, so that one round does not starve the other tools.
const REFINE_WORK_PER_CLAUSE: u64 = 2000;
/// Each tool gets at least one part in this many of the work, in case it has become useful again.
const FAIR_SHARE: u64 = 16;

#[derive(Clone, Copy)]
enum Tool {
    Pivots,
    /// With the step at which it goes on.
    Anneal(usize),
    /// A round of the compression passes.
    Refine,
}

/// How a tool has done on this proof.
struct Record {
    tool: Tool,
    work: u64,
    /// Clauses saved for each unit of work, the last time.
    rate: f64,
}

/// A proof that is being shortened.
pub struct Polisher {
    pub current: Measured,
    records: [Record; 3],
    /// Progress is judged over windows of work. This is the length and the work at the start of one.
    window_start: (u64, u64),
}

impl Polisher {
    pub fn new(current: Measured) -> Self {
        let tools = [Tool::Pivots, Tool::Anneal(0), Tool::Refine];
        let records = tools.map(|tool| Record { tool, work: 0, rate: f64::INFINITY });
        Self { window_start: (current.length, 0), current, records }
    }

    fn work(&self) -> u64 {
        self.records.iter().map(|record| record.work).sum()
    }

    /// Applies the tool that is gaining most. The context must be new, and a graph may take `bytes`.
    pub fn step(&mut self, inputs: &Inputs, bytes: u64, context: &mut Context<'_>) {
        let fair_share = self.work() / FAIR_SHARE;
        let rank = |record: &Record| if record.work < fair_share { f64::MAX } else { record.rate };
        let by_rank = |first: &&mut Record, second: &&mut Record| rank(second).total_cmp(&rank(first));
        let Some(record) = self.records.iter_mut().min_by(by_rank) else { return };
        let before = self.current.length;
        let result =
            record.tool.apply(inputs, &self.current, bytes, context).map(|proof| inputs.measure(proof));
        if let Some(result) = result.filter(|result| result.length <= before) {
            self.current = result;
        }
        context.spend(500 + before as usize + inputs.formula.clauses.view().items().len());
        record.work += context.work();
        record.rate = (before - self.current.length) as f64 / context.work() as f64;
        // With nothing to choose between the tools, only local search can still come across a gain.
        if matches!(record.tool, Tool::Anneal(_)) {
            record.rate += f64::MIN_POSITIVE;
        }
    }

    /// Whether the proof is still shrinking, and fast enough to get below `best`.
    pub fn is_promising(&mut self, best: u64) -> bool {
        let (length, work) = (self.current.length, self.work());
        let (start_length, start_work) = self.window_start;
        if work - start_work < (start_work / 2).max(1500 * length) {
            return true;
        }
        self.window_start = (length, work);
        let gain = start_length - length;
        gain > length / 2000 && length < best + 3 * gain
    }
}

impl Tool {
    fn apply(
        &mut self,
        inputs: &Inputs,
        current: &Measured,
        bytes: u64,
        context: &mut Context<'_>,
    ) -> Option<Proof> {
        let proof = &current.proof;
        let mut proof = match self {
            Self::Pivots => recycle_pivots(inputs.with(proof), Variant::All, context),
            Self::Anneal(step) => anneal(inputs, current, step, bytes, context)?,
            Self::Refine => {
                let mut random = Rng::with_seed(context.parameters.seed);
                let work_limit =
                    context.work_left().min(REFINE_WORK_PER_CLAUSE * (current.length + inputs.len() as u64));
                let parameters = Parameters { work_limit, ..context.parameters };
                context.stage(parameters, |context| refine_once(inputs.with(proof), &mut random, context))
            }
        };
        proof.origins.fill(Origin::NONE);
        Some(proof)
    }
}
