//! The example plugins, and `resolint plugins test`.

use resolint_test_support::*;

use crate::{SQUARE, pair, sandbox};

#[track_caller]
fn assert_conforms_and_gains(sandbox: &Sandbox, library: &str) {
    let report = sandbox.run(&format!("plugins test {library} --format json")).exits(0).json();
    let pass = &report["passes"][0];
    assert_eq!(report["conforms"], true);
    assert!(pass["met"].as_object().unwrap().values().all(|count| count.as_u64() > Some(5)), "{pass}");
    assert!(pass["after"].as_u64() < pass["before"].as_u64() && pass["seconds"].as_f64() > Some(0.0));
}

#[test]
fn the_c_example_works_with_the_frozen_header() {
    let sandbox = sandbox();
    build_c_plugin("plugins/example-c/units.c", &sandbox.path("example.so"), &[]);
    assert_conforms_and_gains(&sandbox, "example.so");
    sandbox.write("a.cnf", "p cnf 2000000000 3\n1 2 0\n-2000000000 0\n1 -2000000000 0\n");
    let run = sandbox.run("lint a.cnf --plugin example.so");
    run.says("satisfied-by-unit").says("the unit clause -2000000000 already satisfies this clause");
}

#[test]
fn the_rust_example_works() {
    let sandbox = pair(SQUARE, "5 1 0 1 2 0\n6 1 0 5 0\n7 0 6 3 4 0\n");
    let library = plugin_library("example_rust");
    let name = library.file_name().unwrap().to_str().unwrap();
    std::fs::copy(&library, sandbox.path(name)).unwrap();
    assert_conforms_and_gains(&sandbox, name);
    sandbox.run(&format!("lint a.cnf a.lrat --plugin {name}")).says("copied-clause");
    let run =
        sandbox.run(&format!("compress a.cnf a.lrat --plugin {name} --passes skip-copies --format json"));
    let report = run.exits(0).json();
    assert_eq!((&report["trimmed"]["lemmas"], &report["after"]["lemmas"]), (&3.into(), &2.into()));
}

#[test]
fn a_pass_that_does_not_conform_is_told_why_and_on_what() {
    let sandbox = sandbox();
    build_faulty_plugin(&sandbox.path("faulty.so"), &[]);
    for (fault, requirement) in [
        ("crash", "runs"),
        ("null-array", "runs"),
        ("wrong-proof", "results"),
        ("fickle", "repeats"),
        ("botch-stop", "stops"),
        ("idle-fix", "fixes"),
    ] {
        let run = sandbox.run(&format!("plugins test faulty.so --passes faulty:fault={fault} --keep kept"));
        run.exits(1).says(&format!("FAILED   {requirement}")).says("plugin `clumsy` does not conform");
        sandbox.run("check kept/faulty.cnf kept/faulty.lrat").exits(0);
    }
    build_faulty_plugin(&sandbox.path("faulty.so"), &["KIND=RESOLINT_PASS_FORMULA_TO_SUBSET"]);
    for (fault, message) in
        [("remove-all", "which the rest do not imply"), ("need-all", "but the rest imply it")]
    {
        sandbox.run(&format!("plugins test faulty.so --passes faulty:fault={fault}")).exits(1).says(message);
    }
}
