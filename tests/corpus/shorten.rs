use resolint_test_support::{Refutation, catalogue_formula, corpus, read_table, referee};

use crate::sandbox;

/// Without completions the exact search has to find the proof itself, so a rule that prunes too much shows.
#[test]
fn the_exact_search_meets_the_catalogue() {
    let sandbox = sandbox();
    for row in read_table(&corpus("shortest/catalogue.tsv")).iter().step_by(80) {
        sandbox.write("a.cnf", catalogue_formula(&row[2]));
        let report =
            sandbox.run("shorten a.cnf --passes shortest:completions=false --format json").exits(0).json();
        let shortest: u64 = row[1].parse().unwrap();
        assert_eq!(
            (&report["length"], &report["lower_bound"]),
            (&shortest.into(), &shortest.into()),
            "{}",
            row[0]
        );
    }
}

#[test]
fn the_least_effort_matches_the_small_published_lengths() {
    let sandbox = sandbox();
    for row in read_table(&corpus("shortest/published.tsv")) {
        let published: u64 = row[1].parse().unwrap();
        if published > 100 {
            continue;
        }
        sandbox.write("a.cnf", std::fs::read(corpus(&format!("shortest/{}", row[0]))).unwrap());
        let report = sandbox.run("shorten a.cnf --effort fast --format json").exits(0).json();
        assert!(report["length"].as_u64().unwrap() <= published, "{}: {report}", row[0]);
        if row[2] == "yes" {
            assert_eq!(report["lower_bound"], published, "{}", row[0]);
        }
    }
}

#[test]
fn a_solver_proof_of_a_real_formula_is_halved() {
    let sandbox = sandbox();
    let given = Refutation::all().into_iter().find(|it| it.name.starts_with("9symml")).unwrap();
    sandbox.write("a.cnf", std::fs::read(&given.formula).unwrap());
    sandbox.write("a.lrat.xz", std::fs::read(&given.packed_proof).unwrap());
    let report = sandbox.run("shorten a.cnf a.lrat.xz -o b.lrat --effort fast --format json").exits(0).json();
    assert!(2 * report["length"].as_u64().unwrap() < given.core + given.resolutions, "{report}");
    assert_eq!(referee(&given.formula, &sandbox.path("b.lrat"))["length"], report["length"]);
}
