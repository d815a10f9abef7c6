//! The objective `bytes`, and packs.

use std::fs;

use resolint_test_support::{
    Sandbox, Stage::*, checkout, cnf_text, lrat_text, messy_refutation, rat_refutation,
};

use crate::{SQUARE, SQUARE_PROOF, example, pair, sandbox};

fn length(sandbox: &Sandbox, name: &str) -> u64 {
    fs::metadata(sandbox.path(name)).unwrap().len()
}

/// The example, with `a.rpack`.
fn packed() -> Sandbox {
    let sandbox = example();
    sandbox.run("compress a.cnf a.lrat -o a.rpack").exits(0).says("wrote a.rpack: verified pack, ");
    sandbox
}

#[test]
fn the_objective_is_the_bytes_where_no_hints_are_stored() {
    let sandbox = example();
    let cases = [
        ("-o b.lrat", "size", "refine"),
        ("-o b.drat", "bytes", "nest"),
        ("--to pack", "bytes", "nest"),
        ("-o c.drat --objective size", "size", "refine"),
        ("-o c.lrat.gz --objective bytes", "bytes", "refine"),
    ];
    for (flags, objective, pass) in cases {
        let report = sandbox.run(&format!("compress a.cnf a.lrat --format json {flags}")).exits(0).json();
        let passes: Vec<_> = report["passes"].as_array().unwrap().iter().map(|pass| &pass["name"]).collect();
        assert_eq!((&report["objective"], passes), (&objective.into(), vec![&pass.into()]), "{flags}");
        assert_eq!(report["bytes_after"], length(&sandbox, report["output"].as_str().unwrap()));
    }
    assert!(2 * length(&sandbox, "b.drat") < length(&sandbox, "c.drat"));
    assert!(!sandbox.read("b.drat").contains('d'));
}

#[test]
fn each_form_and_effort_beats_the_one_before() {
    let (sandbox, mut lengths) = (example(), Vec::new());
    for flags in [
        "--passes trim --objective size -o b.drat.xz",
        "-o b.drat.xz",
        "--effort fast -o b.rpack",
        "--effort max -o b.rpack",
    ] {
        let report = sandbox.run(&format!("compress a.cnf a.lrat --format json {flags}")).exits(0).json();
        sandbox.run(&format!("check a.cnf {} --all-steps", report["output"].as_str().unwrap())).exits(0);
        lengths.push(report["bytes_after"].as_u64().unwrap());
    }
    assert!(lengths.is_sorted_by(|before, after| before > after), "{lengths:?}");
}

#[test]
fn a_pack_is_read_by_every_command_whatever_its_name() {
    let sandbox = packed();
    fs::copy(sandbox.path("a.rpack"), sandbox.path("proof")).unwrap();
    assert_eq!(sandbox.run("check a.cnf proof --strict --format json").exits(0).json()["format"], "pack");
    sandbox.run_with_input("check a.cnf -", &fs::read(sandbox.path("proof")).unwrap()).exits(0);
    sandbox.run("lint a.cnf a.rpack").exits(0);
    sandbox.run("shorten a.cnf a.rpack --effort fast -o short.lrat").exits(0);
    for name in ["b.lrat", "b.drat", "b.trace", "b.rpack.gz"] {
        sandbox.run(&format!("compress a.cnf a.rpack --passes trim -o {name}")).exits(0);
        sandbox.run(&format!("check a.cnf {name} --all-steps")).exits(0);
    }
    sandbox.run("check a.rpack a.cnf").exits(2).says("a packed proof");
}

#[test]
fn a_result_is_never_larger_than_an_input_that_is_stored_alike() {
    // This proof leaves out the empty clause, which every result has.
    let sandbox = pair(SQUARE, SQUARE_PROOF);
    sandbox.write("a.drat", "1 0").run("compress a.cnf a.drat").exits(0).says("a verified copy of the input");
    assert_eq!(sandbox.read("a.min.drat"), "1 0");
    let report = sandbox.run("compress a.cnf a.lrat --objective bytes --format json").exits(0).json();
    assert_eq!((&report["copied"], sandbox.read("a.min.lrat").as_str()), (&true.into(), SQUARE_PROOF));
    sandbox.run("compress a.cnf a.drat --in-place").exits(0).says("kept a.drat");

    let sandbox = example();
    sandbox.run("compress a.cnf a.lrat --effort max -o b.drat.xz").exits(0);
    sandbox.run("compress a.cnf b.drat.xz --effort fast").exits(0);
    assert!(length(&sandbox, "b.min.drat.xz") <= length(&sandbox, "b.drat.xz"));
}

#[test]
fn an_input_that_other_checkers_would_refuse_is_not_copied() {
    // The first lemma is RAT on -1 only.
    let formula =
        "p cnf 4 8\n1 2 -3 0\n-1 -2 3 0\n2 3 -4 0\n-2 -3 4 0\n-1 -3 -4 0\n1 3 4 0\n-1 2 4 0\n1 -2 -4 0\n";
    let cases = [
        ("p cnf 1 2\n1 0\n-1 0\n", "", false),
        (formula, "-1 0 2 0", true),
        (formula, "5 0 -5 -1 0 2 0", false),
    ];
    for (formula, proof, is_copied) in cases {
        let sandbox = pair(formula, "");
        let run = sandbox.write("a.drat", proof).run("compress a.cnf a.drat --passes trim --format json");
        assert_eq!(run.exits(0).json()["copied"], is_copied, "{proof}");
    }
}

#[test]
fn the_highest_effort_gives_no_more_bytes_than_the_default() {
    for seed in 0..6 {
        let (formula, proof) = messy_refutation(seed, 40);
        let sandbox = pair(&cnf_text(&formula), &lrat_text(&formula, &proof));
        let [default, max] = ["default", "max"].map(|effort| {
            sandbox
                .run(&format!("compress a.cnf a.lrat --effort {effort} --time-limit 2 -o b.rpack"))
                .exits(0);
            length(&sandbox, "b.rpack")
        });
        assert!(max <= default, "seed {seed}: {max} against {default}");
    }
}

#[test]
fn a_pack_moves_to_its_core() {
    let sandbox = packed();
    sandbox.write("b.cnf", sandbox.read("a.cnf") + "1 2 3 4 5 6 7 0\n");
    sandbox
        .run("compress b.cnf a.rpack --from drat-binary -o b.rpack --core c.cnf")
        .exits(0)
        .says("the whole formula");
    sandbox.run("check b.cnf b.rpack").exits(0);
    sandbox.run("compress c.cnf b.rpack --from drat-binary").exits(0).says("verified pack");
    sandbox.run("check c.cnf b.min.rpack").exits(0);
    sandbox.run("compress b.cnf b.rpack --from drat-binary --to drat-binary -o b.drat").exits(0);
    assert_eq!(sandbox.run("check b.cnf b.drat --format json").exits(0).json()["format"], "drat-binary");
    sandbox.run("compress b.cnf b.rpack --from drat-binary --to drat-binary --in-place").exits(2);
}

#[test]
fn a_wrong_formula_is_named_and_a_reordered_one_is_not_wrong() {
    let sandbox = packed();
    let text = sandbox.read("a.cnf");
    let mut clauses: Vec<_> = text.lines().filter(|line| !line.starts_with(['c', 'p'])).collect();
    clauses.reverse();
    sandbox.write("b.cnf", clauses.join("\r\n")).run("check b.cnf a.rpack").exits(0);
    sandbox.write("b.cnf", clauses.join("\n") + "\n1 2 0\n");
    sandbox.run("check b.cnf a.rpack").exits(1).says("[wrong-formula]").says("that one has");
    sandbox.run("check b.cnf a.rpack --from drat-binary").exits(0);
    sandbox.write("b.cnf", clauses[1..].join("\n") + "\n1 2 0\n");
    let report = sandbox.run("check b.cnf a.rpack --format json").exits(1).json();
    let errors =
        report["diagnostics"].as_array().unwrap().iter().filter(|found| found["severity"] == "error");
    assert_eq!(errors.map(|error| &error["code"]).collect::<Vec<_>>(), ["wrong-formula"]);
}

#[test]
fn a_cut_and_a_flipped_bit_are_named() {
    let sandbox = packed();
    let whole = fs::read(sandbox.path("a.rpack")).unwrap();
    for place in [0, 3, 9, 21, 31, 33, 37, whole.len() / 2, whole.len() - 9, whole.len() - 1] {
        sandbox
            .write("b.rpack", &whole[..place])
            .run("check a.cnf b.rpack")
            .exits(1)
            .says("the pack is cut off");
        let mut flipped = whole.clone();
        flipped[place] ^= 4;
        sandbox.write("b.rpack", flipped).run("check a.cnf b.rpack").exits(1).says("the pack is damaged");
    }
}

#[test]
fn the_packs_of_version_1_stay_readable() {
    let sandbox = sandbox();
    for name in ["pigeons", "reuse"] {
        let read = |extension| {
            fs::read(checkout().join(format!("tests/fixtures/packs/{name}.{extension}"))).unwrap()
        };
        sandbox.write("a.cnf", read("cnf")).write("a.rpack", read("rpack"));
        sandbox.run("check a.cnf a.rpack --all-steps --strict").exits(0);
    }
}

#[test]
fn untidy_proofs_and_all_shapes_of_rat_steps_survive() {
    let shapes = [
        &[Factor, FactorBlocked, Split, Learn][..],
        &[Learn, Factor, EndWithRat],
        &[Learn, Rename, Reuse, Factor, Learn, Rename, Reuse, FactorBlocked, Split],
        &[Learn, Rename, Reuse, Factor, Learn, Rename, Reuse, Split, Rename, Reuse, EndWithRat],
    ];
    for (seed, stages) in (0..8).zip(shapes.into_iter().cycle()) {
        let (tidy, messy) = (rat_refutation(seed, stages), messy_refutation(seed, 25));
        for (formula, proof) in [(&tidy.0, tidy.1.clone()), (&messy.0, lrat_text(&messy.0, &messy.1))] {
            let sandbox = pair(&cnf_text(formula), &proof);
            for (flags, name) in
                [("", "b.rpack"), ("--passes trim", "c.rpack"), ("--effort fast", "b.drat.gz")]
            {
                sandbox.run(&format!("compress a.cnf a.lrat {flags} -o {name}")).exits(0);
                sandbox.run(&format!("check a.cnf {name} --all-steps")).exits(0);
            }
        }
    }
}

#[cfg(unix)]
#[test]
fn a_plugin_for_the_first_abi_is_asked_for_the_size() {
    let sandbox = example();
    resolint_test_support::build_c_plugin(
        "tests/fixtures/plugins/objective.c",
        &sandbox.path("objective.so"),
        &[],
    );
    for flags in ["-o b.rpack", "--passes tell-objective --objective bytes"] {
        sandbox
            .run(&format!("compress a.cnf a.lrat --plugin objective.so {flags}"))
            .exits(0)
            .says("objective 0, flags 0");
    }
}

#[test]
fn the_watcher_writes_the_format_that_is_asked_for() {
    let sandbox = example();
    sandbox.run("compress a.cnf a.lrat --passes trim --objective size -o a.drat.gz").exits(0);
    let run = sandbox.run("watch --once --to pack .").exits(0);
    run.says("compressed ./a.lrat to ./a.min.rpack: ")
        .says("skipped ./a.drat.gz: its result is that of ./a.lrat");
    sandbox.run("watch --once --to pack .").exits(0).says("skipped ./a.lrat: up to date");
    fs::remove_file(sandbox.path("a.lrat")).unwrap();
    sandbox.run("check a.cnf a.min.rpack").exits(0);

    sandbox.write("resolint.toml", "[watch]\nto = 'drat-binary'\n").run("watch --once .").exits(0);
    assert_eq!(
        sandbox.run("check a.cnf a.min.drat.gz --format json").exits(0).json()["format"],
        "drat-binary"
    );
    sandbox.run("watch --once --to drat .").exits(0).says("./a.drat.gz");
    sandbox.run("watch --once --to pack --in-place .").exits(2).says("cannot be used with");
    sandbox
        .write("resolint.toml", "[watch]\nto = 'frat'\n")
        .run("watch --once .")
        .exits(2)
        .says("`frat` is not one of lrat");
}
