//! The `recycle-pivots` pass.

mod findings;
mod recycle;

pub use recycle::{Variant, recycle_pivots};
use resolint_plugin_api::{
    export_plugin,
    sdk::{Completion, Effort, Host, Job, OptionSpec, Pass, PassKind, Plugin, rewriting::run_pass},
};

fn run(job: &Job<'_>, host: &Host<'_>) -> Result<Completion, String> {
    let variant = match job.options.text("variant") {
        "plain" => Variant::Plain,
        "star" => Variant::Star,
        "k" => Variant::K(job.options.integer("k") as u32),
        _ => Variant::All,
    };
    run_pass(job, host, |derivation, context| recycle_pivots(derivation, variant, context))
}

/// The passes and codes of this library.
pub fn plugin() -> Plugin {
    let summary = "Drops resolutions whose pivot every path to the empty clause resolves again";
    let variants = "Gupta's ALL-RMPivots, K-RMPivots, RMPivots* or RMPivots";
    let k = "With variant=k, a lemma cited this often or more gains no literals";
    let pass = Pass::new("recycle-pivots", summary, PassKind::ProofToProof, run)
        .option(OptionSpec::choice("variant", &["all", "k", "star", "plain"], variants))
        .option(OptionSpec::integer("k", 10, 1..=u32::MAX.into(), k));
    Plugin::new("pivots", env!("CARGO_PKG_VERSION"))
        .pass(pass.lints().scheduled_from(Effort::Max))
        .code(findings::code())
}

export_plugin!(resolint_pivots_entry, plugin);
