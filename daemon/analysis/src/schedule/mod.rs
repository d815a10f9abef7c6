//! Decides which pass runs next, and keeps the best proof.

use std::time::Duration;

use resolint_host::{Pass, PassError};
use resolint_plugin_api::sdk::{Effort, Parameters};

use crate::{Control, Event, Subject, VerifiedProof, run::run_pass};

/// Which passes run.
pub(crate) enum Plan {
    /// The user's list: each once, in that order.
    Listed(Vec<Pass>),
    /// These in turns, for as long as the effort allows.
    Automatic(Vec<Pass>),
}

/// What a pass gained and cost over all its runs.
#[derive(Clone, Debug)]
pub struct PassRecord {
    pub name: String,
    pub runs: u32,
    /// How much the best proof's cost under the objective fell through it.
    pub gain: u64,
    pub work: u64,
    pub time: Duration,
}

pub(crate) struct Scheduled {
    /// Never worse than the proof given.
    pub proof: VerifiedProof,
    pub records: Vec<PassRecord>,
    /// A pass that fails is not run again.
    pub errors: Vec<PassError>,
}

/// `trimmed` has no unused lemmas.
pub(crate) fn schedule(
    plan: Plan,
    subject: Subject<'_>,
    trimmed: VerifiedProof,
    parameters: Parameters,
    control: &Control,
) -> Scheduled {
    let (passes, rounds) = match plan {
        Plan::Listed(passes) => (passes, 1),
        Plan::Automatic(passes) => (passes, if parameters.effort == Effort::Fast { 1 } else { 3 }),
    };
    let objective = parameters.objective;
    let record = |pass: &Pass| PassRecord {
        name: pass.name().to_owned(),
        runs: 0,
        gain: 0,
        work: 0,
        time: Duration::ZERO,
    };
    let mut scheduled =
        Scheduled { proof: trimmed, records: passes.iter().map(record).collect(), errors: Vec::new() };
    for position in (0..passes.len()).cycle().take(rounds * passes.len()) {
        let pass = &passes[position];
        if control.should_stop() || scheduled.errors.iter().any(|error| error.pass == pass.name()) {
            continue;
        }
        control.notify(Event::Stage(pass.name()));
        let outcome = run_pass(pass, subject, Some(&scheduled.proof), parameters, control, &|_| {});
        let record = &mut scheduled.records[position];
        (record.runs, record.work, record.time) =
            (record.runs + 1, record.work + outcome.work, record.time + outcome.time);
        scheduled.errors.extend(outcome.error);
        let best = scheduled.proof.rank(objective);
        if let Some(proof) = outcome.proof.filter(|proof| proof.rank(objective) <= best) {
            record.gain += best.0 - proof.rank(objective).0;
            scheduled.proof = proof;
        }
    }
    scheduled
}
