//! Passes that know only resolution, on proofs with RAT steps.

use resolint_test_support::{
    Sandbox,
    Stage::{self, *},
    build_c_plugin, build_faulty_plugin, cnf_text, rat_refutation,
};

use crate::{
    every_pass::{assert_passes_keep_valid, proof_passes},
    lint::findings,
    pair,
};

/// Only new variables are defined: early, late, nested, and often.
const DEFINITIONS: &[&[Stage]] = &[
    &[Factor, FactorBlocked, Split, Learn],
    &[Learn, Factor, Learn, Split, Learn, FactorBlocked],
    &[Learn, Rename, Factor, Split, Split, Learn, Factor, Rename, Factor],
    &[Split, Split, Split, Learn, Split, Split, Split, Split, Learn, Split, Split, Split],
    &[Learn, Factor, EndWithRat],
];

/// Variables are used again after their clauses are deleted, so these RAT steps cannot move.
const REUSES: &[&[Stage]] = &[
    &[Learn, Rename, Reuse, Rename, Learn],
    &[Learn, Rename, Reuse, Factor, Learn, Rename, Reuse, FactorBlocked, Split],
    &[Factor, Rename, Rename, Learn, Reuse, Split, Learn, Reuse, Split, Rename, Reuse, Factor],
    &[Rename, Reuse, Rename, Learn, Reuse, Rename, Reuse, Rename, Learn, Reuse, Rename, Reuse, Split],
];

/// The empty clause takes one resolution, and all other steps are RAT steps or their ancestors.
const ONLY_ANCESTORS: &[&[Stage]] = &[
    &[Rename, Reuse, EndWithRat],
    &[Learn, Rename, Reuse, Factor, Learn, Rename, Reuse, Split, Rename, Reuse, EndWithRat],
];

/// Each shape with each of `seeds` seeds.
fn proofs(shapes: &[&[Stage]], seeds: u64) -> Vec<Sandbox> {
    let cases = shapes.iter().flat_map(|stages| (0..seeds).map(move |_| stages)).zip(0..);
    let sandbox = |(stages, seed): (&&[Stage], u64)| {
        let (formula, proof) = rat_refutation(seed, stages);
        pair(&cnf_text(&formula), &proof)
    };
    cases.map(sandbox).collect()
}

/// For each step of text LRAT, whether it has no hints or lists a candidate.
fn rat_steps(proof: &str) -> Vec<bool> {
    let steps = proof.lines().filter(|line| !line.contains('d'));
    steps
        .map(|line| line.split_once(" 0 ").unwrap().1)
        .map(|hints| hints == "0" || hints.contains('-'))
        .collect()
}

#[test]
fn every_pass_keeps_each_shape_valid() {
    let passes = proof_passes();
    for sandbox in proofs(&[DEFINITIONS, REUSES].concat(), 1) {
        assert!(assert_passes_keep_valid(&sandbox, &passes) > 0);
    }
}

#[test]
fn definitions_come_first() {
    for sandbox in proofs(DEFINITIONS, 4) {
        sandbox.run("compress a.cnf a.lrat --effort fast").exits(0);
        assert!(rat_steps(&sandbox.read("a.min.lrat")).is_sorted_by(|earlier, later| earlier >= later));
        sandbox.run("compress a.cnf a.min.lrat --effort fast -o a.drat").exits(0);
        sandbox.run("check a.cnf a.drat --all-steps").exits(0);
    }
}

#[test]
fn most_passes_shrink_the_ancestors_of_rat_steps() {
    let passes = proof_passes();
    for sandbox in proofs(ONLY_ANCESTORS, 2) {
        sandbox.run("compress a.cnf a.lrat --passes trim -o a.trace").exits(2).says("has RAT steps");
        let gains = passes.chunks(1).filter(|pass| assert_passes_keep_valid(&sandbox, pass) > 1).count();
        assert!(2 * gains > passes.len(), "{gains} of {passes:?}");
    }
}

#[test]
fn windows_give_one_result_on_any_number_of_threads() {
    for sandbox in proofs(&[REUSES, ONLY_ANCESTORS].concat(), 1) {
        sandbox.run("compress a.cnf a.lrat --jobs 1 -o one.lrat").exits(0);
        sandbox.run("compress a.cnf a.lrat --jobs 3 -o three.lrat").exits(0);
        assert_eq!(sandbox.read("one.lrat"), sandbox.read("three.lrat"));
        sandbox.run("compress a.cnf one.lrat --effort fast -o a.drat").exits(0);
        sandbox.run("check a.cnf a.drat --all-steps").exits(0);
    }
}

#[test]
fn fixes_keep_each_shape_valid() {
    for sandbox in proofs(&[DEFINITIONS, REUSES, ONLY_ANCESTORS].concat(), 1) {
        assert!(!findings(&sandbox, "a.cnf a.lrat", "redundant-resolution").is_empty());
        let before = sandbox.read("a.lrat");
        sandbox.run("lint a.cnf a.lrat --fix").exits(0);
        assert!(sandbox.read("a.lrat").len() < before.len());
        sandbox.run("check a.cnf a.lrat").exits(0);
    }
}

/// Variable 3 is used again once clauses 1, 2 and 6 are gone. The step of lemma 7 does not need clause 6, and
/// lemma 8 is a copy.
pub const FORMULA: &str = "p cnf 5 6\n1 2 3 0\n1 2 -3 0\n1 -2 0\n-1 2 0\n-1 -2 0\n1 4 0\n";
pub const PROOF: &str = "7 1 2 0 6 1 2 0\n8 1 2 0 7 0\n9 1 0 3 8 0\n9 d 1 2 6 0\n10 -3 0 0\n\
                     11 3 0 -10 9 4 5 0\n12 0 10 11 0\n";

#[test]
fn lint_finds_and_fixes_a_redundant_resolution_that_a_rat_step_rests_on() {
    let sandbox = pair(FORMULA, PROOF);
    assert_eq!(findings(&sandbox, "a.cnf a.lrat", "redundant-resolution"), ["1:9"]);
    sandbox.run("lint a.cnf a.lrat --fix").exits(0);
    assert!(findings(&sandbox, "a.cnf a.lrat", "redundant-resolution").is_empty());
    sandbox.run("check a.cnf a.lrat").exits(0);
}

#[test]
fn a_gain_that_a_window_does_not_make_is_not_reported() {
    // Without the copy, there is nothing for the pass to bypass.
    let sandbox = pair(FORMULA, &PROOF.replace("8 1 2 0 7 0", "8 1 2 0 6 7 0"));
    build_c_plugin("tests/fixtures/plugins/copies.c", &sandbox.path("copies.so"), &["REPORTED_HINTS=2"]);
    assert_eq!(findings(&sandbox, "a.cnf a.lrat --plugin copies.so", "copy"), ["7:1"]);
}

#[test]
fn a_plugin_for_the_first_abi_gets_the_ancestors_too() {
    let sandbox = pair(FORMULA, PROOF);
    build_c_plugin("tests/fixtures/plugins/copies.c", &sandbox.path("copies.so"), &[]);
    assert_eq!(findings(&sandbox, "a.cnf a.lrat --plugin copies.so", "copy"), ["2:1"]);
    let run = sandbox.run("compress a.cnf a.lrat --plugin copies.so --passes bypass --format json");
    let report = run.exits(0).json();
    assert_eq!((&report["trimmed"]["lemmas"], &report["after"]["lemmas"]), (&6.into(), &5.into()));

    build_faulty_plugin(&sandbox.path("faulty.so"), &[]);
    sandbox
        .run("compress a.cnf a.lrat --plugin faulty.so --passes faulty:fault=wrong-proof")
        .says("wrong proof");
}
