//! A fix never guesses, says what it changed, and leaves alone what is turned off.

use serde_json::{Value, json};

use crate::{
    SQUARE,
    lsp::{PIGEONS, PIGEONS_PROOF},
    pair, sandbox,
    watch::WASTEFUL,
};

/// Line 3 lacks its 0, so two clauses read as one tautology, and the formula as satisfiable.
pub const LOST_ZERO: &str = "p cnf 2 4\n1 2 0\n1 -2\n-1 2 0\n-1 -2 0\n";
/// Clauses 1, 3 and 5 clash. Clause 6 repeats clause 2.
pub const CLASH: &str = "c 1 USB\nc 2 PCI\np cnf 5 6\n1 0\n3 4 0\n-1 2 0\n4 5 0\n-2 0\n4 3 0\n";
/// A duplicate, a tautology and a subsumed clause.
pub const UNTIDY: &str = "p cnf 3 4\n1 2 0\n2 1 0\n3 -3 0\n1 2 3 0\n";

fn codes(report: &Value) -> Vec<&str> {
    report["diagnostics"].as_array().unwrap().iter().map(|found| found["code"].as_str().unwrap()).collect()
}

#[test]
fn a_formula_with_missing_clauses_is_left_for_its_author() {
    let no_tautology = "p cnf 3 3\n1 2\n3 0\n1 2 3 3 0\n";
    let cases = [
        (LOST_ZERO, "line 3 probably lacks its 0"),
        (no_tautology, "line 2 probably"),
        ("p cnf 2 3\n1 0\n1 0\n", "cut off"),
    ];
    for (formula, advice) in cases {
        let sandbox = sandbox();
        sandbox.write("a.cnf", formula).run("lint a.cnf").exits(0).says(advice);
        sandbox
            .run("lint a.cnf --fix")
            .exits(1)
            .says(advice)
            .says("nothing was changed")
            .says("--unsafe-fixes");
        sandbox.write("resolint.toml", "[severity]\nheader-mismatch = 'off'");
        assert_eq!(sandbox.run("lint a.cnf --fix --format json").exits(1).json()["fixed"], json!([]));
        assert_eq!(sandbox.read("a.cnf"), formula);
        sandbox
            .write("resolint.toml", "")
            .run("lint a.cnf --fix --unsafe-fixes")
            .exits(0)
            .says("lowered the header");
        sandbox.run("check a.cnf --strict").exits(0);
    }
}

#[test]
fn missing_clauses_keep_the_proof_as_it_is_too() {
    let sandbox = pair(&SQUARE.replace("2 4", "2 5"), WASTEFUL);
    sandbox.run("lint a.cnf a.lrat --fix").exits(1);
    assert_eq!(sandbox.read("a.lrat"), WASTEFUL);
}

#[test]
fn an_unsatisfiable_formula_is_called_so_and_keeps_its_clauses() {
    let sandbox = sandbox();
    let report = sandbox.write("a.cnf", CLASH).run("lint a.cnf --format json").exits(0).json();
    assert_eq!(codes(&report), ["unsatisfiable", "duplicate-clause"]);
    let [clash, duplicate] = [0, 1].map(|position| &report["diagnostics"][position]);
    let named: Vec<_> =
        clash["related"].as_array().unwrap().iter().map(|clause| &clause["message"]).collect();
    assert_eq!(named, ["clause 1: USB", "clause 3: -USB | PCI", "clause 5: -PCI"]);
    assert_eq!((&clash["severity"], duplicate["fixes"].as_array().unwrap().len()), (&json!("info"), 1));

    sandbox.run("lint a.cnf --fix").exits(0).says("no clause is removed");
    assert_eq!(sandbox.read("a.cnf"), CLASH);
    let others_off =
        ["tautology", "duplicate-clause", "subsumed-clause", "redundant-clause", "redundant-group"];
    for others in [String::new(), others_off.map(|code| format!("{code} = 'off'\n")).concat()] {
        sandbox.write("resolint.toml", format!("[severity]\nunsatisfiable = 'error'\n{others}"));
        sandbox.run("lint a.cnf").exits(1).says("error[unsatisfiable]");
    }
    sandbox.write("resolint.toml", "[severity]\nunsatisfiable = 'off'").run("lint a.cnf --fix").exits(0);
    assert_eq!(sandbox.read("a.cnf"), CLASH);
}

#[test]
fn with_its_proof_an_unsatisfiable_formula_loses_the_clauses_that_are_not_cited() {
    let sandbox = pair(CLASH, "7 0 1 3 5 0\n");
    let report = sandbox.run("lint a.cnf a.lrat --fix --format json").exits(0).json();
    assert!(!codes(&report).contains(&"unsatisfiable") && sandbox.read("a.cnf").contains("p cnf 5 3"));
    sandbox.run("check a.cnf a.lrat").exits(0);
}

#[test]
fn a_fix_says_what_it_changed() {
    let sandbox = pair(
        &SQUARE.replace("2 4", "2 5").replace("-1 -2 0", "-1 -2 -2 0\n1 -1 0"),
        "6 2 0 1 3 0\n7 1 0 1 2 0\n8 0 7 3 4 0\n",
    );
    let run = sandbox.run("lint a.cnf a.lrat --fix").exits(0);
    let expected = "fixed a.cnf\n  removed 1 clause [tautology]\n  removed the repeats from 1 clause [repeated-literal]\n\
                    fixed a.lrat\n  pass `trim` took 3 lemmas of size 6 to 2 lemmas of size 4 [unused-lemma]\n";
    assert!(run.stdout.starts_with(expected), "{}", run.stdout);
    let report = sandbox.write("b.cnf", "1 2 0\n").run("lint b.cnf --fix --format json").exits(0).json();
    assert_eq!(
        report["changes"],
        json!([{"file": "b.cnf", "code": "missing-header", "message": "added the header"}])
    );
}

#[test]
fn a_formula_keeps_what_is_turned_off() {
    let cases = [
        ("tautology", UNTIDY, "p cnf 3 2\n1 2 0\n3 -3 0\n"),
        ("missing-header", "1 2 0\n1 2 0\n", "1 2 0\n"),
        ("header-mismatch", "p cnf 1 2\n1 2 0\n1 2 0\n", "p cnf 1 1\n1 2 0\n"),
    ];
    for (code, before, after) in cases {
        let sandbox = sandbox();
        sandbox.write("resolint.toml", format!("[severity]\n{code} = 'off'")).write("a.cnf", before);
        sandbox.run("lint a.cnf --fix").exits(0);
        assert_eq!(sandbox.read("a.cnf"), after);
    }
}

#[test]
fn a_code_stays_off_however_many_findings_it_has() {
    let (sandbox, formula) = (sandbox(), format!("p cnf 1 100100\n{}", "1 0\n".repeat(100_100)));
    sandbox.write("resolint.toml", "[severity]\nduplicate-clause = 'off'").write("a.cnf", &formula);
    sandbox.run("lint a.cnf --fix").exits(0);
    assert!(sandbox.read("a.cnf") == formula);
}

#[test]
fn a_proof_keeps_its_unused_lemmas_while_other_findings_are_fixed() {
    let sandbox = pair(PIGEONS, PIGEONS_PROOF);
    let lemmas = |code: &str| {
        let report =
            sandbox.run("lint a.cnf a.lrat --effort fast --max-findings 0 --format json").exits(0).json();
        codes(&report).iter().filter(|&&found| found == code).count()
    };
    let before = ["unused-lemma", "redundant-resolution"].map(lemmas);
    sandbox
        .write("resolint.toml", "[severity]\nunused-lemma = 'off'")
        .run("lint a.cnf a.lrat --fix --effort fast")
        .exits(0);
    sandbox.write("resolint.toml", "");
    let after = ["unused-lemma", "redundant-resolution"].map(lemmas);
    assert!(before[0] > 0 && after[0] >= before[0] && after[1] < before[1], "{before:?} {after:?}");
}
