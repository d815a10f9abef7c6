//! The search for a short proof as a compression pass.
//!
//! The other passes keep the outline of the solver's proof. On a structured formula, DPLL under a good order of
//! variables gives another one that is many times shorter.

use resolint_plugin_api::{
    Derivation,
    sdk::{
        Completion, Host, Job,
        rewriting::{run_with_context, trim},
    },
};
use resolint_rederive::refine;

use crate::{
    budget::Budget,
    inputs::Inputs,
    rounds::{MOST_BYTES, Rounds, work_for},
    settings::Settings,
};

/// The search counts resolutions and input clauses. One part in this many of the work is kept for refining its
/// result under the job's objective.
const REFINING_SHARE: u64 = 5;
const PATIENCE: u32 = 2;

pub fn run(job: &Job<'_>, host: &Host<'_>) -> Result<Completion, String> {
    let (inputs, sat, parameters) = (Inputs::new(job.derivation()), host.sat()?, job.parameters);
    let given = inputs.measure(trim(job.derivation()));
    let limit = (parameters.work_limit - parameters.work_limit / REFINING_SHARE)
        .min(work_for(parameters.effort, given.length));
    let budget =
        Budget { slice: 0, limit, threads: parameters.threads.max(1), should_stop: &|| host.should_stop() };
    let (settings, bytes) = (Settings::upper_bound_only(), parameters.memory_limit.min(MOST_BYTES));
    let mut rounds = Rounds::new(&inputs, sat, &settings, budget, bytes, parameters.seed, given);
    rounds.run(host, |_| {}, |_| {});
    let (work, shortest) = (rounds.work(), rounds.into_best());
    host.offer_proof(shortest.proof.view());
    run_with_context(job, host, |context| {
        context.parameters.work_limit = parameters.work_limit.saturating_sub(work);
        let derivation = Derivation::new(job.formula, shortest.proof.view());
        let refined = context.stage(context.parameters, |context| refine(derivation, PATIENCE, context));
        host.offer_proof(refined.view());
        // Other orders of variables might always do better.
        context.note_unfinished();
    })
}
