//! PR and SR proofs through the commands.

use resolint_test_support::{Sandbox, build_c_plugin, build_c_plugin_against, cnf_text, witness_refutation};

use crate::sandbox;

const PIGEONS: &str =
    "p cnf 6 9\n1 2 0\n3 4 0\n5 6 0\n-1 -3 0\n-1 -5 0\n-3 -5 0\n-2 -4 0\n-2 -6 0\n-4 -6 0\n";
const FOUR_PIGEONS: [&str; 2] =
    [include_str!("../fixtures/witnesses/pigeons.cnf"), include_str!("../fixtures/witnesses/pigeons.dsr")];

/// Those of the random proofs whose trimmed form still has witnesses.
fn with_witnesses(count: usize) -> impl Iterator<Item = Sandbox> {
    let proofs = (0..).map(|seed| {
        let (sandbox, (formula, proof)) = (sandbox(), witness_refutation(seed, 10));
        sandbox.write("a.cnf", cnf_text(&formula)).write("a.dsr", proof);
        sandbox
    });
    proofs
        .filter(|sandbox| sandbox.run("compress a.cnf a.dsr --passes trim -o a.lrat").exit == Some(2))
        .take(count)
}

#[test]
fn each_format_that_holds_witnesses_is_written_and_read_back() {
    for sandbox in with_witnesses(6) {
        for format in ["dsr", "dsr-binary", "lsr", "lsr-binary", "pack"] {
            sandbox.run(&format!("compress a.cnf a.dsr --to {format} -o out")).exits(0);
            sandbox.run("check a.cnf out --all-steps").exits(0);
            sandbox.run("compress a.cnf out --passes trim -o again.lsr").exits(0);
        }
        sandbox.run("lint a.cnf a.dsr").exits(0);
        sandbox.run("lint --fix a.cnf again.lsr").exits(0);
        sandbox.run("check a.cnf again.lsr").exits(0);
    }
}

#[test]
fn every_pass_keeps_witnesses_valid() {
    let sandboxes: Vec<_> = with_witnesses(5).collect();
    let passes = "recycle-pivots,lower-units,subsume,rederive,strengthen,nest";
    for (sandbox, pass) in
        sandboxes.iter().flat_map(|sandbox| passes.split(',').map(move |pass| (sandbox, pass)))
    {
        let run =
            sandbox.run(&format!("compress a.cnf a.dsr --passes {pass} -o a.lsr --format json")).exits(0);
        assert!(run.json()["passes"][0]["error"].is_null(), "{run:?}");
    }
}

#[test]
fn a_plugin_for_the_first_abi_runs_on_the_resolution_steps() {
    let sandbox = sandbox();
    sandbox.write("a.cnf", FOUR_PIGEONS[0]).write("a.dsr", FOUR_PIGEONS[1]);
    build_c_plugin("tests/fixtures/plugins/copies.c", &sandbox.path("libcopies.so"), &[]);
    let run = sandbox
        .run("compress a.cnf a.dsr --plugin ./libcopies.so --passes bypass -o a.lsr --format json")
        .exits(0);
    assert_eq!((&run.json()["passes"][0]["runs"], &run.json()["verified"]), (&1.into(), &true.into()));
}

#[test]
fn a_plugin_reads_witnesses_through_the_extension() {
    let sandbox = sandbox();
    sandbox.write("a.cnf", FOUR_PIGEONS[0]).write("a.dsr", FOUR_PIGEONS[1]);
    build_c_plugin_against(
        "plugin-api/include",
        "tests/fixtures/plugins/witnesses.c",
        &sandbox.path("libwitnesses.so"),
        &[],
    );
    let run = sandbox.run("compress a.cnf a.dsr --plugin ./libwitnesses.so --passes witnesses -o a.lsr");
    run.exits(0).says("step 0 has 6 mappings, and makes -10 true");
}

#[test]
fn a_format_that_cannot_hold_the_witnesses_is_refused_by_name() {
    let sandbox = sandbox();
    sandbox.write("a.cnf", FOUR_PIGEONS[0]).write("a.dsr", FOUR_PIGEONS[1]);
    for (name, title) in [("a.lrat", "LRAT"), ("a.lpr", "LPR"), ("a.drat", "DRAT"), ("a.trace", "TraceCheck")]
    {
        let run = sandbox.run(&format!("compress a.cnf a.dsr -o {name}")).exits(2);
        run.says(&format!("which {title} cannot hold; choose LSR, DSR or a pack"));
        assert!(!sandbox.path(name).exists());
    }
    sandbox.write("b.pr", FOUR_PIGEONS[1]).run("compress a.cnf b.pr").exits(0).says("b.min.dsr");
}

#[test]
fn a_repeated_first_literal_is_read_in_the_way_that_holds() {
    let sandbox = sandbox();
    sandbox.write("a.cnf", FOUR_PIGEONS[0]).write("b.cnf", PIGEONS);
    let late = "-1 -4 0\n".repeat(5000) + FOUR_PIGEONS[1];
    for (name, text) in [("proof.out", FOUR_PIGEONS[1]), ("a.drat", FOUR_PIGEONS[1]), ("late.out", &late)] {
        assert_eq!(
            sandbox.write(name, text).run(&format!("check a.cnf {name} --format json")).exits(0).json()["format"],
            "dsr"
        );
    }
    sandbox.run("check a.cnf a.drat --from drat").exits(1);
    // As a lemma with a witness, the first would be the unit 7.
    for name in ["b.drat", "b.out"] {
        sandbox
            .write(name, "-7 1 0\n7 7 -1 0\n-1 0\n0\n")
            .run(&format!("check b.cnf {name} --all-steps"))
            .exits(0);
    }
}

#[test]
fn a_wrong_witness_is_explained() {
    let sandbox = sandbox();
    sandbox.write("a.cnf", FOUR_PIGEONS[0]);
    let check = |first_line: &str| {
        let rest = FOUR_PIGEONS[1].split_once('\n').unwrap().1;
        sandbox
            .write("a.dsr", format!("{first_line}\n{rest}"))
            .run("check a.cnf a.dsr --all-steps")
            .exits(1)
            .says("(line 1)")
    };
    check("-10 -10 -10 8 1 1 8 0").says("the case of this clause does not follow");
    check("-10 -10 7 -10 8 11 11 0").says("no image for its last literal, 11");
    check("-10 -10 7 -7 0").says("gives variable 7 two different values");
}

#[test]
fn the_watcher_compresses_them() {
    let sandbox = sandbox();
    sandbox.write("runs/a.cnf", FOUR_PIGEONS[0]).write("runs/a.sr", FOUR_PIGEONS[1]);
    sandbox.run("watch runs --once").exits(0);
    sandbox.run("check runs/a.cnf runs/a.min.sr").exits(0);
}
