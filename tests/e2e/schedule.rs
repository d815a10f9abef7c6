//! The scheduler, through the command line.

use resolint_test_support::{cnf_text, lrat_text, pigeonhole, refute};
use serde_json::Value;

use crate::pair;

fn size(report: &Value, stage: &str) -> u64 {
    report[stage]["size"].as_u64().unwrap()
}

#[test]
fn more_effort_gives_a_smaller_proof_and_more_cores_the_same() {
    let formula = pigeonhole(4);
    let sandbox = pair(&cnf_text(&formula), &lrat_text(&formula, &refute(formula.view(), 0).unwrap()));
    let sizes = ["fast", "max"].map(|effort| {
        let [(one, report), (three, _)] = [1, 3].map(|jobs| {
            let arguments = format!("compress a.cnf a.lrat --effort {effort} --jobs {jobs} --format json");
            let report = sandbox.run(&arguments).exits(0).json();
            (sandbox.read("a.min.lrat"), report)
        });
        assert_eq!(one, three, "--effort {effort}");
        let gains = report["passes"].as_array().unwrap().iter().map(|pass| pass["gain"].as_u64().unwrap());
        assert_eq!(gains.sum::<u64>(), size(&report, "trimmed") - size(&report, "after"));
        assert_eq!(report["stopped"], false);
        size(&report, "after")
    });
    assert!(sizes[1] < sizes[0], "{sizes:?}");
}

#[test]
fn rebuilding_beats_refining_on_a_structured_formula() {
    let formula = pigeonhole(5);
    let sandbox = pair(&cnf_text(&formula), &lrat_text(&formula, &refute(formula.view(), 0).unwrap()));
    let [refined, rebuilt] = ["refine,refine,refine", "rebuild,rebuild,rebuild"].map(|passes| {
        let arguments = format!("compress a.cnf a.lrat --passes {passes} --format json");
        size(&sandbox.run(&arguments).exits(0).json(), "after")
    });
    assert!(rebuilt < refined, "{rebuilt} against {refined}");
}
