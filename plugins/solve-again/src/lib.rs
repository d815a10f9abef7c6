//! The `solve-again` pass.

mod attempt;
mod memory;
mod search;

use resolint_plugin_api::{
    export_plugin,
    sdk::{
        Code, Completion, Effort, Host, Job, OptionSpec, Pass, PassKind, Plugin, Severity,
        rewriting::{LEMMA_COST, lemma_cost_option, run_pass},
    },
};
pub use search::solve_again;

const ROUNDABOUT_PROOF: &str = "roundabout-proof";
const EXPLANATION: &str = "\
The solver was run again on the clauses that this proof needs, and found a refutation that compresses \
to less. How large a proof gets depends much on the solver's first decisions, and no rewriting of its \
steps undoes those.

The better proof may share little with this one, so there is no fix in place: run \
`resolint compress --effort max`.";

fn run(job: &Job<'_>, host: &Host<'_>) -> Result<Completion, String> {
    let (sat, seeds) = (host.sat()?, job.options.integer("seeds") as u32);
    run_pass(job, host, |derivation, context| {
        context.set_lemma_cost(job.options.integer(LEMMA_COST) as u64);
        solve_again(derivation, sat, seeds, context)
    })
}

/// The passes and codes of this library.
pub fn plugin() -> Plugin {
    let summary = "Solves the core and the best lemmas again with other seeds, and refines each result";
    let seeds = OptionSpec::integer("seeds", 16, 1..=1_000_000, "The most runs of the solver");
    let pass = Pass::new("solve-again", summary, PassKind::ProofToProof, run)
        .option(seeds)
        .option(lemma_cost_option());
    let summary = "A proof that another run of the solver beats";
    let code = Code::new(ROUNDABOUT_PROOF, Severity::Hint, summary, EXPLANATION);
    Plugin::new("solve-again", env!("CARGO_PKG_VERSION")).pass(pass.scheduled_from(Effort::Max)).code(code)
}

export_plugin!(resolint_solve_again_entry, plugin);
