//! The example plugins, and `resolint plugins test`.

use resolint_test_support::*;

use crate::{example, sandbox};

#[track_caller]
fn assert_conforms_and_gains(sandbox: &Sandbox, library: &str) {
    let report = sandbox.run(&format!("plugins test {library} --format json")).exits(0).json();
    let pass = &report["passes"][0];
    assert_eq!(report["conforms"], true);
    let mut met =
        pass["met"].as_object().unwrap().iter().filter(|(name, _)| *name != "fixes" || pass["findings"] != 0);
    assert!(met.all(|(_, count)| count.as_u64() > Some(5)), "{pass}");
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
fn the_c_example_that_rewrites_steps_follows_its_option() {
    let sandbox = example();
    build_c_plugin_against(
        "plugin-api/include",
        "plugins/example-c/inline.c",
        &sandbox.path("example.so"),
        &[],
    );
    assert_conforms_and_gains(&sandbox, "example.so");
    let [few, many] = [1, 1000].map(|most| {
        let flags = format!("--plugin example.so --passes inline-conflicts:most-hints={most} --format json");
        sandbox.run(&format!("compress a.cnf a.lrat {flags}")).exits(0).json()["after"]["lemmas"].as_u64()
    });
    assert!(many < few);
}

#[test]
fn the_rewriter_gives_c_resolvents_and_splices_in_a_solvers_proof() {
    let sandbox = sandbox();
    build_c_plugin_against(
        "plugin-api/include",
        "tests/fixtures/plugins/splice.c",
        &sandbox.path("splice.so"),
        &[],
    );
    sandbox.run("plugins test splice.so").exits(0);
}

#[test]
fn the_rust_example_drops_the_resolutions_that_the_shipped_rmpivots_does() {
    let (sandbox, library) = (example(), plugin_library("example_rust"));
    let name = library.file_name().unwrap().to_str().unwrap();
    std::fs::copy(&library, sandbox.path(name)).unwrap();
    assert_conforms_and_gains(&sandbox, name);
    let [own, shipped, none] =
        ["rm-pivots", "recycle-pivots:variant=plain", "rm-pivots:most-safe=0"].map(|pass| {
            let flags = format!("--plugin {name} --passes {pass} --objective resolutions --format json");
            sandbox.run(&format!("compress a.cnf a.lrat {flags}")).exits(0).json()["after"]["resolutions"]
                .as_u64()
        });
    assert!(own == shipped && own < none, "{own:?} {shipped:?} {none:?}");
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
