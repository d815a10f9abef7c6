//! What is in view is never left out.

use serde_json::{Value, json};

use super::Session;
use crate::{pair, sandbox};

/// Each of the lines from 2 on has a redundant clause, and the last has one that is needed.
fn with_many_findings() -> (Session, String) {
    let clauses: String = (2..=1001).map(|variable| format!("1 {variable} 0\n")).collect();
    let sandbox = sandbox();
    sandbox.write("a.cnf", format!("p cnf 1002 1002\n1 0\n{clauses}1002 2 0\n"));
    let mut session = Session::new(sandbox);
    let formula = session.visit("a.cnf");
    (session, formula)
}

fn lines(first: u32, last: u32) -> Value {
    json!({"start": {"line": first, "character": 0}, "end": {"line": last, "character": 0}})
}

fn is_marked(diagnostics: &[Value], line: u32) -> bool {
    diagnostics.iter().any(|diagnostic| diagnostic["range"]["start"]["line"] == line)
}

#[test]
fn findings_are_counted_and_those_in_view_are_shown() {
    let (mut session, formula) = with_many_findings();
    let counts = "1,000 redundant clauses, 1 forced variable; 900 findings listed only when in view";
    assert_eq!(session.status(&formula)["findings"], counts);
    let lenses = session.request("textDocument/codeLens", json!({"textDocument": {"uri": formula}})).unwrap();
    assert_eq!(lenses[1]["command"]["title"], counts);
    assert!(!is_marked(session.diagnostics(&formula), 800));
    session
        .request(
            "textDocument/inlayHint",
            json!({"textDocument": {"uri": formula}, "range": lines(790, 830)}),
        )
        .unwrap();
    session.wait_until("the findings in view", |editor| is_marked(editor.diagnostics(&formula), 800));
    session.execute("resolint.view", json!([formula, [lines(400, 440)]])).unwrap();
    session.wait_until("the next view", |editor| {
        (400..440).all(|line| is_marked(editor.diagnostics(&formula), line))
    });
    assert!(!is_marked(session.diagnostics(&formula), 800));
    session.fix(&formula, "|1 900 0", "Remove redundant clause").unwrap();
    assert!(!session.text("a.cnf").contains("1 900 0"));
}

#[test]
fn a_walk_visits_every_finding_in_both_directions() {
    let (mut session, formula) = with_many_findings();
    for (is_backwards, from, expected) in
        [(false, 99, [100, 101, 102, 103]), (false, 999, [1000, 1001, 2, 3]), (true, 3, [2, 1001, 1000, 999])]
    {
        let mut position = json!({"line": from, "character": 0});
        for line in expected {
            position = session
                .execute("resolint.goToFinding", json!([formula, position, is_backwards]))
                .unwrap()["start"]
                .take();
            assert_eq!(position["line"], line);
        }
    }
}

#[test]
fn every_long_step_keeps_some_pivots() {
    let chain: String = (1..100).map(|variable| format!("-{variable} {} 0\n", variable + 1)).collect();
    let hints: String = (1..100).map(|id| format!("{id} ")).collect();
    let steps: String = (200..240).map(|id| format!("{id} -1 100 0 {hints}0\n")).collect();
    let settings = json!({"inlayHints": {"limit": 400}});
    let mut session = Session::with(pair(&format!("p cnf 100 99\n{chain}"), &steps), settings, json!({}));
    let proof = session.visit("a.lrat");
    let inlays = session
        .request("textDocument/inlayHint", json!({"textDocument": {"uri": proof}, "range": lines(0, 40)}))
        .unwrap();
    assert_eq!(inlays.as_array().unwrap().len(), 400);
    assert_eq!((&inlays[399]["position"]["line"], &inlays[399]["label"]), (&json!(39), &json!("(11)…")));
}

#[test]
fn an_implied_lemma_has_a_derivation_of_its_own() {
    let mut session = Session::new(pair("p cnf 4 5\n1 0\n-1 2 0\n-2 3 4 0\n-2 3 -4 0\n-2 -3 0\n", ""));
    let proof = session.uri("a.drat");
    session.sandbox.write("a.cnf", "p cnf 4 6\n1 0\n-1 2 0\n-2 3 4 0\n-2 3 -4 0\n-2 -3 4 0\n-2 -3 -4 0\n");
    session.open(&proof, "3 0\n0\n");
    let start = json!({"line": 0, "character": 0});
    let graph = session.execute("resolint.derivation", json!([proof, start])).unwrap();
    let implied = graph["nodes"].as_array().unwrap().iter().find(|node| node["name"] == "implied").unwrap();
    let own = session.execute("resolint.derivation", json!([proof, start, implied["step"]])).unwrap();
    assert_eq!((&own["nodes"][0]["clause"], own["nodes"].as_array().unwrap().len()), (&json!("2"), 3));
}
