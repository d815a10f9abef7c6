use resolint_test_support::{Sandbox, build_c_plugin, cnf_text, messy_formula};
use serde_json::json;

use crate::{SQUARE, sandbox};

/// Clause 3 follows from clauses 1 and 2, and clause 5 repeats clause 1.
const FEATURES: &str = "\
c 1 USB_STORAGE
c 2 USB
c 3 BUS
p cnf 4 5
-1 2 0
-2 3 0
c storage needs a bus
-1 3 0
3 4 0
2 -1 0
";

fn with_formula(text: &str) -> Sandbox {
    let sandbox = sandbox();
    sandbox.write("a.cnf", text);
    sandbox
}

#[test]
fn the_result_keeps_comments_and_order_and_gets_a_right_header() {
    let expected = FEATURES.replace("4 5", "4 3").replace("-1 3 0\n", "").replace("2 -1 0\n", "");
    for newline in ["\n", "\r\n"] {
        let sandbox = with_formula(&FEATURES.replace('\n', newline));
        sandbox
            .run("mes a.cnf")
            .exits(0)
            .says("kept 3 of 5 clauses")
            .says("is minimal")
            .says("wrote a.min.cnf");
        assert_eq!(sandbox.read("a.min.cnf"), expected.replace('\n', newline));
    }
    let piped = sandbox().run_with_input("mes -", FEATURES.as_bytes()).exits(0);
    assert_eq!(piped.stdout, expected);
}

#[test]
fn the_input_is_replaced_only_on_request() {
    let sandbox = with_formula(FEATURES);
    sandbox.run("mes a.cnf -o a.cnf").exits(2).says("would be overwritten");
    assert_eq!(sandbox.read("a.cnf"), FEATURES);
    sandbox.write("a.drat", "").run("mes a.cnf --in-place").exits(2).says("a.drat relies on the formula");
    assert_eq!(sandbox.read("a.cnf"), FEATURES);
    std::fs::remove_file(sandbox.path("a.drat")).unwrap();
    sandbox.run("mes a.cnf --in-place").exits(0).says("replaced a.cnf");
    sandbox.run("mes a.cnf").exits(0).says("kept 3 of 3");
}

#[test]
fn an_unsatisfiable_formula_gives_a_mus() {
    let sandbox = with_formula(&(SQUARE.replace("2 4", "3 5") + "3 0\n"));
    sandbox.run("mes a.cnf --certify").exits(0).says("MUS").says("certified");
    assert_eq!(sandbox.read("a.min.cnf"), SQUARE.replace("2 4", "3 4"));
    assert_eq!(sandbox.run("mes a.cnf --format json").exits(0).json()["satisfiable"], false);
}

#[test]
fn groups_go_as_a_whole_and_group_zero_stays() {
    let sandbox = sandbox();
    sandbox.write("a.gcnf", "p gcnf 3 6 3\n{0} 1 0\n{0} 1 2 0\n{1} -1 2 0\n{2} 2 3 0\n{1} 1 3 0\n{2} 1 0\n");
    let report = sandbox.run("mes a.gcnf --certify --format json").exits(0).json();
    assert_eq!(
        [&report["unit"], &report["kept"], &report["removed"]],
        [&json!("group"), &json!(1), &json!(1)]
    );
    assert_eq!(sandbox.read("a.min.gcnf"), "p gcnf 3 4 3\n{0} 1 0\n{0} 1 2 0\n{1} -1 2 0\n{1} 1 3 0\n");
    sandbox.run("mes a.gcnf --why 4").exits(0).says("group 2 is redundant");
    sandbox.run("mes a.gcnf --why 3").exits(0).says("group 1 is needed");
    sandbox.run("mes a.gcnf --why 1").exits(2).says("group 0");
    sandbox.run("lint a.gcnf").says("redundant-group");
}

#[test]
fn a_name_that_suggests_another_format_gets_a_warning() {
    let (sandbox, groups) = (with_formula(FEATURES), "p gcnf 1 1 1\n{1} 1 0\n");
    sandbox.write("a.gcnf", groups);
    let warning = "warning: b.cnf will be a group CNF formula, though its name suggests a CNF formula";
    sandbox.run("mes a.gcnf -o b.cnf").exits(0).says(warning);
    assert_eq!(sandbox.read("b.cnf"), groups);
    sandbox.run("mes a.cnf -o b.gcnf.gz").exits(0).says("b.gcnf.gz will be a CNF formula");
    for arguments in ["a.gcnf -o b.gcnf", "a.gcnf -o b.txt", "a.cnf -o b.dimacs"] {
        assert_eq!(sandbox.run(&format!("mes {arguments}")).exits(0).stderr, "");
    }
}

#[test]
fn untidy_formulas_are_certified_with_each_algorithm() {
    let algorithms = [
        "portfolio",
        "deletion",
        "improved-rotation",
        "insertion",
        "dichotomic",
        "chunks",
        "backbone",
        "rotation",
        "group-mus",
    ];
    for (seed, algorithm) in (0..).zip(algorithms) {
        let sandbox = with_formula(&cnf_text(&messy_formula(seed, 14, 35 + 5 * seed as usize)));
        let report = sandbox
            .run(&format!("mes a.cnf --certify --format json --algorithm {algorithm}"))
            .exits(0)
            .json();
        assert!(
            report["certified"] == true && report["minimal"] == true && report["removed"].as_u64() > Some(0),
            "{report}"
        );
        let again = sandbox.run("mes a.min.cnf --format json").exits(0).json();
        assert_eq!((&again["kept"], &again["removed"]), (&report["kept"], &json!(0)));
    }
    with_formula(FEATURES).run("mes a.cnf --algorithm magic").exits(2).says("one of portfolio, deletion");
}

#[test]
fn passes_are_spelt_as_for_compress() {
    let sandbox = with_formula(FEATURES);
    sandbox.run("mes a.cnf --passes mes:algorithm=chunks,chunk-size=2").exits(0).says("kept 3 of 5");
    sandbox.run("mes a.cnf --passes mes-filters,mes").exits(2).says("runs one pass");
}

#[test]
fn a_run_out_of_time_says_what_is_undecided() {
    let sandbox = with_formula(FEATURES);
    sandbox.run("mes a.cnf --time-limit 0 --certify").exits(0).says("may not be minimal").says("certified");
    let report = sandbox.run("mes a.cnf --time-limit 0 --format json").exits(0).json();
    assert!(
        report["minimal"] == false && report["undecided"] == report["kept"].as_u64().unwrap(),
        "{report}"
    );
    assert_eq!((&report["stopped"], report.get("satisfiable")), (&json!(true), Some(&json!(null))));
    let report = sandbox.run("mes a.cnf --format json").exits(0).json();
    assert_eq!((&report["stopped"], &report["satisfiable"]), (&json!(false), &json!(true)));
}

#[test]
fn reasons_use_the_names_of_variables() {
    let sandbox = with_formula(FEATURES);
    sandbox
        .run("mes a.cnf --why 3")
        .exits(0)
        .says("clause 3 (-USB_STORAGE | BUS) is redundant: it follows from 2 kept clauses")
        .says("clause 2, line 6: -USB | BUS");
    let why = &sandbox.run("mes a.cnf --why 2 --format json").exits(0).json()["why"];
    assert!(why["redundant"] == false && why["true_names"] == json!(["USB", "4"]), "{why}");
    sandbox.run("mes a.cnf --why 6").exits(2).says("no clause 6");
    assert!(!sandbox.path("a.min.cnf").exists());
}

#[test]
fn lint_reports_what_mes_removes() {
    let report = with_formula(FEATURES).run("lint a.cnf --format json").json();
    let mut codes: Vec<_> =
        report["diagnostics"].as_array().unwrap().iter().map(|found| found["code"].as_str()).collect();
    codes.sort_unstable();
    assert_eq!(codes, [Some("duplicate-clause"), Some("redundant-clause")]);
}

#[test]
fn a_broken_formula_gives_no_result() {
    let sandbox = with_formula("p cnf 2 2\n1 x 0\n1 0\n");
    sandbox.run("mes a.cnf").exits(1);
    assert!(!sandbox.path("a.min.cnf").exists());
}

#[test]
fn false_claims_of_a_plugin_are_caught() {
    let sandbox = with_formula("p cnf 2 3\n1 0\n2 0\n-1 2 0\n");
    build_c_plugin("tests/fixtures/false_subsets.c", &sandbox.path("guesses.so"), &[]);
    let run = |pass: &str| sandbox.run(&format!("mes a.cnf --plugin ./guesses.so --passes {pass}"));
    run("first-redundant").exits(2).says("removed clause 1, which the kept clauses do not imply");
    run("no-model").exits(2).says("have a model");
    run("all-needed --certify").exits(2).says("kept clause 2 as needed");
    assert!(!sandbox.path("a.min.cnf").exists());
    sandbox.write("a.cnf", "p cnf 2 3\n2 0\n1 0\n-1 2 0\n");
    run("first-redundant").exits(0).says("kept 2 of 3");
}
