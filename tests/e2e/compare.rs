//! `resolint compare`.

use resolint_test_support::{Sandbox, build_faulty_plugin};

use crate::{SQUARE, SQUARE_PROOF, example};

const COMPARE: &str = "compare . --passes trim --passes subsume,inline";

/// Has the proofs `a` and `=b_&,`, and the result of an earlier run.
fn folder() -> Sandbox {
    let sandbox = example();
    sandbox.write("=b_&,.cnf", SQUARE).write("=b_&,.lrat", SQUARE_PROOF).write("a.min.lrat", "");
    sandbox
}

#[test]
fn each_cell_has_the_figures_of_compress_and_the_means_are_geometric() {
    let sandbox = folder();
    let report = sandbox.run(&format!("{COMPARE} --format json")).exits(0).json();
    let alone =
        sandbox.run("compress a.cnf a.lrat --passes subsume,inline -o b --format json").exits(0).json();
    let [square, pigeons] = &report["proofs"].as_array().unwrap()[..] else { panic!("{report}") };
    for figure in ["size", "resolutions", "peak_live"] {
        assert_eq!(pigeons["runs"][1]["after"][figure], alone["after"][figure]);
        assert_eq!(pigeons["trimmed"][figure], alone["trimmed"][figure]);
    }
    let ratios = [square, pigeons].map(|proof| proof["runs"][1]["ratio"].as_f64().unwrap());
    assert!(ratios[1] < 1.0 && report["means"][0]["ratio"] == 1.0);
    assert!((report["means"][1]["ratio"].as_f64().unwrap() - (ratios[0] * ratios[1]).sqrt()).abs() < 1e-9);
}

#[test]
fn efforts_multiply_the_configurations_and_bytes_are_those_of_the_file() {
    let sandbox = folder();
    let report = sandbox
        .run("compare . --passes trim --effort fast --effort max --objective bytes --format json")
        .exits(0)
        .json();
    assert_eq!(
        [0, 1].map(|own| report["means"][own]["configuration"].clone()),
        ["trim (fast)", "trim (max)"]
    );
    sandbox.run("compress a.cnf a.lrat --passes trim -o b").exits(0);
    assert_eq!(report["proofs"][1]["trimmed"]["cost"], sandbox.read("b").len());
}

#[test]
fn a_failure_is_a_marked_cell_in_every_form() {
    let sandbox = folder();
    sandbox.write("wrong.cnf", SQUARE).write("wrong.lrat", "5 0 1 0\n").write("lone.lrat", SQUARE_PROOF);
    sandbox
        .run(COMPARE)
        .exits(1)
        .says("wrong.lrat is not verified")
        .says("lone.lrat has no formula")
        .says("cover 2 of 4");
    build_faulty_plugin(&sandbox.path("faulty.so"), &[]);
    let run = |flags: &str| {
        let run = sandbox
            .run(&format!("compare . --plugin faulty.so --passes trim --passes faulty:fault=exit {flags}"));
        run.exits(2).says("a: pass `faulty` of plugin `clumsy` ended its process").stdout
    };
    let text = run("--plot plot.svg");
    let marks =
        |start: &str| text.lines().find(|line| line.starts_with(start)).unwrap().matches("FAILED").count();
    assert_eq!(["a ", "wrong ", "lone "].map(marks), [1, 2, 2]);
    let csv = run("--format csv");
    assert_eq!((csv.lines().count(), csv.matches(",failed,").count()), (1 + 4 * 2 + 2, 6));
    assert!(csv.contains("\n\"'=b_&,\",trim,done,1.000000,"), "{csv}");
    let latex = run("--format latex");
    assert!(
        latex.contains(r"=b\_\&, & 4 & \textbf{1.000} & ") && latex.matches("{failed}").count() == 7,
        "{latex}"
    );
    let plot = sandbox.read("plot.svg");
    assert!(
        plot.contains(">=b_&amp;,<") && plot.matches(">failed:<").count() == 5 && !plot.contains("NaN"),
        "{plot}"
    );
}

#[test]
fn a_worse_result_is_pointed_out_under_its_label() {
    let run = folder().run("compare . --passes lower-units --label Units").exits(0);
    run.says("note on Units: on 1 proof, `lower-units` gave a worse proof");
}

#[test]
fn a_mistake_in_the_arguments_is_refused_before_any_work() {
    let sandbox = folder();
    sandbox.run("compare . --passes trim --passes nothing").exits(2).says("there is no pass `nothing`");
    sandbox.run(&format!("{COMPARE} --label one")).exits(2).says("each needs a `--label`");
    sandbox.run("compare . --plot a.lrat").exits(2).says("must end in .svg");
    sandbox.write("empty/a.cnf", SQUARE).run("compare empty").exits(2).says("there is no proof");
    sandbox.run("check a.cnf --format csv").exits(2).says("are for `compare`");
}
