//! The `strengthen`, `rederive` and `refine` passes, which search for cheaper chains.
//!
//! A proof is cut into [`windows`], and a [`sweep`] goes through each, forwards or backwards. It finds the
//! [`candidates`] of many steps at once, and then a [`search`] picks among them for each step.

mod agenda;
mod bits;
mod candidates;
mod findings;
mod graph;
mod join;
mod nodes;
mod offers;
mod passes;
mod prices;
mod quick;
mod rederive;
mod refine;
mod search;
mod strengthen;
mod sweep;
mod window;
mod windows;

pub use passes::{rederive, strengthen};
pub use refine::{refine, refine_once};
use resolint_plugin_api::{
    export_plugin,
    sdk::{
        Completion, Effort, Host, Job, OptionSpec, Pass, PassKind, Plugin, RunFn,
        rewriting::{LEMMA_COST, lemma_cost_option, run_window_pass},
    },
};

fn run_refine(job: &Job<'_>, host: &Host<'_>) -> Result<Completion, String> {
    run_window_pass(job, host, |derivation, context| {
        context.set_lemma_cost(job.options.integer(LEMMA_COST) as u64);
        match job.parameters.effort {
            Effort::Fast => quick::refine_quickly(derivation, context),
            _ => refine(derivation, job.options.integer("patience") as u32, context),
        }
    })
}

/// The passes and codes of this library.
pub fn plugin() -> Plugin {
    let pass =
        |name, summary, run: RunFn| Pass::new(name, summary, PassKind::ProofToProof, run).accepts_windows();
    let summary = "Derives each lemma again from all earlier clauses, with fewer literals or hints";
    let forward = pass("strengthen", summary, |job, host| run_window_pass(job, host, strengthen));
    let summary = "Derives each lemma again from clauses that are needed anyway, so that others can go";
    let backward = pass("rederive", summary, |job, host| run_window_pass(job, host, rederive));
    let summary = "Shares, strengthens and re-derives in rounds, accepting losses on the way";
    let patience = "Stop after this many rounds in a row without a gain; 0 runs a single round";
    let rounds = pass("refine", summary, run_refine).option(OptionSpec::integer(
        "patience",
        8,
        0..=1_000_000,
        patience,
    ));
    let plugin = Plugin::new("rederive", env!("CARGO_PKG_VERSION"))
        .pass(backward)
        .pass(rounds.option(lemma_cost_option()).for_hints().scheduled_from(Effort::Fast))
        .pass(forward);
    findings::codes().into_iter().fold(plugin, Plugin::code)
}

export_plugin!(resolint_rederive_entry, plugin);
