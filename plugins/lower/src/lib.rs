//! The `lower-units` and `lower-univalents` passes.

mod lower;

pub use lower::{Lowering, lower, lower_after_pivots};
use resolint_plugin_api::{
    export_plugin,
    sdk::{
        Code, Completion, Effort, Host, Job, OptionSpec, Pass, PassKind, Plugin, Severity,
        rewriting::run_pass,
    },
};

const LOWERABLE_UNIT: &str = "lowerable-unit";
const UNIT_EXPLANATION: &str = "\
Several steps cite this unit clause, and each pays a resolution to remove the same literal. They could \
keep the literal instead, and the last step could remove it once.

The fix drops the hint from those steps and adds it to the last. It saves resolutions, which is what \
counts when a theorem prover replays the proof. It does not make the file smaller: every lemma from \
those steps to the end gains the literal.";

const LOWERABLE_LEMMA: &str = "lowerable-lemma";
const LEMMA_EXPLANATION: &str = "\
Once the units before it are left to the last step, this clause has a single literal that is not \
settled there. So it acts as a unit, and it too can be cited once, by the last step, instead of by \
each step that cites it now. That saves resolutions and makes lemmas longer.

It depends on the other clauses being lowered, so there is no fix for it alone: run \
`resolint compress --objective resolutions`.";

fn run_units(job: &Job<'_>, host: &Host<'_>) -> Result<Completion, String> {
    run_pass(job, host, |derivation, context| lower(derivation, Lowering::Units, context))
}

fn run_univalents(job: &Job<'_>, host: &Host<'_>) -> Result<Completion, String> {
    if job.options.flag("pivots") {
        return run_pass(job, host, lower_after_pivots);
    }
    run_pass(job, host, |derivation, context| lower(derivation, Lowering::Univalents, context))
}

/// The passes and codes of this library.
pub fn plugin() -> Plugin {
    let summary = "Resolves each unit clause once, in the last step, instead of wherever it is cited";
    let units = Pass::new("lower-units", summary, PassKind::ProofToProof, run_units);
    let summary = "Lowers units, and the clauses that act as units once those are lowered";
    let univalents = Pass::new("lower-univalents", summary, PassKind::ProofToProof, run_univalents)
        .option(OptionSpec::flag("pivots", false, "Recycle pivots first"));
    let summary = "A unit clause that could be resolved once instead of many times";
    let unit = Code::new(LOWERABLE_UNIT, Severity::Hint, summary, UNIT_EXPLANATION);
    let summary = "A clause that could be resolved once, after the units";
    Plugin::new("lower", env!("CARGO_PKG_VERSION"))
        .pass(units.lints())
        .pass(univalents.scheduled_from(Effort::Max))
        .code(unit.fix("Resolve unit once, in the last step"))
        .code(Code::new(LOWERABLE_LEMMA, Severity::Hint, summary, LEMMA_EXPLANATION))
}

export_plugin!(resolint_lower_entry, plugin);
