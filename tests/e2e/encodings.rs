//! What an encoding's author asks: names, backbones, cores, differences, and reports for CI.

use std::{collections::BTreeSet, fs};

use resolint_test_support::{Sandbox, checkout, cnf_text, messy_formula, models};
use serde_json::{Value, json};

use crate::*;

/// Motor is dead and Brakes is forced. The clause on line 11 is implied.
const BIKE: &str = "c 1 Bike\nc 2 Motor\nc 3 Brakes\nc 4 Bell\nc 5 Horn\np cnf 5 6\n1 0\n-1 3 0\n-2 -3 0\n-4 5 0\n-2 5 -1 0\n-5 3 4 2 0\n";

fn bike() -> Sandbox {
    let sandbox = sandbox();
    sandbox.write("a.cnf", BIKE);
    sandbox
}

fn numbers(list: &Value, field: &str) -> Vec<i64> {
    list.as_array().unwrap().iter().map(|item| item.get(field).unwrap_or(item).as_i64().unwrap()).collect()
}

#[test]
fn findings_and_reasons_have_names_and_lines() {
    let sandbox = bike();
    let run = sandbox
        .run("lint a.cnf")
        .exits(0)
        .says("-Motor | Horn | -Bike: the other clauses imply this one (line 11)");
    let run = run
        .says("Motor is false in every model, though no unit clause says so (line 9)")
        .says("Brakes is true");
    assert!(!run.stdout.contains("Bike is"));
    sandbox
        .run("mes a.cnf --why line:11")
        .exits(0)
        .says("follows from 2 kept clauses")
        .says("clause 3, line 9: -Motor | -Brakes");
    sandbox.run("mes a.cnf --why line:2").exits(2).says("no clause begins on line 2");
    let removed = sandbox.run("mes a.cnf --in-place --format json").exits(0).json()["removed_clauses"].take();
    assert_eq!(
        removed[0],
        json!({"clause": 5, "line": 11, "literals": [-2, 5, -1], "text": "-Motor | Horn | -Bike"})
    );
}

#[test]
fn the_backbone_is_listed_and_explained() {
    let sandbox = bike();
    sandbox
        .run("backbone a.cnf")
        .exits(0)
        .says("always true: 2 variables\n  Bike\n  Brakes\nalways false: 1 variable\n  Motor");
    sandbox
        .run("backbone a.cnf --why Motor")
        .exits(0)
        .says("Motor is always false: that follows from 3 clauses");
    assert_eq!(
        sandbox.run("backbone a.cnf --why 3 --format json").json()["why"]["implied_by"],
        json!([1, 2])
    );
    sandbox.run("backbone a.cnf --why Bell").exits(0).says("Bell is not forced");
    sandbox.run("backbone a.cnf --why Wings").exits(2).says("no variable has the name or number `Wings`");
    sandbox.run("backbone a.cnf --time-limit 0.000001").exits(2).says("before there was a result");
}

#[test]
fn an_unsatisfiable_formula_is_explained_by_a_minimal_set() {
    let sandbox = sandbox();
    sandbox.write("a.cnf", BIKE.replace("5 6", "5 7") + "2 0\n");
    for (command, exit) in [("mes", 0), ("backbone", 1)] {
        sandbox.run(&format!("{command} a.cnf")).exits(exit).says("clause 7, line 13: Motor");
        assert_eq!(
            numbers(&sandbox.run(&format!("{command} a.cnf --format json")).json()["core"], "clause"),
            [1, 2, 3, 7]
        );
    }
    sandbox
        .run("lint a.cnf")
        .says("4 clauses clash (1, 2, 3, 7) (line")
        .says("clause 3: -Motor | -Brakes (line 9)");
}

#[test]
fn backbones_and_differences_are_those_of_brute_force() {
    let sandbox = sandbox();
    for seed in 0..25 {
        let formulas = [seed, seed / 2].map(|seed| messy_formula(seed, 7, 8 + seed as usize % 14));
        sandbox.write("old.cnf", cnf_text(&formulas[0])).write("new.cnf", cnf_text(&formulas[1]));
        let models = formulas.each_ref().map(|formula| Vec::from_iter(models(formula, 7)));
        let holds = |model: u32, literal: i64| (model >> (literal.abs() - 1) & 1 == 1) == (literal > 0);
        let forced =
            models.each_ref().map(|models| {
                let literals = (1..=7).flat_map(|variable| [variable, -variable]);
                BTreeSet::from_iter(literals.filter(|&literal| {
                    !models.is_empty() && models.iter().all(|&model| holds(model, literal))
                }))
            });
        let backbone = sandbox.run("backbone old.cnf --format json").json();
        assert_eq!(BTreeSet::from_iter(numbers(&backbone["literals"], "")), forced[0], "{seed}");

        let report =
            sandbox.run("diff old.cnf new.cnf --format json").exits((models[0] != models[1]).into()).json();
        for (own, clauses, variables) in [(0, "lost", "ceased_forced"), (1, "added", "became_forced")] {
            let is_unimplied = |clause: &[resolint_plugin_api::Lit]| {
                models[1 - own]
                    .iter()
                    .any(|&model| !clause.iter().any(|literal| holds(model, literal.to_dimacs().into())))
            };
            let expected = (1..).zip(formulas[own].clauses.iter()).filter(|(_, clause)| is_unimplied(clause));
            assert_eq!(
                numbers(&report[clauses], "clause"),
                Vec::from_iter(expected.map(|(number, _)| number)),
                "{seed}"
            );
            for found in report[clauses].as_array().unwrap() {
                let example = found["example"].as_array().unwrap().iter();
                let model =
                    example.map(|name| 1 << (name.as_str().unwrap().parse::<u32>().unwrap() - 1)).sum();
                assert!(
                    models[1 - own].contains(&model)
                        && !numbers(&found["literals"], "").iter().any(|&literal| holds(model, literal))
                );
            }
            if !models[1 - own].is_empty() {
                assert_eq!(
                    BTreeSet::from_iter(numbers(&report[variables], "literal")),
                    &forced[own] - &forced[1 - own],
                    "{seed}"
                );
            }
        }
    }
}

#[test]
fn diff_matches_variables_by_name() {
    let sandbox = bike();
    let renumbered =
        "c 9 Bike\nc 1 Motor\nc 2 Brakes\nc 3 Bell\nc 4 Horn\nc 5 Seat\np cnf 9 4\n9 0\n2 0\n-1 0\n-3 4 0\n";
    sandbox.write("b.cnf", renumbered).run("diff a.cnf b.cnf").exits(0).says("the formulas are equivalent");
    let run = sandbox.write("b.cnf", renumbered.replace("-3 4 0", "5 0")).run("diff a.cnf b.cnf").exits(1);
    let run = run
        .says("clause 4, line 11: Seat\n    it rules out just these true: Bike, Brakes")
        .says("Seat is now always true");
    run.says("clause 4, line 10: -Bell | Horn").says("1 constraint added, 1 lost");
    sandbox
        .write("b.cnf", renumbered.replace("Seat", "Bell"))
        .run("diff a.cnf b.cnf")
        .exits(2)
        .says("several variables the name `Bell`");
    sandbox.write("b.cnf", "p cnf 1 1\n1 x 0\n").run("diff a.cnf b.cnf").exits(2).says("[syntax]");
    sandbox.write("b.cnf", "p cnf 1 1\n1 0\n").run("diff a.cnf b.cnf").exits(1).says("matched by number");
}

#[test]
fn a_comment_keeps_the_next_clause_from_a_finding_and_its_fixes() {
    let sandbox = sandbox();
    let allowed = BIKE.replace(
        "-2 5 -1 0",
        "c resolint: allow redundant-clause, repeated-literal -- it helps\r\n-2 5 -1 5 0",
    );
    let run = sandbox.write("a.cnf", &allowed).run("lint a.cnf").exits(0);
    assert!(!run.stdout.contains("(line 12)") && run.stdout.contains("(line 13)"), "{run:?}");
    sandbox.run("mes a.cnf --certify").exits(0).says("minimal but for 1 clause that comments allow");
    sandbox.run("lint a.cnf --fix").exits(0);
    let expected = allowed.replace("-5 3 4 2 0\n", "").replace("5 6", "5 5");
    assert_eq!([sandbox.read("a.cnf"), sandbox.read("a.min.cnf")], [expected.clone(), expected]);

    let run = sandbox
        .write("a.cnf", allowed.replace("redundant-clause", "redundent") + "c resolint: allow tautology\n")
        .run("lint a.cnf");
    run.says("`redundent` is no code").says("no clause follows").says("imply this one (line 12)");
}

/// The schema is that of the OASIS SARIF Technical Committee.
#[test]
fn the_sarif_log_is_valid_by_its_schema() {
    let (mut schemas, mut compiler) = (boon::Schemas::new(), boon::Compiler::new());
    let schema =
        serde_json::from_slice(&fs::read(checkout().join("tests/fixtures/sarif-schema-2.1.0.json")).unwrap());
    compiler.add_resource("urn:sarif", schema.unwrap()).unwrap();
    compiler.enable_format_assertions();
    let schema = compiler.compile("urn:sarif", &mut schemas).unwrap();
    let sandbox = pair(SQUARE, "5 1 0 1 0\n6 0 5 3 4 0\n");
    sandbox
        .write("m%ö.cnf", BIKE.replace("Motor", "[Motor](1)"))
        .write("b.lrat", b"a\x0a\x02\0\x02\0a\x0c\0\x0a\x06\x08\0");
    let runs = [
        ("lint m%ö.cnf", 0),
        ("check a.cnf a.lrat", 1),
        ("check a.cnf b.lrat", 1),
        ("check .", 1),
        ("check a.cnf gone", 2),
    ];
    let [lint, text, binary, folder, failed] = runs.map(|(command, exit)| {
        let mut log = sandbox.run(&format!("{command} --format sarif")).exits(exit).json();
        schemas.validate(&log, schema).unwrap_or_else(|error| panic!("{command}: {error:#}"));
        log["runs"][0].take()
    });
    let place = |run: &Value| run["results"][0]["locations"][0]["physicalLocation"].clone();
    assert_eq!(place(&lint)["artifactLocation"]["uri"], "m%25%C3%B6.cnf");
    assert!(lint["results"][1]["message"]["text"].as_str().unwrap().starts_with("\\[Motor\\](1) is false"));
    assert_eq!(
        (&text["results"][0]["level"], &text["tool"]["driver"]["rules"][0]["id"]),
        (&json!("error"), &json!("no-conflict"))
    );
    assert_eq!((&place(&folder), place(&binary)["region"]["byteOffset"].is_number()), (&place(&text), true));
    assert_eq!(failed["invocations"][0]["executionSuccessful"], false);
    sandbox.run("mes a.cnf --format sarif").exits(2).says("are for `check` and `lint`");
}

#[test]
fn github_gets_one_line_for_each_diagnostic() {
    let sandbox = pair(SQUARE, "5 1 0 1 0\n6 0 5 3 4 0\n");
    let run =
        sandbox.write("x,y.cnf", BIKE.replace("Motor", "100%")).run("lint x,y.cnf --format github").exits(0);
    run.says("::notice file=x%2Cy.cnf,line=9,col=1,endColumn=2,title=forced-variable::100%25 is false in every model");
    let run = sandbox.run("check a.cnf a.lrat --format github").exits(1);
    assert!(
        run.stdout.starts_with("::error file=a.lrat,line=1,") && run.stdout.lines().count() == 2,
        "{run:?}"
    );
}
