//! What `check` says of a proof that fails, and what it cuts out of it.

use resolint_test_support::{Sandbox, cnf_text, pigeonhole, refute};
use serde_json::{Value, json};

use crate::sandbox;

const SQUARE: &str = "p cnf 3 4\n1 2 0\n1 -2 0\n-1 3 0\n-1 -3 0\n";

fn first_error(sandbox: &Sandbox, arguments: &str) -> Value {
    let report = sandbox.run(&format!("check {arguments} --format json")).exits(1).json();
    report["diagnostics"].as_array().unwrap().iter().find(|own| own["severity"] == "error").unwrap().clone()
}

fn related_lines(error: &Value) -> Vec<u64> {
    error["related"].as_array().unwrap().iter().map(|place| place["line"].as_u64().unwrap()).collect()
}

#[test]
fn all_steps_names_the_earliest_wrong_lemma_on_any_number_of_threads() {
    let (sandbox, formula) = (sandbox(), pigeonhole(8));
    let proof = refute(formula.view(), 0).unwrap();
    let line = |lemma: &[_]| {
        lemma
            .iter()
            .map(|literal: &resolint_plugin_api::Lit| format!("{} ", literal.to_dimacs()))
            .collect::<String>()
            + "0\n"
    };
    let mut lines: Vec<_> = proof.lemmas.iter().map(line).collect();
    assert!(lines.len() > 20_000, "{}", lines.len());
    for place in [300, 900, 15_000] {
        lines.insert(place, format!("{} 0\n", place / 300 % 7 + 1));
    }
    sandbox.write("a.cnf", cnf_text(&formula)).write("a.drat", lines.concat());
    let errors = ["--jobs 1", "--jobs 2", "--memory-limit 200"]
        .map(|flag| first_error(&sandbox, &format!("a.cnf a.drat --all-steps {flag}")));
    assert!(errors.iter().all(|error| error["line"] == 301 && *error == errors[0]), "{errors:?}");
}

#[test]
fn a_failure_shows_where_propagation_is_stuck() {
    let sandbox = sandbox();
    sandbox.write("a.cnf", "p cnf 9 6\n9 0\n1 2 0\n-2 -9 3 0\n-1 4 0\n-1 -4 0\n-3 5 6 0\n");
    sandbox.write("a.drat", "1 0\n0\n").write("a.lrat", "7 1 0 1 2 3 6 0\n8 0 7 4 5 0\n");
    assert_eq!(
        first_error(&sandbox, "a.cnf a.drat")["propagation"],
        json!({"assumed": [-1], "implied": [2, 3], "units": [9], "unit_count": 1})
    );
    assert_eq!(first_error(&sandbox, "a.cnf a.lrat")["propagation"]["implied"], json!([9, 2, 3]));
    let run = sandbox
        .run("check a.cnf a.drat")
        .exits(1)
        .says("propagation ends with this clause, which gives 3 (line 4)");
    run.says("stuck after the literals 2 3, from the assumption -1 and the unit 9").says("--all-steps");
}

#[test]
fn each_deletion_that_is_to_blame_is_named() {
    let sandbox = sandbox();
    sandbox.write("a.cnf", SQUARE);
    // Enough rows for several segments.
    let filler = "2 4 5 0\nd 2 4 5 0\n".repeat(40_000);
    for (ending, code) in [("1 0\n0\n", "lemma-not-implied"), ("1 0\n", "no-empty-clause")] {
        for filler in ["", &filler] {
            let error = first_error(
                sandbox.write("a.drat", format!("d -1 3 0\nd -1 -3 0\n{filler}{ending}")),
                "a.cnf a.drat",
            );
            assert_eq!((&error["code"], related_lines(&error)), (&code.into(), vec![1, 2]));
        }
    }
    let error =
        first_error(sandbox.write("a.lrat", "4 d 3 0\n4 d 4 0\n5 1 0 1 2 0\n6 0 5 3 4 0\n"), "a.cnf a.lrat");
    assert_eq!(related_lines(&error), [1, 2]);
}

#[test]
fn a_reproduction_is_small_and_fails_in_the_same_way() {
    let sandbox = sandbox();
    let unrelated: String = (10..200).map(|variable| format!("{variable} {} 0\n", variable + 1)).collect();
    sandbox.write(
        "a.cnf",
        format!("p cnf 200 197\n1 2 0\n1 -2 -9 0\n-1 3 0\n-1 -3 0\n9 8 0\n9 -8 0\n-4 -3 0\n{unrelated}"),
    );
    let proofs = [
        ("drat", "-9 0\n0\n"),
        ("drat", "d 1 2 0\n9 0\n1 0\n0\n"),
        ("drat", "9 0\nd -1 3 0\nd -1 -3 0\n1 0\n"),
        ("drat", "8 9 0\n"),
        ("drat", "9 0\n1 x 0\n0\n"),
        ("dsr", "-9 -9 4 0\n0\n"),
        ("lrat", "198 9 0 5 6 0\n199 1 0 2 198 1 0\n"),
        ("lrat", "198 9 0 5 6 0\n199 1 0 198 1 0\n"),
        ("lrat", "198 9 0 5 6 0\n198 d 198 0\n199 1 0 198 1 2 0\n"),
        ("lrat", "198 9 0 5 600 0\n"),
        ("lrat", "198 3 0 -4 1 -7 0\n"),
        ("lsr", "198 1 1 4 0 -3 1 0\n"),
    ];
    for (extension, proof) in proofs {
        let error = first_error(
            sandbox.write(&format!("a.{extension}"), proof),
            &format!("a.cnf a.{extension} --reproduce out"),
        );
        let again = first_error(&sandbox, &format!("out/failure.cnf out/failure.{extension}"));
        assert_eq!(again["code"], error["code"], "{proof}");
        let deletions = |error: &Value| error["related"].to_string().matches("delet").count();
        assert_eq!(deletions(&again), deletions(&error), "{proof}");
        assert!(sandbox.read("out/failure.cnf").lines().count() < 20, "{proof}");
        std::fs::remove_dir_all(sandbox.path("out")).unwrap();
    }
}

#[test]
fn a_reproduction_is_written_only_for_a_failure_and_never_over_an_input() {
    let sandbox = sandbox();
    sandbox.write("failure.cnf", SQUARE).write("a.drat", "1 0\n0\n").write("b.drat", "0\n");
    sandbox.run("check failure.cnf a.drat --reproduce out").exits(0);
    assert!(!sandbox.path("out").exists());
    sandbox.run("check failure.cnf b.drat --reproduce .").exits(2).says("would be overwritten");
    assert_eq!(sandbox.read("failure.cnf"), SQUARE);
}

#[test]
fn stats_count_the_file_and_what_is_used() {
    let sandbox = sandbox();
    sandbox.write("a.cnf", SQUARE).write("a.drat", "2 3 1 0\n4 0\nd 2 3 1 0\n1 0\n0\n");
    sandbox.write("a.lrat", "5 2 3 1 0 1 0\n6 4 0 0\n6 d 5 0\n7 1 0 1 2 0\n8 0 7 3 4 0\n");
    for (proof, rat_steps) in [("a.drat", 0), ("a.lrat", 1)] {
        let stats =
            &sandbox.run(&format!("check a.cnf {proof} --stats --format json")).exits(0).json()["stats"];
        let counts =
            ["lemmas", "deletions", "rat_steps", "witness_steps", "used_lemmas", "used_inputs", "peak_live"];
        assert_eq!(counts.map(|name| stats[name].as_u64().unwrap()), [4, 1, rat_steps, 0, 2, 4, 7]);
        assert_eq!(
            (&stats["used_share"], &stats["lemma_lengths"]),
            (&0.5.into(), &json!({"mean": 1.25, "median": 1, "max": 3}))
        );
        assert_eq!(stats["chain_lengths"]["median"], 2);
    }
    let run = sandbox.write("b.drat", "4 0\n").run("check a.cnf b.drat --stats").exits(1).says("c lemmas");
    assert!(run.stdout.ends_with("\ns NOT VERIFIED\n") && !run.stdout.contains("used"));
}
