use resolint_test_support::{Run, corpus};
use serde_json::Value;

use crate::sandbox;

/// The report on a corpus file, and the text of the result.
fn mes(file: &str, flags: &str) -> (Value, String) {
    let sandbox = sandbox();
    let mut command = sandbox.command();
    command
        .arg("mes")
        .arg(corpus(file))
        .args(["-o", "result", "--format", "json"])
        .args(flags.split_whitespace());
    (Run::of(&mut command, b"").exits(0).json(), sandbox.read("result"))
}

#[track_caller]
fn certified(file: &str) -> Value {
    let (report, _) = mes(file, "--certify");
    assert!(report["minimal"] == true && report["certified"] == true, "{file}: {report}");
    report
}

#[test]
fn satisfiable_formulas_are_minimized_and_certified() {
    for name in ["aim-200-6_0-yes1-1", "fm-busybox-1.18.0", "fm-ecos-i386pc", "sqrt1042441"] {
        let report = certified(&format!("sat/{name}.cnf"));
        assert!(report["satisfiable"] == true && report["removed"].as_u64() > Some(0), "{name}: {report}");
    }
}

#[test]
fn group_formulas_are_minimized_and_certified() {
    for name in ["marco-test1.gcnf", "edn_20403_8.gcnf.xz"] {
        let report = certified(&format!("gcnf/{name}"));
        assert!(report["unit"] == "group" && report["kept"] == 1, "{name}: {report}");
    }
}

#[test]
fn an_unsatisfiable_formula_gives_a_mus() {
    assert_eq!(certified("unsat/aim-200-2_0-no-1.cnf")["satisfiable"], false);
}

#[test]
fn the_result_does_not_depend_on_the_jobs() {
    let [alone, together] = ["--jobs 1", "--jobs 4"].map(|jobs| mes("sat/ssa7552-038.cnf", jobs));
    assert!(alone == together && alone.0["minimal"] == true);
}

#[test]
fn a_hard_formula_gives_a_partial_result() {
    let (report, _) = mes("sat/par16-1.cnf", "--time-limit 0.5");
    assert!(report["minimal"] == false && report["undecided"].as_u64() > Some(0), "{report}");
}
