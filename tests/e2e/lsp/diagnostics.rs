//! What is published about a file.

use resolint_test_support::editor::Editor;
use serde_json::{Value, json};

use super::{PIGEONS, PIGEONS_PROOF, Session};
use crate::{SQUARE, example, pair};

#[test]
fn findings_mark_their_places() {
    let mut session = Session::pigeons();
    let (formula, proof) = (session.visit("a.cnf"), session.visit("a.lrat"));
    assert_eq!(session.marked(&formula, "redundant-clause"), ["1 -4 7 0"]);
    assert_eq!(session.diagnostic(&formula, "redundant-clause")["tags"], json!([1]));
    assert_eq!(session.marked(&proof, "unused-lemma"), ["13 4 -5 0 2 7 0"]);
    assert_eq!(session.marked(&proof, "redundant-resolution")[0], "1");
    assert_eq!(session.status(&proof)["state"], "verified");
}

#[test]
fn the_editor_says_what_lint_says() {
    let sandbox = example();
    sandbox.write("resolint.toml", "max-findings = 5");
    let mut session = Session::new(sandbox);
    let uris = [session.visit("a.cnf"), session.visit("a.lrat")];
    let gist = |diagnostic: &Value| (diagnostic["code"].clone(), diagnostic["message"].clone());
    let published: Vec<_> = uris.iter().flat_map(|uri| session.diagnostics(uri)).map(gist).collect();
    let linted = session.sandbox.run("lint a.cnf a.lrat --format json").json();
    assert_eq!(published, linted["diagnostics"].as_array().unwrap().iter().map(gist).collect::<Vec<_>>());
    assert!(published.iter().any(|(code, _)| code == "more-findings"));
}

#[test]
fn every_invalid_step_is_marked_and_points_into_the_formula() {
    let broken = PIGEONS_PROOF.replace("0 6 3 10", "0 3 6 10").replace("0 9 3 7", "0 9 99 7");
    let mut session = Session::new(pair(PIGEONS, &broken));
    let proof = session.visit("a.lrat");
    assert_eq!(
        [session.marked(&proof, "hint-not-unit"), session.marked(&proof, "unknown-hint")],
        [["3"], ["99"]]
    );
    let related = &session.diagnostic(&proof, "hint-not-unit")["relatedInformation"][0]["location"];
    let range = json!({"start": {"line": 10, "character": 0}, "end": {"line": 10, "character": 5}});
    assert_eq!(*related, json!({"uri": session.uri("a.cnf"), "range": range}));
    assert_eq!(session.status(&proof)["state"], "rejected");
}

#[test]
fn proofs_without_hints_are_checked_too() {
    let sandbox = pair(SQUARE, "");
    sandbox.write("a.drat", "1 0\n0\n").write("a.trace", "1 1 2 0 0\n2 1 -2 0 0\n3 1 0 1 2 0\n4 0 3 1 0\n");
    let mut session = Session::new(sandbox);
    let (drat, trace) = (session.visit("a.drat"), session.visit("a.trace"));
    assert_eq!([&session.status(&drat)["state"], &session.status(&trace)["state"]], ["verified", "rejected"]);
    session.replace(&drat, "1 0\n", "");
    session.await_findings(&drat);
    assert_eq!(session.marked(&drat, "lemma-not-implied"), ["0"]);
}

#[test]
fn positions_follow_the_agreed_encoding() {
    for encoding in ["utf-8", "utf-16"] {
        let mut capabilities = Editor::full_capabilities();
        capabilities["general"] = json!({"positionEncodings": [encoding]});
        let mut session =
            Session::with(pair("\u{feff}c 𝒳é!\r\np cnf 2 1\r\n1 2 0\r\n", ""), json!({}), capabilities);
        let formula = session.visit("a.cnf");
        assert_eq!(session.diagnostics(&formula), [] as [Value; 0]);
        session.replace(&formula, "!\r\np cnf 2 1", "\r\np cnf 2 77");
        session.await_findings(&formula);
        assert_eq!(session.marked(&formula, "header-mismatch"), ["77"], "{encoding}");
    }
}

#[test]
fn the_editors_settings_lie_over_the_settings_file() {
    let sandbox = pair(PIGEONS, PIGEONS_PROOF);
    sandbox.write("resolint.toml", "[severity]\nunused-lemma = 'error'\nredundant-resolution = 'off'");
    let mut session = Session::new(sandbox);
    let proof = session.visit("a.lrat");
    let has_severity = |severity: u8| {
        let proof = &proof;
        move |editor: &Editor| {
            editor
                .diagnostics(proof)
                .iter()
                .any(|found| found["code"] == "unused-lemma" && found["severity"] == severity)
        }
    };
    assert!(has_severity(1)(&session) && session.marked(&proof, "redundant-resolution").is_empty());
    session.sandbox.write("resolint.toml", "[severity]\nunused-lemma = 'info'");
    session.wait_until("the new settings file", has_severity(3));
    let settings =
        json!({"resolint": {"severity": {"unused-lemma": "warning"}, "maxFindings": 9, "effort": null}});
    session.notify("workspace/didChangeConfiguration", json!({"settings": settings}));
    session.wait_until("the editor's settings", has_severity(2));
    session.notify("workspace/didChangeConfiguration", json!({"settings": {"resolint": {"effort": "huge"}}}));
    session.wait_until("a complaint", |editor| {
        editor.latest("window/showMessage", "")["message"].to_string().contains("`huge` is not one of")
    });
    session.sandbox.write("resolint.toml", "[severity");
    session.await_state(&proof, "unchecked");
    assert!(
        session.diagnostic(&proof, "cannot-check")["message"].to_string().contains("resolint.toml: line 1")
    );
}
