//! Hover, navigation, inlay hints, the lens and the graph.

use resolint_test_support::editor::Editor;
use serde_json::{Value, json};

use super::{PIGEONS, PIGEONS_PROOF, Session};
use crate::{SQUARE, pair};

const FRAT: &str =
    "o 9 2 1 0\no 8 1 -2 0\no 7 -1 2 0\no 6 -1 -2 0\na 10 1 0 l 9 8 0\nd 9 1 2 0\na 11 0 l 10 7 6 0\n";

impl Session {
    #[track_caller]
    fn hover_says(&mut self, uri: &str, place: &str, expected: &str) {
        let hover = self.ask("textDocument/hover", uri, place);
        let text = hover["contents"]["value"].as_str().unwrap_or_default();
        assert!(text.contains(expected), "no {expected:?} in\n{text}");
    }

    /// Each location of the answer as `FILE:LINE:COLUMN`, counted from 1.
    fn places(&mut self, method: &str, uri: &str, place: &str) -> Vec<String> {
        let answer = self.ask(&format!("textDocument/{method}"), uri, place);
        let shown = |location: &Value| {
            let [line, column] =
                ["line", "character"].map(|field| location["range"]["start"][field].as_u64().unwrap() + 1);
            format!("{}:{line}:{column}", location["uri"].as_str().unwrap().rsplit('/').next().unwrap())
        };
        answer
            .as_array()
            .map_or_else(|| vec![shown(&answer)], |locations| locations.iter().map(shown).collect())
    }

    /// The line with its inlay hints in brackets.
    fn with_inlays(&mut self, uri: &str, line: usize) -> String {
        let range = json!({"start": {"line": line, "character": 0}, "end": {"line": line, "character": 999}});
        let hints = self
            .request("textDocument/inlayHint", json!({"textDocument": {"uri": uri}, "range": range}))
            .unwrap();
        let mut text = self.buffers[uri].text.lines().nth(line).unwrap().to_owned();
        for hint in hints.as_array().unwrap().iter().rev() {
            let column = hint["position"]["character"].as_u64().unwrap() as usize;
            text.insert_str(column, &format!("[{}]", hint["label"].as_str().unwrap()));
        }
        text
    }
}

#[test]
fn hover_explains_hints_steps_clauses_and_variables() {
    let mut session = Session::pigeons();
    let (formula, proof) = (session.visit("a.cnf"), session.visit("a.lrat"));
    let hint =
        "Input clause 6\n\n-1 -5\n¬ann_in_left ∨ ¬cal_in_left\n\nHere it propagates -5, so the pivot is 5.";
    session.hover_says(&proof, "0 |6 3 10", hint);
    session.hover_says(
        &proof,
        "|14 -2",
        "Assuming 2 3:\n\n9 │ -2 -6  → -6\n3 │ 5 6    → 5\n7 │ -3 -5  conflict",
    );
    session.hover_says(
        &proof,
        "12 |-1",
        "ann_in_left (variable 1) occurs 2× positive and 2× negative in the formula",
    );
    session.hover_says(&proof, "11 2 4 0 |1", "redundant-resolution: Each hint but the last");
    session.hover_says(&formula, "|1 -4 7", "This clause follows from 2 clauses:\n\n1 │ 1 2 ");
    session.replace(&proof, "0 9 3 7", "0 3 9 7");
    session.hover_says(&proof, "0 |3 9 7", "Here it is not unit: 5 6 are open.");
}

#[test]
fn hover_knows_the_backbone_and_keeps_names_as_text() {
    let mut capabilities = Editor::full_capabilities();
    capabilities["textDocument"]["hover"] = json!({"contentFormat": ["markdown"]});
    let formula = "c 1 [x](command:y)\np cnf 3 3\n-1 2 0\n-1 -2 0\n1 2 3 0\n";
    let mut session = Session::with(pair(formula, ""), json!({}), capabilities);
    let formula = session.visit("a.cnf");
    session.hover_says(&formula, "|-1 2 0", r"\[x\](command\:y) (variable 1)");
    session.hover_says(&formula, "|-1 2 0", "In the backbone: false in every model.");
    session.hover_says(&formula, "2 |3 0", "Not in the backbone");
}

#[test]
fn navigation_crosses_between_proof_and_formula() {
    let mut session = Session::new(pair(PIGEONS, &PIGEONS_PROOF.replace("15 0", "14 d 3 0\n15 0")));
    let formula = session.visit("a.cnf");
    let citations = ["a.lrat:3:11", "a.lrat:6:14", "a.lrat:7:6"];
    assert_eq!(session.places("references", &formula, "5 6 0|"), citations);
    assert_eq!(
        session.places("references", &formula, "|5 6 0")[..4],
        ["a.cnf:11:1", "a.cnf:14:4", "a.cnf:15:4", citations[0]]
    );
    let proof = session.visit("a.lrat");
    assert_eq!(session.places("references", &proof, "6 |3 10"), citations);
    assert_eq!(session.places("references", &proof, "|11 2 4"), ["a.lrat:3:18"]);
    assert_eq!(session.places("definition", &proof, "9 |11 0"), ["a.lrat:2:1"]);
    assert_eq!(session.places("definition", &proof, "d |3 0"), ["a.cnf:11:1"]);
}

#[test]
fn the_other_proof_formats_are_read_alike() {
    let sandbox = pair(SQUARE, "");
    sandbox.write("a.frat", FRAT).write("a.drat", "1 0\nd 2 1 0\n0\n");
    let mut session = Session::new(sandbox);
    let (frat, drat) = (session.visit("a.frat"), session.visit("a.drat"));
    session.hover_says(&frat, "l |9 8", "Input clause 9\n\n2 1");
    assert_eq!(session.places("definition", &frat, "l |10 7"), ["a.frat:5:1"]);
    assert_eq!(session.places("definition", &frat, "o |9"), ["a.cnf:2:1"]);
    assert_eq!(session.places("references", &frat, "a |10"), ["a.frat:7:10"]);
    assert!(session.with_inlays(&frat, 6).starts_with("a 11 0 l 10[(1)] 7["));
    session.hover_says(&drat, "1 0\nd 2 1 0\n|0", "line 1 │ 1");
    assert_eq!(session.places("definition", &drat, "d |2"), ["a.cnf:2:1"]);
}

#[test]
fn inlay_hints_and_the_lens_show_numbers_pivots_and_sizes() {
    let mut session = Session::pigeons();
    let (formula, proof) = (session.visit("a.cnf"), session.visit("a.lrat"));
    assert_eq!(session.with_inlays(&formula, 10), "[ 3:]5 6 0");
    assert_eq!(session.with_inlays(&proof, 5), "14 -2 -3 0 9[(-6)] 3[(5)] 7[(⊥)] 0");
    let lenses = session.request("textDocument/codeLens", json!({"textDocument": {"uri": proof}})).unwrap();
    assert_eq!(
        lenses[0]["command"]["title"],
        "✓ verified against a.cnf: 5 lemmas, 13 resolutions, 9 core clauses, size 20"
    );
    assert_eq!(lenses[1]["command"]["arguments"], json!([proof, "compress", {"click": true}]));
    session
        .notify("workspace/didChangeConfiguration", json!({"settings": {"inlayHints": {"pivots": false}}}));
    assert_eq!(session.with_inlays(&proof, 5), "14 -2 -3 0 9 3 7 0");
}

#[test]
fn the_graph_marks_redundant_resolutions() {
    let mut session = Session::pigeons();
    let proof = session.visit("a.lrat");
    let cursor = session.cursor(&proof, "12 |-1");
    let graph = session.execute("resolint.derivation", json!([proof, cursor])).unwrap();
    let names: Vec<_> =
        graph["nodes"].as_array().unwrap().iter().map(|node| node["name"].as_str().unwrap()).collect();
    assert_eq!(names, ["12", "6", "3", "10", "9", "11", "1", "5", "2"]);
    let marked = graph["edges"].as_array().unwrap().iter().filter(|edge| edge["redundant"].is_string());
    assert_eq!(
        marked.map(|edge| [&edge["premise"], &edge["lemma"], &edge["pivot"]]).collect::<Vec<_>>(),
        [[6, 5, 1]]
    );
    let explanation = session.execute("resolint.explain", json!(["redundant-resolution"])).unwrap();
    assert!(explanation.as_str().unwrap().starts_with("redundant-resolution: A resolution"));
}
