//! Each action starts once and ends with a true message.

use resolint_test_support::{cnf_text, editor::Editor, pigeonhole};
use serde_json::{Value, json};

use super::{PIGEONS, PIGEONS_PROOF, Session};
use crate::{SQUARE, SQUARE_PROOF, example, pair, sandbox};

fn apply_fix(session: &mut Session, uri: &str, fix: &str) -> i64 {
    session.send("workspace/executeCommand", json!({"command": "resolint.applyFix", "arguments": [uri, fix]}))
}

#[test]
fn a_proof_is_saved_shown_and_replaced_only_with_consent() {
    let mut session = Session::new(pair(SQUARE, ""));
    let formula = session.visit("a.cnf");
    session.execute("resolint.applyFix", json!([formula, "prove"])).unwrap();
    session.await_message("a.cnf is unsatisfiable. The verified proof is in a.lrat, saved");
    session.assert_verified("a.cnf", "a.lrat");
    let proof = session.uri("a.lrat");
    session
        .wait_until("the proof is shown", |editor| !editor.latest("window/showDocument", &proof).is_null());
    session.execute("resolint.applyFix", json!([formula, "prove"])).unwrap();
    session.await_message("a.lrat is a verified proof of it already");
    session.sandbox.write("a.lrat", PIGEONS_PROOF);
    session.execute("resolint.applyFix", json!([formula, "prove"])).unwrap();
    session.await_message("was kept");
    assert_eq!(session.sandbox.read("a.lrat"), PIGEONS_PROOF);
    session.choice = json!({"title": "Replace"});
    session.execute("resolint.applyFix", json!([formula, "prove"])).unwrap();
    session.assert_verified("a.cnf", "a.lrat");
    session.sandbox.write("a.lrat", PIGEONS_PROOF);
    session.visit("a.lrat");
    session.execute("resolint.applyFix", json!([formula, "prove"])).unwrap();
    session.await_message("still to be saved");
    session.assert_verified("a.cnf", "a.lrat");
}

#[test]
fn an_empty_proof_file_blocks_no_removal() {
    let mut session = Session::new(pair("p cnf 2 2\n1 0\n1 2 0\n", ""));
    let formula = session.visit("a.cnf");
    session.fix(&formula, "|1 2 0", "Remove redundant clause").unwrap();
    assert_eq!(session.text("a.cnf"), "p cnf 2 1\n1 0\n");
}

#[test]
fn a_satisfiable_formula_gets_a_model_that_is_checked_as_it_is_edited() {
    let sandbox = sandbox();
    sandbox.write("a.cnf", "c 2 wheel\np cnf 2 2\n-1 0\n1 2 0\n");
    let mut session = Session::new(sandbox);
    let formula = session.visit("a.cnf");
    session.execute("resolint.applyFix", json!([formula, "prove"])).unwrap();
    session
        .await_message("a.cnf is satisfiable, with just these true: wheel. The verified model is in a.model");
    let model = session.visit("a.model");
    assert_eq!(session.status(&model)["state"], "satisfies");
    session.replace(&model, " 2 ", " -2 ");
    session.await_state(&model, "rejected");
    assert!(session.diagnostic(&model, "falsified-clause")["message"].to_string().contains("1 | wheel"));
}

#[test]
fn a_model_in_the_place_of_a_proof_is_not_verified() {
    let mut session = Session::new(pair("p cnf 1 1\n1 0\n", "s SATISFIABLE\nv 1 0\n"));
    let proof = session.visit("a.lrat");
    assert_eq!(session.status(&proof)["state"], "unchecked");
}

#[test]
fn the_time_limit_is_named_when_it_ends_a_search() {
    let mut session = Session::with(sandbox(), json!({"timeLimit": 0.1}), Editor::full_capabilities());
    let formula = session.uri("hard.cnf");
    session.open(&formula, &cnf_text(&pigeonhole(11)));
    session.execute("resolint.applyFix", json!([formula, "prove"])).unwrap_err();
    session.await_message("timed out after 0.1 s");
}

#[test]
fn only_a_change_of_the_text_makes_a_result_stale() {
    let mut session = Session::with(example(), json!({"timeLimit": 2}), Editor::full_capabilities());
    let proof = session.visit("a.lrat");
    let start = |session: &mut Session| {
        let request = apply_fix(session, &proof, "shorten");
        session
            .wait_until("progress", |editor| editor.progress.iter().any(|title| title.starts_with("Search")));
        session.progress.clear();
        request
    };
    let request = start(&mut session);
    session.replace(&proof, " 0 ", "  0 ");
    assert_eq!(session.response(request), Err("the file has changed".to_owned()));
    session.await_message("was dropped, since the text has changed");
    assert!(session.messages.iter().all(|message| !message.contains("down from")));
    let (before, request) = (session.text("a.lrat").len(), start(&mut session));
    let (formula, text) = (session.uri("a.cnf"), session.sandbox.read("a.cnf"));
    session.open(&formula, &format!("c a new comment\r\n{text}"));
    session.notify("workspace/didChangeConfiguration", json!({"settings": {"maxFindings": 7}}));
    assert_eq!(session.response(request), Ok(Value::Null));
    session.await_message("down from");
    assert!(session.text("a.lrat").len() < before);
    session.assert_verified("a.cnf", "a.lrat");
}

#[test]
fn a_double_click_compresses_once() {
    let mut session = Session::pigeons();
    let proof = session.visit("a.lrat");
    let lenses = session.request("textDocument/codeLens", json!({"textDocument": {"uri": proof}})).unwrap();
    let clicks = [(); 2].map(|()| session.send("workspace/executeCommand", lenses[1]["command"].clone()));
    assert_eq!(clicks.map(|click| session.response(click).is_ok()), [true, false]);
    session.await_message("Compressed a.lrat from");
    assert_eq!((session.buffers[&proof].version, session.messages.len()), (2, 1));
}

#[test]
fn a_resolved_fix_is_announced_only_once_it_is_applied() {
    let mut session = Session::pigeons();
    let formula = session.visit("a.cnf");
    let action = session.action(&formula, "|1 -4 7", "Remove redundant clause");
    let edit = session.request("codeAction/resolve", action).unwrap()["edit"].take();
    session.settle();
    assert_eq!(session.messages, [""; 0]);
    session.apply(&edit);
    session.await_message("Updated a.lrat to fit");
}

#[test]
fn the_choice_of_a_formula_lasts_and_passes_to_results() {
    let sandbox = sandbox();
    sandbox
        .write("f.cnf", PIGEONS)
        .write("other.cnf", SQUARE)
        .write("given.lrat", PIGEONS_PROOF)
        .write("o.lrat", SQUARE_PROOF);
    sandbox.run("compress f.cnf given.lrat --passes trim -o a.lrat --to lrat-binary").exits(0);
    let mut session = Session::new(sandbox);
    let (proof, text_proof) = (session.uri("a.lrat"), session.visit("o.lrat"));
    session.fix(&text_proof, "|", "Check against other.cnf").unwrap();
    session.await_state(&text_proof, "verified");
    assert!(session.execute("resolint.pair", json!([proof, text_proof])).unwrap_err().contains("no formula"));
    session.execute("resolint.pair", json!([proof, session.uri("f.cnf")])).unwrap();
    session.await_state(&proof, "verified");
    let mut session = Session::new(session.sandbox);
    let pack = session.execute("resolint.compressFile", json!([proof, "pack"])).unwrap()["output"].take();
    assert_eq!(pack, session.uri("a.min.rpack"));
    session.execute("resolint.compressFile", json!([pack, "lrat"])).unwrap();
    let unpacked = session.visit("a.min.min.lrat");
    assert_eq!(session.status(&unpacked)["state"], "verified");
    session.execute("resolint.pair", json!([proof, null])).unwrap();
    session.await_state(&unpacked, "unpaired");
}

#[test]
fn the_backbone_and_the_meaning_of_unsaved_edits_are_told_by_name() {
    let sandbox = sandbox();
    sandbox.write("a.cnf", include_str!("../../../examples/bicycle.cnf"));
    let mut session = Session::new(sandbox);
    let formula = session.visit("a.cnf");
    assert_eq!(session.execute("resolint.diff", json!([formula])).unwrap()["equivalent"], true);
    session.replace(&formula, "8 -2 0", "2 0");
    let difference = session.execute("resolint.diff", json!([formula])).unwrap();
    assert_eq!((&difference["added"][0]["text"], &difference["lost"]), (&json!("Motor"), &json!([])));
    session.fix(&formula, "|", "List the forced variables").unwrap();
    session.await_message("a.cnf forces 6 variables, 4 true and 2 false: Bicycle, Motor, Battery, -Dynamo");
    let reason = session.execute("resolint.whyForced", json!([formula, 3])).unwrap();
    assert_eq!(reason["clauses"][0]["text"], "-Motor | Battery");
}

#[test]
fn auto_compression_counts_its_work_and_reports_a_rejected_proof() {
    let sandbox = example();
    sandbox.write("b.cnf", SQUARE).write("b.lrat", "5 1 0 1 3 0\n6 0 5 3 4 0\n");
    let mut session =
        Session::with(sandbox, json!({"autoCompress": true, "effort": "fast"}), Editor::full_capabilities());
    let tally = |editor: &Editor| editor.latest("resolint/autoCompress", "").clone();
    session
        .wait_until("both proofs", |editor| tally(editor)["written"] == 1 && tally(editor)["rejected"] == 1);
    let saved = session.sandbox.read("a.lrat").len() - session.sandbox.read("a.min.lrat").len();
    assert_eq!(tally(&session)["bytesSaved"], saved);
    let wrong = session.uri("b.lrat");
    assert!(session.diagnostics(&wrong)[0]["message"].to_string().contains("auto-compression rejected"));
    session.sandbox.write("b.lrat", SQUARE_PROOF);
    session.wait_until("the mended proof", |editor| {
        tally(editor)["written"] == 2 && editor.diagnostics(&wrong).is_empty()
    });
}

#[test]
fn a_mistyped_code_is_named() {
    let settings = json!({"severity": {"unused-lemmas": "off", "unused-lemma": "off"}, "effort": "most"});
    let mut session = Session::with(pair(PIGEONS, PIGEONS_PROOF), settings, Editor::full_capabilities());
    let proof = session.visit("a.lrat");
    session.await_message("names `unused-lemmas`, which is no diagnostic code");
    session.await_message("`effort` is ignored");
    assert!(session.marked(&proof, "unused-lemma").is_empty());
}
