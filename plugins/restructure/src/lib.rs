//! The `inline`, `share` and `reorder` passes, which cut the same resolutions into other steps.

mod codes;
mod forest;
mod inline;
mod pairs;
mod reorder;
mod share;

pub use inline::inline;
pub use reorder::reorder;
use resolint_plugin_api::{
    export_plugin,
    sdk::{Effort, Pass, PassKind, Plugin, RunFn, rewriting::run_pass},
};
pub use share::share;

/// The passes and codes of this library.
pub fn plugin() -> Plugin {
    let pass = |name, summary, run: RunFn| {
        Pass::new(name, summary, PassKind::ProofToProof, run).scheduled_from(Effort::Max)
    };
    let inline_summary = "Puts the hints of a rarely cited lemma in place of its citations";
    let share_summary = "Makes lemmas of the resolutions that many steps repeat";
    let reorder_summary = "Orders the steps so that few clauses are live at once";
    let plugin = Plugin::new("restructure", env!("CARGO_PKG_VERSION"))
        .pass(pass("inline", inline_summary, |job, host| run_pass(job, host, inline)))
        .pass(pass("share", share_summary, |job, host| run_pass(job, host, share)))
        .pass(pass("reorder", reorder_summary, |job, host| run_pass(job, host, reorder)));
    codes::codes().into_iter().fold(plugin, Plugin::code)
}

export_plugin!(resolint_restructure_entry, plugin);
