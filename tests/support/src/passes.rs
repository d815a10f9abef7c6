//! Runs a pass through the real host and ABI.

use std::sync::Mutex;

use resolint_host::{Listener, Pass, Registry, Task};
use resolint_plugin_api::{Derivation, Formula, Lit, Proof, sdk::*};

/// All that a pass said, in order.
#[derive(Default, Debug)]
pub struct Heard {
    pub findings: Vec<Finding>,
    pub proofs: Vec<Proof>,
    pub subsets: Vec<Subset>,
    pub bounds: Vec<u64>,
    pub models: Vec<Vec<Lit>>,
    pub complete: bool,
    pub work: u64,
}

/// `pass` is written as for `--passes`.
pub fn linked_pass(plugin: Plugin, pass: &str) -> Pass {
    let mut registry = Registry::default();
    registry.link(plugin).unwrap();
    registry.configured_pass(pass).unwrap()
}

/// Panics if the pass fails, or offers a proof that the kernel rejects.
#[track_caller]
pub fn run_pass(pass: &Pass, formula: &Formula, proof: &Proof, parameters: Parameters) -> Heard {
    let recorder = Recorder::default();
    let derivation = Derivation::new(formula.view(), proof.view());
    let summary = pass
        .run(
            Task { is_compressed: parameters.seed.is_multiple_of(2), ..Task::new(derivation, parameters) },
            &recorder,
        )
        .unwrap();
    let heard = recorder.0.into_inner().unwrap();
    for offered in &heard.proofs {
        crate::assert_verified(formula, offered);
    }
    Heard { complete: summary.completion == Completion::Complete, work: summary.work, ..heard }
}

#[derive(Default)]
struct Recorder(Mutex<Heard>);

impl Listener for Recorder {
    fn report(&self, finding: Finding) {
        self.0.lock().unwrap().findings.push(finding);
    }

    fn offer_proof(&self, proof: Proof) {
        self.0.lock().unwrap().proofs.push(proof);
    }

    fn offer_subset(&self, subset: Subset) {
        self.0.lock().unwrap().subsets.push(subset);
    }

    fn offer_bound(&self, lower_bound: u64) {
        self.0.lock().unwrap().bounds.push(lower_bound);
    }

    fn offer_model(&self, literals: Vec<Lit>) {
        self.0.lock().unwrap().models.push(literals);
    }
}
