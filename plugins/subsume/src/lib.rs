//! The `subsume`, `subsume-backward` and `merge` passes.

mod backward;
mod findings;
mod forward;
mod index;
mod merge;

pub use backward::subsume_backward;
pub use forward::{Scope, subsume};
pub use merge::merge;
use resolint_plugin_api::{
    export_plugin,
    sdk::{Completion, Effort, Host, Job, OptionSpec, Pass, PassKind, Plugin, rewriting::run_pass},
};

fn run_forward(job: &Job<'_>, host: &Host<'_>) -> Result<Completion, String> {
    let scope = if job.options.flag("resolvents") { Scope::Resolvents } else { Scope::Lemmas };
    run_pass(job, host, |derivation, context| subsume(derivation, scope, context))
}

/// The passes and codes of this library.
pub fn plugin() -> Plugin {
    let summary = "Replaces lemmas and parts of chains by earlier clauses that subsume them";
    let forward = Pass::new("subsume", summary, PassKind::ProofToProof, run_forward)
        .option(OptionSpec::flag("resolvents", true, "Also look at the resolvents within each step"));
    let summary = "Replaces lemmas by later lemmas that subsume them and do not depend on them";
    let backward = Pass::new("subsume-backward", summary, PassKind::ProofToProof, |job, host| {
        run_pass(job, host, subsume_backward)
    });
    let summary = "Keeps one of each set of equal clauses";
    let equal = Pass::new("merge", summary, PassKind::ProofToProof, |job, host| run_pass(job, host, merge));
    let plugin = Plugin::new("subsume", env!("CARGO_PKG_VERSION"))
        .pass(equal.scheduled_from(Effort::Max))
        .pass(forward.lints().scheduled_from(Effort::Max))
        .pass(backward.scheduled_from(Effort::Max));
    findings::codes().into_iter().fold(plugin, Plugin::code)
}

export_plugin!(resolint_subsume_entry, plugin);
