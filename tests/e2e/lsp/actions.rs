//! Code actions.

use resolint_test_support::{cnf_text, lrat_text, messy_refutation};
use serde_json::json;

use super::{PIGEONS, PIGEONS_PROOF, Session};
use crate::{SQUARE, example, pair, rat_steps, sandbox};

#[test]
fn compressing_gives_a_smaller_verified_proof() {
    let mut session = Session::new(example());
    let proof = session.visit("a.lrat");
    let before = session.text("a.lrat").len();
    session.diagnostic(&proof, "smaller-proof");
    session.fix(&proof, "|", "Compress proof").unwrap();
    assert!(session.text("a.lrat").len() < before);
    session.assert_verified("a.cnf", "a.lrat");
}

#[test]
fn fixes_change_only_what_they_must() {
    let broken = PIGEONS_PROOF.replace("0 6 3 10 9 11 0", "0 6 10 9 11 0 c mine");
    let mut session = Session::new(pair(&PIGEONS.replace("cnf 7 10", "cnf 7 3"), &broken));
    let (formula, proof) = (session.visit("a.cnf"), session.visit("a.lrat"));
    let edit = session.fix(&formula, "p |cnf", "Fix the header").unwrap();
    assert_eq!(edit["documentChanges"][0]["edits"][0]["newText"], "10");
    assert_eq!(session.text("a.cnf"), PIGEONS);
    session.fix(&proof, "|12 -1", "Repair the hints").unwrap();
    assert_eq!(session.text("a.lrat"), PIGEONS_PROOF.replace("9 11 0", "9 11 0 c mine"));
    session.await_findings(&proof);
    session.fix(&proof, "|13 4", "Remove all unused lemmas").unwrap();
    session.await_findings(&proof);
    session.fix(&proof, "11 2 4 0 |1", "Remove redundant resolution").unwrap();
    let text = session.text("a.lrat");
    assert!(!text.contains("0 1 5 2 0") && !text.contains("4 -5 0"), "{text}");
    assert!(
        text.starts_with("c Ann") && text.contains("\nc ... and") && text.contains(" c mine\n"),
        "{text}"
    );
    session.assert_verified("a.cnf", "a.lrat");
}

#[test]
fn a_fix_before_a_rat_step_changes_its_own_step_only() {
    let text = rat_steps::PROOF.replace("0 3 8 0", "0 6 3 8 0");
    let mut session = Session::new(pair(rat_steps::FORMULA, &text));
    let proof = session.visit("a.lrat");
    session.fix(&proof, "7 1 2 0 |6", "Remove redundant resolution").unwrap();
    assert_eq!(session.text("a.lrat"), text.replace("0 6 1 2 0", "0 1 2 0"));
}

#[test]
fn removing_a_clause_renumbers_every_proof_of_the_formula() {
    let sandbox = pair(PIGEONS, PIGEONS_PROOF);
    sandbox.write("a.min.lrat", PIGEONS_PROOF).write("out/1.lrat", PIGEONS_PROOF);
    sandbox.write("resolint.toml", "[[pair]]\nproofs = 'out/*.lrat'\nformula = 'a.cnf'");
    let mut session = Session::new(sandbox);
    let (formula, proof) = (session.visit("a.cnf"), session.visit("a.lrat"));
    session.replace(&proof, "c Ann", "c unsaved\nc Ann");
    session.fix(&formula, "|1 -4 7", "Remove redundant clause and update 3 proofs").unwrap();
    assert_eq!(session.text("a.cnf"), PIGEONS.replace("1 -4 7 0\n", "").replace("7 10", "7 9"));
    assert!(session.text("a.lrat").starts_with("c unsaved"));
    ["a.lrat", "a.min.lrat", "out/1.lrat"].iter().for_each(|proof| session.assert_verified("a.cnf", proof));
}

#[test]
fn a_removal_that_would_break_a_proof_says_so() {
    let cases =
        [("a.lrat.gz", "", "is compressed"), ("a.lrat", "--to lrat-binary", "binary LRAT cannot be edited")];
    for (name, flag, reason) in cases {
        let sandbox = sandbox();
        sandbox.write("a.cnf", PIGEONS).write("given.lrat", PIGEONS_PROOF);
        sandbox.run(&format!("compress a.cnf given.lrat --passes trim -o {name} {flag}")).exits(0);
        let mut session = Session::new(sandbox);
        let formula = session.visit("a.cnf");
        let refusal = session.fix(&formula, "|1 -4 7", "Remove redundant clause").unwrap_err();
        assert!(
            refusal.starts_with(&format!("{name} would have to change")) && refusal.contains(reason),
            "{refusal}"
        );
    }
}

#[test]
fn fix_all_keeps_messy_pairs_valid() {
    for seed in 0..3 {
        let (formula, proof) = messy_refutation(seed, 30);
        let texts = [cnf_text(&formula), lrat_text(&formula, &proof)];
        let mut session = Session::new(pair(&texts[0], &texts[1]));
        let uris = [session.visit("a.cnf"), session.visit("a.lrat")];
        session.fix(&uris[1], "|", "Fix all").unwrap();
        assert!(session.text("a.cnf") == texts[0] && session.text("a.lrat").len() <= texts[1].len());
        session.fix(&uris[0], "|", "Fix all").unwrap();
        assert!(session.text("a.cnf").len() < texts[0].len());
        session.assert_verified("a.cnf", "a.lrat");
    }
}

#[test]
fn a_formula_gets_a_proof_and_then_the_shortest() {
    let sandbox = sandbox();
    sandbox.write("a.cnf", SQUARE).write("b.cnf", PIGEONS).write("b.lrat", PIGEONS_PROOF);
    let mut session = Session::new(sandbox);
    let formula = session.visit("a.cnf");
    session.fix(&formula, "|", "Prove").unwrap();
    session.assert_verified("a.cnf", "a.lrat");
    session.replace(&formula, "-1 -2 0", "-1 2 0");
    let stale = session.visit("a.lrat");
    session.fix(&stale, "|", "Prove").unwrap();
    session.await_message("a.cnf has no proof: it is satisfiable");
    let proof = session.visit("b.lrat");
    session.fix(&proof, "|", "Search for the shortest").unwrap();
    session.await_findings(&proof);
    assert!(session.diagnostic(&proof, "shortest-proof")["message"].to_string().contains("length 19"));
    session.assert_verified("b.cnf", "b.lrat");
}

#[test]
fn an_action_does_not_outlive_its_text() {
    let mut session = Session::pigeons();
    let proof = session.visit("a.lrat");
    let action = session.action(&proof, "|13 4", "Remove unused lemma");
    session.replace(&proof, "13 4 -5 0 2 7 0\n", "");
    assert_eq!(session.request("codeAction/resolve", action), Err("the file has changed".to_owned()));
}

#[test]
fn an_editor_that_cannot_resolve_gets_a_command() {
    let capabilities = json!({"workspace": {"applyEdit": true, "workspaceEdit": {"documentChanges": true}}});
    let mut session = Session::with(pair(PIGEONS, PIGEONS_PROOF), json!({}), capabilities);
    let proof = session.visit("a.lrat");
    let command = session.action(&proof, "|13 4", "Remove unused lemma")["command"].take();
    session.request("workspace/executeCommand", command).unwrap();
    assert_eq!(
        session.text("a.lrat"),
        PIGEONS_PROOF.replace("13 4 -5 0 2 7 0\n", "").replace("14", "13").replace("15", "14")
    );
}

#[test]
fn thousands_of_changes_come_as_one_edit() {
    let unused: String = (5..6000).map(|id| format!("{id} 1 0 1 2 0\nc kept\n")).collect();
    let mut session = Session::new(pair(SQUARE, &format!("{unused}6000 0 5 3 4 0\n")));
    let proof = session.visit("a.lrat");
    let edit = session.fix(&proof, "|", "Fix all findings in this file").unwrap();
    assert_eq!(edit["documentChanges"][0]["edits"].as_array().unwrap().len(), 1);
    assert_eq!(session.text("a.lrat"), format!("5 1 0 1 2 0\n{}6 0 5 3 4 0\n", "c kept\n".repeat(5995)));
}
