//! The `shortest` pass, which closes in on the shortest resolution proof from both sides.
//!
//! [`exact`] raises the lower bound. Each [`lane`] lowers the upper one: it makes proofs by
//! [`complete`] and shortens them by [`polish`], mostly with the local search of [`anneal`].
//! [`rounds`] shares the work between them. The pass [`rebuild`] uses the lanes alone, for compression.

mod anneal;
mod budget;
mod complete;
mod exact;
mod graph;
mod inputs;
mod lane;
mod polish;
mod rebuild;
mod rounds;
mod settings;

use resolint_plugin_api::{
    export_plugin,
    sdk::{Effort, Pass, PassKind, Plugin},
};
use settings::Settings;

/// The passes and codes of this library.
pub fn plugin() -> Plugin {
    let summary = "Searches for the shortest resolution proof, and for a lower bound on its length";
    let pass = Pass::new("shortest", summary, PassKind::FormulaToProof, rounds::run);
    let summary = "Builds other proofs by DPLL and local search, and refines the shortest";
    let rebuild = Pass::new("rebuild", summary, PassKind::ProofToProof, rebuild::run);
    Plugin::new("shortest", env!("CARGO_PKG_VERSION"))
        .pass(Settings::options().into_iter().fold(pass, Pass::option))
        .pass(rebuild.scheduled_from(Effort::Max))
}

export_plugin!(resolint_shortest_entry, plugin);
