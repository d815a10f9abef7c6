//! Real proofs are verified and compressed, and the referee agrees.

use std::{fs, path::Path};

use resolint_test_support::{Refutation, Run, bench::geometric_mean, corpus, referee, unpack};
use serde_json::Value;

use crate::sandbox;

/// Has the referee check the output and compare its figures. Gives our report.
fn compress(formula: &Path, proof: &Path, flags: &str) -> Value {
    let sandbox = sandbox();
    let mut command = sandbox.command();
    command
        .arg("compress")
        .args([formula, proof])
        .args(["-o", "out.lrat", "--format", "json"])
        .args(flags.split(' '));
    let report = Run::of(&mut command, b"").exits(0).json();
    let figures = referee(formula, &sandbox.path("out.lrat"));
    for name in ["lemmas", "resolutions", "size", "core", "length"] {
        assert_eq!(report["after"][name], figures[name], "{name} of {}", proof.display());
    }
    assert_eq!(report["bytes"], figures["bytes"]);
    report
}

#[test]
fn recycling_pivots_leaves_at_most_65_percent_of_the_resolutions() {
    let ratios = Refutation::all().into_iter().map(|known| {
        let report =
            compress(&known.formula, &known.packed_proof, "--passes recycle-pivots --objective resolutions");
        let trimmed =
            ["lemmas", "resolutions", "size", "core"].map(|name| report["trimmed"][name].as_u64().unwrap());
        assert_eq!(trimmed, [known.lemmas, known.resolutions, known.size, known.core], "{}", known.name);
        report["after"]["resolutions"].as_f64().unwrap() / known.resolutions as f64
    });
    let mean = geometric_mean(ratios);
    assert!(mean <= 0.65, "{mean}");
}

#[test]
fn the_proofs_of_all_tools_and_formats_get_smaller() {
    let files = fs::read_dir(corpus("formats")).unwrap().map(|entry| entry.unwrap().path());
    let proofs: Vec<_> =
        files.filter(|file| file.extension().is_some_and(|ending| ending != "cnf")).collect();
    assert!(!proofs.is_empty());
    for proof in proofs {
        let own_formula = Some(proof.with_extension("cnf")).filter(|formula| formula.exists());
        let formula = own_formula.unwrap_or_else(|| corpus("formats/dlx2_aa.cnf"));
        Run::of(sandbox().command().arg("check").args([&formula, &proof]).arg("--all-steps"), b"").exits(0);
        let report = compress(&formula, &proof, "--effort fast");
        let [after, trimmed] = ["after", "trimmed"].map(|stage| report[stage]["size"].as_u64().unwrap());
        assert!(after < trimmed, "{}", proof.display());
    }
}

/// The smallest proof by Kissat. It has RAT steps, and is cut into windows.
#[test]
fn a_real_proof_shrinks_at_the_fast_and_the_default_effort() {
    let folder = sandbox();
    unpack(&corpus("real/am_5_5.cnf.xz"), &folder.path("a.cnf"));
    for (effort, most) in [("fast", 0.8), ("default", 0.36)] {
        let report =
            compress(&folder.path("a.cnf"), &corpus("real/am_5_5.drat.xz"), &format!("--effort {effort}"));
        let [after, trimmed] = ["after", "trimmed"].map(|stage| report[stage]["size"].as_f64().unwrap());
        assert!(after <= most * trimmed, "{effort}: {after} of {trimmed}");
    }
}

#[test]
fn a_real_proof_takes_a_tenth_of_its_bytes_under_xz() {
    let (folder, proof) = (sandbox(), corpus("real/am_5_5.drat.xz"));
    unpack(&corpus("real/am_5_5.cnf.xz"), &folder.path("a.cnf"));
    folder.write("a.drat.xz", fs::read(proof).unwrap());
    for (flags, most) in [("--to pack", 0.10), ("", 0.22)] {
        let report = folder.run(&format!("compress a.cnf a.drat.xz --format json {flags}")).exits(0).json();
        let [after, before] = ["bytes_after", "bytes_before"].map(|field| report[field].as_f64().unwrap());
        assert!(after <= most * before, "{flags}: {after} of {before}");
        folder
            .run(&format!("compress a.cnf {} --passes trim -o a.lrat", report["output"].as_str().unwrap()))
            .exits(0);
        referee(&folder.path("a.cnf"), &folder.path("a.lrat"));
    }
}
