//! The pass through the real host.

mod bounds;
mod exhaustive;
mod proofs;

use resolint_plugin_api::{Formula, Objective, Proof, sdk::Parameters};
use resolint_test_support::{Heard, assert_verified, linked_pass, run_pass};

fn parameters(work_limit: u64) -> Parameters {
    Parameters { objective: Objective::Length, work_limit, ..Parameters::default() }
}

/// `options` is empty or starts with a colon.
fn search(options: &str, formula: &Formula, proof: &Proof, parameters: Parameters) -> Heard {
    let pass = linked_pass(resolint_shortest::plugin(), &format!("shortest{options}"));
    run_pass(&pass, formula, proof, parameters)
}

/// The last bound and the length of the last proof, after checking that both only ever improved.
#[track_caller]
fn interval(formula: &Formula, heard: &Heard) -> (u64, u64) {
    let lengths: Vec<_> = heard.proofs.iter().map(|proof| assert_verified(formula, proof).length()).collect();
    assert!(lengths.is_sorted_by(|earlier, later| earlier > later), "{lengths:?}");
    assert!(heard.bounds.is_sorted(), "{:?}", heard.bounds);
    let (bound, length) = (*heard.bounds.last().unwrap(), *lengths.last().unwrap());
    assert_eq!(heard.complete, bound == length);
    (bound, length)
}
