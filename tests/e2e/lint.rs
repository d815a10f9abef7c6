//! Findings and their fixes. A fixture gives the files, the `line:column` of each finding, and
//! the files after `--fix`.

use resolint_test_support::{Sandbox, cnf_text, lrat_text, messy_refutation};

use crate::{SQUARE, SQUARE_PROOF, example, pair, sandbox};

pub fn findings(sandbox: &Sandbox, arguments: &str, code: &str) -> Vec<String> {
    let report = sandbox.run(&format!("lint {arguments} --format json")).json();
    let of_code = report["diagnostics"].as_array().unwrap().iter().filter(|found| found["code"] == code);
    of_code.map(|found| format!("{}:{}", found["line"], found["column"])).collect()
}

struct Fixture {
    formula: &'static str,
    /// The name and text of the proof.
    proof: Option<(&'static str, &'static str)>,
    code: &'static str,
    places: &'static [&'static str],
    fixed_formula: &'static str,
    fixed_proof: &'static str,
}

const FIXTURES: &[Fixture] = &[
    Fixture {
        formula: "c top\r\n1 2 0\r\n",
        proof: None,
        code: "missing-header",
        places: &["2:1"],
        fixed_formula: "c top\r\np cnf 2 1\r\n1 2 0\r\n",
        fixed_proof: "",
    },
    Fixture {
        formula: "p cnf 1 0\n1 2 1 1 0 c why\n",
        proof: None,
        code: "repeated-literal",
        places: &["2:5"],
        fixed_formula: "p cnf 2 1\n1 2 0 c why\n",
        fixed_proof: "",
    },
    Fixture {
        formula: SQUARE,
        proof: Some(("a.lrat", "5 1 0 1 0\n6 0 3 4 5 0\n")),
        code: "hint-not-unit",
        places: &["2:5"],
        fixed_formula: SQUARE,
        fixed_proof: SQUARE_PROOF,
    },
    Fixture {
        formula: SQUARE,
        proof: Some(("a.lrat", "c stays\n5 2 0 1 3 0\n7  1 0 1 2 0\n7 d 1 5 2 0\n9 0 7 3 4 0\n")),
        code: "unused-lemma",
        places: &["2:1"],
        fixed_formula: SQUARE,
        fixed_proof: "c stays\n7  1 0 1 2 0\n7 d 1 2 0\n9 0 7 3 4 0\n",
    },
    Fixture {
        formula: "p cnf 3 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n",
        proof: Some(("a.drat", "3 1 0\nd 1 3 0\n1 0\n0\n")),
        code: "unused-lemma",
        places: &["1:1"],
        fixed_formula: "p cnf 3 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n",
        fixed_proof: "1 0\n0\n",
    },
    Fixture {
        formula: "p cnf 3 5\nc wide\n1 2 3 0\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n",
        proof: Some(("a.lrat", "6 1 0 2 3 0\n7 0 6 4 5 0\n7 d 1 6 4 0\nmy notes\n")),
        code: "subsumed-clause",
        places: &["3:1"],
        fixed_formula: "p cnf 3 4\nc wide\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n",
        fixed_proof: "5 1 0 1 2 0\n6 0 5 3 4 0\n7 d 5 3 0\nmy notes\n",
    },
    Fixture {
        formula: SQUARE,
        proof: Some(("a.trace", TRACE_WITH_IDLE_ANTECEDENT)),
        code: "unused-lemma",
        places: &[],
        fixed_formula: SQUARE,
        fixed_proof: TRACE_WITH_IDLE_ANTECEDENT,
    },
    Fixture {
        formula: "p cnf 2 1\n1 0\n% later\n2 0\n",
        proof: None,
        code: "ignored-text",
        places: &["3:1"],
        fixed_formula: "p cnf 2 1\n1 0\n% later\n2 0\n",
        fixed_proof: "",
    },
];

const TRACE_WITH_IDLE_ANTECEDENT: &str =
    "1 1 2 0 0\n2 1 -2 0 0\n3 -1 2 0 0\n4 -1 -2 0 0\n5 1 0 1 2 0\n6 2 1 0 1 0\n7 0 5 6 3 4 0\n";

#[test]
fn a_proof_that_was_not_named_stays_valid() {
    let sandbox = pair(&SQUARE.replace("2 4", "3 5\n1 2 3 0"), "6 1 0 2 3 0\n7 0 6 4 5 0\n");
    sandbox.run("lint a.cnf --fix").exits(0).says("a.lrat relies on the formula");
    sandbox.run("check a.cnf a.lrat").exits(0);
}

#[test]
fn fixtures_give_their_findings_and_fixes() {
    for fixture in FIXTURES {
        let sandbox = sandbox();
        sandbox.write("a.cnf", fixture.formula);
        let arguments = fixture.proof.map_or("a.cnf".to_owned(), |(name, text)| {
            sandbox.write(name, text);
            format!("a.cnf {name}")
        });
        assert_eq!(findings(&sandbox, &arguments, fixture.code), fixture.places, "{}", fixture.code);
        sandbox.run(&format!("lint {arguments} --fix")).exits(0);
        assert_eq!(sandbox.read("a.cnf"), fixture.fixed_formula);
        assert_eq!(
            fixture.proof.map(|(name, _)| sandbox.read(name)).unwrap_or_default(),
            fixture.fixed_proof
        );
    }
}

#[test]
fn every_invalid_step_is_listed() {
    let sandbox = pair(SQUARE, "5 1 0 1 0\n6 2 0 1 0\n7 0 5 3 4 0\n");
    assert_eq!(findings(&sandbox, "a.cnf a.lrat", "no-conflict"), ["1:7", "2:7"]);
    sandbox.run("lint a.cnf a.lrat").exits(1).says("2 errors");
}

#[test]
pub fn findings_are_capped_summed_up_and_configurable() {
    let sandbox = example();
    let arguments = "a.cnf a.lrat --effort fast --max-findings 4";
    let report = sandbox.run(&format!("lint {arguments} --format json")).exits(0).json();
    let codes: Vec<_> = report["diagnostics"]
        .as_array()
        .unwrap()
        .iter()
        .map(|found| found["code"].as_str().unwrap())
        .collect();
    assert!(
        ["redundant-resolution", "more-findings", "smaller-proof"].iter().all(|code| codes.contains(code)),
        "{codes:?}"
    );
    assert_eq!(codes.len(), 4 + 2);
    sandbox.write("resolint.toml", "[severity]\nsmaller-proof = 'error'\nredundant-resolution = 'off'\n");
    let run = sandbox.run(&format!("lint {arguments}")).exits(1).says("error[smaller-proof]");
    assert!(!run.stdout.contains("redundant-resolution"));
}

#[test]
fn fixing_all_keeps_a_proof_valid_and_leaves_nothing_unused() {
    for seed in 0..12 {
        let (formula, proof) = messy_refutation(seed, 12);
        let sandbox = pair(&cnf_text(&formula), &lrat_text(&formula, &proof));
        if seed % 2 == 0 {
            // Now with deletions.
            sandbox.write("a.lrat", sandbox.run("compress a.cnf a.lrat --passes trim -o -").exits(0).stdout);
        }
        sandbox.run("lint a.cnf a.lrat --fix").exits(0);
        sandbox.run("check a.cnf a.lrat --strict").exits(0);
        assert_eq!(findings(&sandbox, "a.cnf a.lrat", "unused-lemma"), [""; 0]);
        assert_eq!(findings(&sandbox, "a.cnf", "repeated-literal"), [""; 0]);
    }
}

#[test]
fn a_wrong_or_cut_off_formula_changes_neither_file() {
    let sandbox = example();
    let (whole, proof) = (sandbox.read("a.cnf"), sandbox.read("a.lrat"));
    let cut: String = whole.split_inclusive('\n').take(100).collect();
    for formula in [SQUARE, &cut] {
        sandbox.write("a.cnf", formula).run("lint a.cnf a.lrat --fix --effort fast").exits(1);
        assert!(sandbox.read("a.cnf") == formula && sandbox.read("a.lrat") == proof);
    }
    sandbox
        .run("lint a.cnf a.lrat --fix --unsafe-fixes --effort fast")
        .exits(1)
        .says("a.lrat would still fail");
    assert_eq!(sandbox.read("a.cnf"), cut);
}

#[test]
fn hints_are_repaired_all_together_or_not_at_all() {
    let steps: String = (5..15).map(|id| format!("{id} 1 0 1 0\n")).collect();
    let sandbox = pair(SQUARE, &steps);
    sandbox.run("lint a.cnf a.lrat --fix --max-findings 1").exits(1).says("would still fail");
    assert_eq!(sandbox.read("a.lrat"), steps);
    sandbox
        .write("a.lrat", steps + "15 0 14 3 4 0\n")
        .run("lint a.cnf a.lrat --fix --max-findings 1")
        .exits(0);
    sandbox.run("check a.cnf a.lrat").exits(0);
}

#[test]
fn a_lemma_that_is_only_vacuously_rat_gets_no_repair() {
    let report =
        pair("p cnf 3 2\n1 2 0\n-1 3 0\n", "3 2 0 1 9 0\n").run("check a.cnf a.lrat --format json").json();
    let error =
        report["diagnostics"].as_array().unwrap().iter().find(|found| found["code"] != "no-empty-clause");
    assert_eq!(error.unwrap()["fixes"], serde_json::json!([]));
}
