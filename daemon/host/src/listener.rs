//! What a pass can tell its caller while it runs.

use resolint_plugin_api::{
    Lit, Proof, ProofView,
    sdk::{Finding, Severity, Subset},
};

/// Receives what a running pass reports and offers, on any thread. All of it is well-formed, but none of it
/// is verified yet.
pub trait Listener: Sync {
    fn should_stop(&self) -> bool {
        false
    }

    /// `total` is 0 if unknown.
    fn progress(&self, _done: u64, _total: u64) {}

    fn log(&self, _severity: Severity, _message: &str) {}

    /// All that a library has printed during the run, as lines that are safe to show.
    fn printed(&self, _text: &str) {}

    /// The anchors are places in the task's derivation.
    fn report(&self, _finding: Finding) {}

    /// Each lemma has the origin of the task's step that it came from.
    fn offer_proof(&self, _proof: Proof) {}

    fn offer_subset(&self, _subset: Subset) {}

    fn offer_bound(&self, _lower_bound: u64) {}

    fn offer_model(&self, _literals: Vec<Lit>) {}
}

/// A listener that can take an offered proof while it still lies in the plugin's own arrays. A worker process
/// then sends it on without making a copy.
pub(crate) trait BorrowingListener: Listener {
    fn offer_proof_view(&self, proof: ProofView<'_>);
    /// The pass offers the proof that consists of these steps of its task.
    fn offer_steps(&self, steps: &[u32]);
}
