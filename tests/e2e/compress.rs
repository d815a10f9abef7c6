use std::fs;

use resolint_test_support::{cnf_text, pigeonhole};

use crate::{SQUARE, SQUARE_PROOF, example, pair, sandbox};

#[test]
fn the_example_gets_smaller_and_the_figures_are_those_of_the_file() {
    let sandbox = example();
    let report = sandbox.run("compress a.cnf a.lrat --effort fast --format json").exits(0).json();
    assert!(report["after"]["size"].as_u64().unwrap() < report["trimmed"]["size"].as_u64().unwrap());
    assert_eq!(
        (&report["output"], &report["bytes"]),
        (&"a.min.lrat".into(), &sandbox.read("a.min.lrat").len().into())
    );
    let figures = &sandbox.run("check a.cnf a.min.lrat --strict --format json").exits(0).json()["figures"];
    for name in ["lemmas", "resolutions", "size", "core", "length"] {
        assert_eq!(figures[name], report["after"][name], "{name}");
    }
}

#[test]
fn the_output_is_portable() {
    let formula = "p cnf 3 5\n1 2 2 0\n1 -2 0\n3 0\n-1 2 0\n-1 -2 0\n";
    let sandbox = pair(formula, "c hello\n10 3 0 3 0\n20 1 1 0 1 2 5 0\n30 0 20 4 5 0\n");
    let run = sandbox.run("compress a.cnf a.lrat --passes trim -o -").exits(0);
    assert_eq!(run.stdout, "5 d 3 0\n6 1 2 0 1 0\n6 d 1 0\n7 1 0 6 2 0\n7 d 2 6 0\n8 0 7 4 5 0\n");
}

#[test]
fn the_name_chooses_format_and_compression() {
    let sandbox = example();
    let outputs = [
        ("-o b.drat", "b.drat", "drat"),
        ("-o b.trace.gz", "b.trace.gz", "tracecheck"),
        ("-o b.lrat.xz --to lrat-binary", "b.lrat.xz", "lrat-binary"),
        ("-o b.drat.zst --to drat-binary", "b.drat.zst", "drat-binary"),
        ("-o b.drat.lzma", "b.drat.lzma", "drat"),
        ("-o b.bz2", "b.bz2", "lrat"),
        ("--to drat", "a.min.drat", "drat"),
    ];
    for (flags, name, format) in outputs {
        sandbox.run(&format!("compress a.cnf a.lrat --passes trim {flags}")).exits(0);
        assert_eq!(
            sandbox.run(&format!("check a.cnf {name} --format json")).exits(0).json()["format"],
            format
        );
    }
    assert!(sandbox.read("b.drat.lzma").starts_with("]\0\0"));
    let report = sandbox.run("compress a.cnf b.lrat.xz --passes trim --format json").exits(0).json();
    assert_eq!((&report["output"], &report["format"]), (&"b.min.lrat.xz".into(), &"lrat-binary".into()));
    sandbox.run("compress a.cnf a.lrat -o b.frat").exits(2).says("FRAT is read but not written");
}

#[test]
fn the_core_is_an_unsatisfiable_formula() {
    let sandbox =
        pair(&SQUARE.replace("2 4", "3 5").replace("-1 -2 0", "-1 -2 0\n3 0"), "6 1 0 1 2 0\n7 0 6 3 4 0\n");
    let report = sandbox.run("compress a.cnf a.lrat --core core.cnf --format json").exits(0).json();
    assert_eq!(report["core_output"], "core.cnf");
    assert_eq!(sandbox.read("core.cnf"), SQUARE);
}

#[test]
fn no_input_is_lost() {
    let proof = format!("5 2 0 1 3 0\n{}", SQUARE_PROOF.replace('6', "7").replace('5', "6"));
    let sandbox = pair(SQUARE, &proof);
    for flags in
        ["-o a.lrat", "-o ./a.cnf", "--core a.cnf", "-o b --core ./b", "-o b.cnf", "-o missing/b.lrat"]
    {
        sandbox.run(&format!("compress a.cnf a.lrat {flags}")).exits(2);
    }
    assert_eq!((sandbox.read("a.cnf"), sandbox.read("a.lrat")), (SQUARE.to_owned(), proof));
    sandbox.run("compress a.cnf a.lrat --in-place --passes trim").exits(0);
    assert_eq!(sandbox.read("a.lrat"), "5 1 0 1 2 0\n5 d 1 2 0\n6 0 5 3 4 0\n");
    sandbox
        .write("a.lrat", "5 0 1 0\n")
        .run("compress a.cnf a.lrat --in-place")
        .exits(1)
        .says("s NOT VERIFIED");
    assert_eq!(
        (sandbox.read("a.lrat").as_str(), fs::read_dir(sandbox.root()).unwrap().count()),
        ("5 0 1 0\n", 2)
    );
}

#[cfg(unix)]
#[test]
fn a_link_in_the_place_of_the_default_name_is_not_followed() {
    let sandbox = pair(SQUARE, SQUARE_PROOF);
    sandbox.write("other.txt", "precious");
    std::os::unix::fs::symlink("other.txt", sandbox.path("a.min.lrat")).unwrap();
    sandbox.run("compress a.cnf a.lrat").exits(2).says("a.min.lrat is a link");
    assert_eq!(sandbox.read("other.txt"), "precious");
}

#[test]
fn a_piped_proof_comes_out_of_the_pipe() {
    let sandbox = pair(SQUARE, "");
    let run = sandbox.run_with_input("compress a.cnf - --format json", SQUARE_PROOF.as_bytes()).exits(0);
    sandbox.run_with_input("check a.cnf -", run.stdout.as_bytes()).exits(0);
    assert!(run.stderr.starts_with("{\"after\""));
}

#[test]
fn mistakes_in_the_list_of_passes_are_explained() {
    let sandbox = pair(SQUARE, SQUARE_PROOF);
    let run = |passes| sandbox.run(&format!("compress a.cnf a.lrat --passes {passes}"));
    run("trimm").exits(2).says("no pass `trimm`").says("recycle-pivots");
    run("recycle-pivots:kind=all").exits(2).says("it has variant, k");
    run("recycle-pivots:variant=k:k=0").exits(2).says("a whole number from 1");
    run("recycle-pivots:variant=k,k=3,trim").exits(0);
}

#[test]
fn a_time_limit_that_has_passed_still_gives_the_trimmed_proof() {
    let sandbox = example();
    let report = sandbox.run("compress a.cnf a.lrat --time-limit 0 --format json").exits(0).json();
    assert_eq!((&report["after"], &report["stopped"]), (&report["trimmed"], &true.into()));
    sandbox.run("check a.cnf a.min.lrat").exits(0);
}

#[test]
fn settings_come_from_the_nearest_file_and_flags_override_them() {
    let sandbox = sandbox();
    sandbox.write("deep/a.cnf", SQUARE).write("deep/a.lrat", SQUARE_PROOF);
    sandbox.write("resolint.toml", "\u{feff}objective = \"resolutions\"\r\n");
    let objective = |flags| {
        sandbox.run(&format!("compress deep/a.cnf deep/a.lrat --format json {flags}")).exits(0).json()
    };
    assert_eq!(objective("")["objective"], "resolutions");
    assert_eq!(objective("--objective size")["objective"], "size");
    sandbox.write("deep/resolint.toml", "seed = 1\neffort = \"huge\"\n");
    sandbox
        .run("compress deep/a.cnf deep/a.lrat")
        .exits(2)
        .says("resolint.toml: line 2: `huge` is not one of fast");
}

#[test]
fn prove_gives_a_proof_or_a_model() {
    let sandbox = sandbox();
    sandbox
        .write("a.cnf", cnf_text(&pigeonhole(4)))
        .write("b.cnf", "p cnf 900000 2\n900000 0\n-900000 -7 0\n");
    sandbox.run("prove a.cnf").exits(0).says("s UNSATISFIABLE");
    sandbox.run("check a.cnf a.min.lrat").exits(0);
    sandbox.run("prove b.cnf").exits(1).says("s SATISFIABLE\nv -7 900000 0");
    assert!(!sandbox.path("b.min.lrat").exists());
    sandbox
        .write("c.cnf", cnf_text(&pigeonhole(14)))
        .run("prove c.cnf --time-limit 0.05")
        .exits(2)
        .says("time limit");
}

#[test]
fn huge_numbers_cost_nothing_and_are_kept() {
    let formula = SQUARE
        .replace("p cnf 2 4", "p cnf 2147483647 2000000000")
        .replace(" 2 0", " 2147483647 0")
        .replace("-2 0", "-2147483647 0");
    let sandbox = pair(
        &formula,
        "9223372036854775806 2147483647 0 1 3 0\n9223372036854775807 0 9223372036854775806 2 4 0\n",
    );
    sandbox.run("compress a.cnf a.lrat --passes trim").exits(0);
    assert!(sandbox.read("a.min.lrat").starts_with("5 2147483647 0 1 3 0\n"));
}

#[test]
fn nothing_is_written_that_other_checkers_refuse() {
    let sandbox = pair(SQUARE, "5 1 -1 0 0\n6 1 0 1 5 2 0\n7 0 6 3 4 0\n");
    let run = sandbox.run("compress a.cnf a.lrat --passes trim -o -").exits(0);
    assert_eq!(run.stdout, "5 1 0 1 2 0\n5 d 1 2 0\n6 0 5 3 4 0\n");
    let formula = SQUARE.replace("2 4", "3 5") + "-3 0\n";
    let sandbox = pair(&formula, "5 d 5 0\n6 3 0 0\n7 -3 1 0 1 2 0\n8 0 6 7 3 4 0\n");
    sandbox.run("compress a.cnf a.lrat --passes trim -o a.drat").exits(2).says("choose LRAT");
}
