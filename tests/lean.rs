//! resolint with the real Lean, which must be on `PATH`.

use std::fs;

use resolint_test_support::{
    ODD_PROOFS, RealChecker, Sandbox, checkout, corpus, stored_certificate, unpack, with_solver,
};

fn sandbox() -> Sandbox {
    Sandbox::new(env!("CARGO_BIN_EXE_resolint"))
}

/// The first block in this language of the manual's recipe.
fn recipe(language: &str) -> String {
    let page = fs::read_to_string(checkout().join("docs/recipes.md")).unwrap();
    let section = page.split_once("## Store smaller certificates in Lean").unwrap().1;
    section.split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0.to_owned()
}

/// Gives the length of the certificate, once it has been replayed.
fn store_and_replay(source: &str, settings: &str) -> u64 {
    let (lean, sandbox) = (RealChecker::lean(), sandbox());
    lean.compile(sandbox.write("a.lean", source).write("resolint.toml", settings), "a.lean")
        .exits(0)
        .says("bv_check");
    let name = stored_certificate(&sandbox);
    let replay = source.replace("bv_decide?", "bv_check").replace("\"resolint\"", "\"none\"");
    lean.compile(sandbox.write("a.lean", format!("{} \"{name}\"", replay.trim_end())), "a.lean").exits(0);
    fs::metadata(sandbox.path(&name)).unwrap().len()
}

#[test]
fn the_recipe_stores_a_smaller_certificate() {
    // With a test build on a busy machine, Lean's 10 s would make this a timed test.
    let source = recipe("lean").replace("bv_decide?", "bv_decide? (timeout := 60)");
    let own = store_and_replay(&source.replace("\"resolint\"", "\"cadical\""), "");
    assert!(3 * store_and_replay(&source, &recipe("toml").replace("max", "default")) < own);
}

#[test]
fn the_recipe_works_as_it_stands_and_with_its_settings() {
    store_and_replay(&recipe("lean"), "");
    let small = recipe("lean").replace("BitVec 8", "BitVec 3");
    store_and_replay(
        &small.replace("bv_decide?", "bv_decide? (timeout := 60) (binaryProofs := false)"),
        &recipe("toml"),
    );
}

#[test]
fn a_false_theorem_gets_its_counterexample() {
    let source =
        with_solver(&fs::read_to_string(corpus("lean/false.lean")).unwrap(), "resolint", "bv_decide");
    RealChecker::lean()
        .compile(sandbox().write("a.lean", source), "a.lean")
        .exits(1)
        .says("counterexample")
        .says("x = ");
}

#[test]
fn a_mistake_in_the_settings_reaches_the_user() {
    let sandbox = sandbox();
    sandbox.write("a.lean", recipe("lean")).write("resolint.toml", "effort = 'most'");
    RealChecker::lean().compile(&sandbox, "a.lean").exits(1).says("resolint.toml: line 1");
}

#[test]
fn kissats_proof_is_accepted_only_after_it_is_written_for_lean() {
    let (lean, sandbox) = (RealChecker::lean(), sandbox());
    unpack(&corpus("real/am_5_5.cnf.xz"), &sandbox.path("a.cnf"));
    unpack(&corpus("real/am_5_5.drat.xz"), &sandbox.path("a.drat"));
    sandbox
        .run("compress a.cnf a.drat --passes trim -o a.lrat")
        .exits(0)
        .says("note: Lean and lrat-trim would reject");
    sandbox.run("check a.cnf a.lrat --for lean").exits(1).says("Lean would refuse step");
    assert!(!lean.accepts(&sandbox.path("a.cnf"), &sandbox.path("a.lrat")));
    sandbox.run("compress a.cnf a.drat --effort fast --for lean").exits(0);
    assert!(lean.accepts(&sandbox.path("a.cnf"), &sandbox.path("a.min.lrat")));
}

#[test]
fn lean_takes_the_odd_proofs_that_it_is_said_to() {
    let (lean, sandbox) = (RealChecker::lean(), sandbox());
    for odd in ODD_PROOFS {
        sandbox.write("a.cnf", odd.formula).write("a.lrat", odd.proof);
        assert_eq!(
            lean.accepts(&sandbox.path("a.cnf"), &sandbox.path("a.lrat")),
            odd.is_accepted_by("lean"),
            "{}",
            odd.name
        );
    }
}
