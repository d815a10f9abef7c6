//! Pairing, changes on disk, files that no editor can hold, plugins and auto-compression.

use std::fs;

use resolint_test_support::{build_c_plugin, checkout, editor::Editor, eventually};
use serde_json::json;

use super::{PIGEONS, PIGEONS_PROOF, Session};
use crate::{SQUARE, SQUARE_PROOF, pair, sandbox};

#[test]
fn a_proof_follows_its_formula_in_the_editor_and_on_disk() {
    let mut session = Session::new(pair(SQUARE, SQUARE_PROOF));
    let (formula, proof) = (session.visit("a.cnf"), session.visit("a.lrat"));
    session.replace(&formula, "-1 -2 0", "-1 2 0");
    session.await_state(&proof, "rejected");
    session.close(&formula);
    session.await_state(&proof, "verified");
    for (text, state) in [("p cnf 2 1\n1 x 0\n", "rejected"), (SQUARE, "verified")] {
        session.sandbox.write("next", text);
        fs::rename(session.sandbox.path("next"), session.sandbox.path("a.cnf")).unwrap();
        session.await_state(&proof, state);
        assert_eq!(session.marked(&proof, "cannot-check").len(), usize::from(state == "rejected"));
    }
    fs::remove_file(session.sandbox.path("a.cnf")).unwrap();
    session.await_state(&proof, "unpaired");
    session.sandbox.write("a.cnf", SQUARE);
    session.await_state(&proof, "verified");
}

#[test]
fn a_proof_without_a_formula_says_so_until_it_is_given_one() {
    let sandbox = sandbox();
    sandbox.write("f/[1]+ é.cnf", SQUARE).write("a.lrat", format!("4 d 9 0\n4 x\n{SQUARE_PROOF}"));
    let mut session = Session::new(sandbox);
    let proof = session.visit("a.lrat");
    assert!(session.diagnostic(&proof, "no-formula")["message"].to_string().contains("there is no a.cnf"));
    assert_eq!((session.marked(&proof, "syntax"), session.diagnostics(&proof).len()), (vec!["x"], 2));
    let (untitled, formula) = ("untitled:Untitled-1", session.uri("f/[1]+ é.cnf"));
    session.open(untitled, SQUARE_PROOF);
    session.execute("resolint.pair", json!([untitled, formula])).unwrap();
    session.await_state(untitled, "verified");
    // Another editor's way to escape the same path.
    session.open(&formula.replace("%5B1%5D%2B", "%5b1%5d+"), "p cnf 0 0\n");
    session.await_state(untitled, "rejected");
}

#[test]
fn binary_and_compressed_proofs_are_checked_and_compressed_on_disk() {
    let sandbox = sandbox();
    sandbox.write("a.cnf", PIGEONS).write("given.lrat", PIGEONS_PROOF);
    sandbox.run("compress a.cnf given.lrat --passes trim -o a.lrat.gz --to lrat-binary").exits(0);
    let mut session = Session::new(sandbox);
    let proof = session.uri("a.lrat.gz");
    assert_eq!(session.execute("resolint.checkFile", json!([proof])).unwrap()["state"], "verified");
    let result = session.execute("resolint.compressFile", json!([proof])).unwrap();
    assert_eq!(result["output"], session.uri("a.min.lrat.gz"));
    assert!(result["after"]["size"].as_u64() < result["trimmed"]["size"].as_u64());
    session.assert_verified("a.cnf", "a.min.lrat.gz");
    session.sandbox.write("a.cnf", PIGEONS.replace("-4 -6 0", "4 6 0"));
    session.await_state(&proof, "unchecked");
    assert!(session.execute("resolint.compressFile", json!([proof])).unwrap_err().contains("not verified"));
    session.await_state(&proof, "rejected");
    assert!(session.diagnostics(&proof)[0]["message"].to_string().contains("(at byte "));
}

#[test]
fn a_pack_is_checked_and_compressed_on_disk() {
    let sandbox = sandbox();
    sandbox.write("a.cnf", PIGEONS).write("given.lrat", PIGEONS_PROOF);
    sandbox.run("compress a.cnf given.lrat --passes trim -o a.rpack").exits(0);
    let mut session = Session::new(sandbox);
    let proof = session.uri("a.rpack");
    assert_eq!(session.execute("resolint.checkFile", json!([proof])).unwrap()["state"], "verified");
    let result = session.execute("resolint.compressFile", json!([proof])).unwrap();
    assert_eq!(result["output"], session.uri("a.min.rpack"));
    assert!(result["bytes_after"].as_u64().unwrap() <= result["bytes_before"].as_u64().unwrap());
    session.assert_verified("a.cnf", "a.min.rpack");
}

#[test]
fn a_projects_plugin_needs_trust_and_is_picked_up_when_rebuilt() {
    let sandbox = sandbox();
    sandbox.write("a.cnf", "p cnf 2 2\n1 0\n1 2 0\n").write("resolint.toml", "plugins = ['units.so']");
    let source = fs::read_to_string(checkout().join("plugins/example-c/units.c")).unwrap();
    let build = |sandbox: &resolint_test_support::Sandbox, source: &str| {
        build_c_plugin(
            sandbox.write("units.c", source).path("units.c").to_str().unwrap(),
            &sandbox.path("units.so"),
            &[],
        );
    };
    build(&sandbox, &source);
    let mut session = Session::new(sandbox);
    let formula = session.visit("a.cnf");
    assert!(session.diagnostic(&formula, "plugin-failed")["message"].to_string().contains("not trusted"));
    assert!(session.marked(&formula, "satisfied-by-unit").is_empty());
    let formula = &formula;
    let says = |text| move |editor: &Editor| json!(editor.diagnostics(formula)).to_string().contains(text);
    session.notify("workspace/didChangeConfiguration", json!({"settings": {"workspaceTrusted": true}}));
    session.wait_until("the plugin's finding", says("already satisfies"));
    build(&session.sandbox, &source.replace("already satisfies", "now covers"));
    session.wait_until("the rebuilt plugin's finding", says("now covers"));
}

#[test]
fn auto_compression_waits_to_be_turned_on() {
    let mut session = Session::pigeons();
    session.visit("a.lrat");
    assert!(!session.sandbox.path("a.min.lrat").exists());
    session.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"resolint": {"autoCompress": true}}}),
    );
    eventually("the compressed proof", || session.sandbox.path("a.min.lrat").exists());
    session.assert_verified("a.cnf", "a.min.lrat");
}
