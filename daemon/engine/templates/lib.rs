//! A plugin for resolint. `cargo doc --open --package resolint-plugin-api` shows the SDK; start at `sdk::rewriting`.

use resolint_plugin_api::{
    Derivation, Proof, export_plugin,
    sdk::{rewriting::*, *},
};

/// Gets a valid proof, and gives another of the same formula. resolint checks it, and keeps it if it is smaller.
fn rewrite(old: Derivation<'_>, least_hints: usize, context: &mut Context<'_>) -> Proof {
    let uses = use_counts(old);
    let (mut rewriter, mut chain) = (Rewriter::new(old, context), Chain::default());
    for step in needed_steps(old, &uses) {
        // Unless an earlier step went wrong, this fails only for a step that no later one needs any more.
        if !rewriter.replay(step, &mut chain) {
            continue;
        }
        // Once the work is used up, the remaining steps stay as they are.
        if context.spend(chain.links.len()) && chain.links.len() >= least_hints {
            // Your idea goes here. Each of `chain.links` has a clause and its pivot, and `rewriter.clauses()` has
            // their literals. `rewriter.replay_with` finds the chain of other clauses, and
            // `uses[old.lemma_of(step).index()]` says how often this lemma is cited.
        }
        rewriter.commit(step, &chain);
    }
    if let Some(cause) = rewriter.why_unfinished() {
        panic!("{cause}");
    }
    rewriter.finish()
}

fn run(job: &Job<'_>, host: &Host<'_>) -> Result<Completion, String> {
    let least_hints = job.options.integer("least-hints") as usize;
    run_pass(job, host, |old, context| rewrite(old, least_hints, context))
}

fn plugin() -> Plugin {
    let option = OptionSpec::integer("least-hints", 2, 1..=1_000_000, "Shorter steps stay as they are");
    let pass = Pass::new("@NAME@", "Says in a line what the pass does", PassKind::ProofToProof, run);
    Plugin::new("@NAME@", env!("CARGO_PKG_VERSION")).pass(pass.option(option))
}

export_plugin!(resolint_plugin_entry, plugin);
