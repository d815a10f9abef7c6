//! The `vivify` and `nest` passes, for proofs that are stored without hints.
//!
//! There only the lemmas cost bytes, and most are cited once or twice. Such a lemma matters to the step that cites it
//! just by the one literal `x` that it propagates there. So it can be replaced by that step's own lemma with `x` added,
//! which a compressor stores as a copy and one literal. Done at every level, this leaves a few stated lemmas, each with
//! a small decision tree. It halves the bytes in linear time; vivifying and dropping lemmas alone gained a tenth.
//!
//! Vivification is from Piette, Hamadi and Saïs, *Vivifying Propositional Clausal Formulae*.

mod analysis;
mod arrange;
mod propagator;
mod prover;
mod roles;
mod sweep;

use resolint_plugin_api::{
    Derivation, Proof, export_plugin,
    sdk::{
        Effort, Pass, PassKind, Plugin, RunFn,
        rewriting::{Context, run_window_pass},
    },
};

use crate::{arrange::arrange, roles::Policy, sweep::sweep};

/// What a nested step costs, in literals of a stated lemma. In a plain file it repeats the literals that it needs.
const NESTED_COST_COMPRESSED: f32 = 2.5;
const NESTED_COST_PLAIN: f32 = 8.0;

fn vivify(derivation: Derivation<'_>, context: &mut Context<'_>) -> Proof {
    sweep(derivation, Policy { propagates: true, least_uses: 3, nested_cost: None }, context)
}

fn nest(derivation: Derivation<'_>, is_compressed: bool, context: &mut Context<'_>) -> Proof {
    let effort = context.parameters.effort;
    let vivified = (effort == Effort::Max).then(|| vivify(derivation, context));
    let start = Derivation::new(derivation.formula, vivified.as_ref().map_or(derivation.proof, Proof::view));
    let cost = if is_compressed { NESTED_COST_COMPRESSED } else { NESTED_COST_PLAIN };
    let policy = Policy { propagates: effort != Effort::Fast, least_uses: 0, nested_cost: Some(cost) };
    let nested = sweep(start, policy, context);
    if is_compressed { arrange(derivation.formula, nested, context) } else { nested }
}

/// The passes of this library.
pub fn plugin() -> Plugin {
    let pass = |name, summary, run: RunFn| {
        Pass::new(name, summary, PassKind::ProofToProof, run).for_bytes().accepts_windows()
    };
    let summary = "Drops the literals and lemmas that unit propagation can do without";
    let vivifying = pass("vivify", summary, |job, host| run_window_pass(job, host, vivify));
    let summary = "Vivifies, proves rarely cited lemmas within the steps that cite them, and orders literals";
    let nesting = pass("nest", summary, |job, host| {
        run_window_pass(job, host, |derivation, context| nest(derivation, job.is_compressed, context))
    });
    Plugin::new("nest", env!("CARGO_PKG_VERSION")).pass(vivifying).pass(nesting.scheduled_from(Effort::Fast))
}

export_plugin!(resolint_nest_entry, plugin);
