use resolint_test_support::{Sandbox, cnf_text, pigeonhole};

use crate::{SQUARE, SQUARE_PROOF, pair, sandbox};

fn pigeons(holes: u32) -> Sandbox {
    let sandbox = sandbox();
    sandbox.write("a.cnf", cnf_text(&pigeonhole(holes)));
    sandbox
}

/// The length of a proof as `check` counts it.
fn checked_length(sandbox: &Sandbox, proof: &str) -> u64 {
    let report = sandbox.run(&format!("check a.cnf {proof} --format json")).exits(0).json();
    report["figures"]["length"].as_u64().unwrap()
}

#[test]
fn a_small_formula_gets_its_shortest_proof() {
    let sandbox = pigeons(2);
    sandbox.run("shorten a.cnf").exits(0).says("length 19, lower bound 19: optimal").says("wrote a.min.lrat");
    assert_eq!(checked_length(&sandbox, "a.min.lrat"), 19);
    let report = sandbox.run("shorten a.cnf --format json").exits(0).json();
    assert_eq!((&report["length"], &report["lower_bound"]), (&19.into(), &19.into()));
    assert_eq!((&report["optimal"], &report["stopped"]), (&true.into(), &false.into()));
}

#[test]
fn the_search_starts_from_the_given_proof_and_leaves_it_alone() {
    let detour = "5 1 0 1 2 0\n6 2 0 5 3 0\n7 0 5 6 4 0\n";
    let sandbox = pair(SQUARE, detour);
    let report = sandbox.run("shorten a.cnf a.lrat -o b.lrat --format json").exits(0).json();
    assert_eq!((&report["initial_length"], &report["length"]), (&8.into(), &7.into()));
    assert_eq!((checked_length(&sandbox, "b.lrat"), &*sandbox.read("a.lrat")), (7, detour));
}

#[test]
fn a_proof_without_hints_gives_lrat() {
    let sandbox = sandbox();
    sandbox.write("a.cnf", SQUARE).write("a.drat", "1 0\n0\n").run("shorten a.cnf a.drat").exits(0);
    assert_eq!(checked_length(&sandbox, "a.min.lrat"), 7);
}

#[test]
fn a_wrong_proof_is_rejected() {
    let sandbox = pair(SQUARE, "5 0 1 2 0\n");
    sandbox.run("shorten a.cnf a.lrat").exits(1).says("s NOT VERIFIED");
    assert!(!sandbox.path("a.min.lrat").exists());
}

#[test]
fn a_satisfiable_formula_gets_a_model() {
    let sandbox = sandbox();
    sandbox
        .write("a.cnf", "p cnf 2 2\n1 2 0\n-1 0\n")
        .run("shorten a.cnf")
        .exits(1)
        .says("satisfiable")
        .says("v -1 2 0");
    assert!(!sandbox.path("a.min.lrat").exists());
}

#[test]
fn a_time_limit_gives_the_best_so_far_and_claims_no_more() {
    let sandbox = pigeons(4);
    let run = sandbox.run("shorten a.cnf --time-limit 0.5 --format json").exits(0).says(", lower bound ");
    let report = run.json();
    assert_eq!((&report["optimal"], &report["stopped"]), (&false.into(), &true.into()));
    assert!(report["lower_bound"].as_u64().unwrap() < checked_length(&sandbox, "a.min.lrat"));
    assert_eq!(report["length"], checked_length(&sandbox, "a.min.lrat"));
}

#[test]
fn no_time_at_all_keeps_the_given_proof() {
    let report =
        pair(SQUARE, SQUARE_PROOF).run("shorten a.cnf a.lrat --time-limit 0 --format json").exits(0).json();
    assert_eq!((&report["length"], &report["optimal"]), (&7.into(), &false.into()));
}

#[test]
fn a_proof_with_rat_steps_gives_way_to_a_resolution_proof() {
    let sandbox = pair(SQUARE, "5 3 0 0\n6 -3 1 0 1 2 0\n7 0 5 6 3 4 0\n");
    sandbox.run("shorten a.cnf a.lrat").exits(0).says("length 7, lower bound 7: optimal");
}

#[test]
fn a_bound_on_resolution_says_nothing_about_a_proof_with_rat_steps() {
    // With no time, no resolution proof is found to replace it.
    let sandbox = pair(SQUARE, "5 1 0 -3 1 -4 2 0\n6 0 5 3 4 0\n");
    let run = sandbox.run("shorten a.cnf a.lrat --time-limit 0 --format json").exits(0).says("1 RAT step");
    assert_eq!((&run.json()["lower_bound"], &run.json()["optimal"]), (&1.into(), &false.into()));
}

#[test]
fn options_reach_the_pass_and_mistakes_in_them_are_named() {
    let sandbox = pigeons(2);
    sandbox
        .run("shorten a.cnf --passes shortest:configuration=length,prune-dominated=false")
        .exits(0)
        .says("19: optimal");
    sandbox.run("shorten a.cnf --passes shortest:configuration=quick").exits(2).says("optimality");
    sandbox.run("shorten a.cnf --passes trim").exits(2).says("runs only `--passes shortest");
    sandbox.run("shorten a.cnf -o a.cnf").exits(2).says("would be overwritten");
}

#[test]
fn a_formula_too_hard_for_the_memory_is_refused() {
    pigeons(12).run("shorten a.cnf --memory-limit 1").exits(2).says("give a proof to start from");
    sandbox().run("shorten --help").exits(0).says("--memory-limit <MIB>");
}
