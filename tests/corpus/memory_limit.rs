//! Real proofs stay within a tight memory limit, by the system's own count.

use resolint_test_support::{bench::measure, corpus, referee, unpack};

use crate::sandbox;

#[test]
fn kissats_proof_with_rat_steps_is_checked_compressed_and_packed_within_the_limit() {
    const MEBIBYTES: f64 = 40.0;
    let folder = sandbox();
    let [formula, drat, lrat, pack] = ["a.cnf", "a.drat", "a.lrat", "a.rpack"].map(|name| folder.path(name));
    unpack(&corpus("real/smulo016.cnf.xz"), &formula);
    unpack(&corpus("real/smulo016.drat.xz"), &drat);
    // The limit allows 10 MiB for the code of the release build, and that of the test build is larger.
    let code = measure(env!("CARGO_BIN_EXE_resolint"), &[&"plugins"]).peak_megabytes;
    let run = |arguments: &[&dyn AsRef<std::ffi::OsStr>]| {
        let limit = format!("--memory-limit={MEBIBYTES}");
        let cost =
            measure(env!("CARGO_BIN_EXE_resolint"), &[arguments, &[&limit, &"--format=json"]].concat());
        assert!(
            (cost.peak_megabytes - code) * 1e6 < (MEBIBYTES - 10.0) * f64::from(1 << 20),
            "{} MB",
            cost.peak_megabytes
        );
        cost.run.exits(0).json()
    };
    run(&[&"check", &formula, &drat]);
    let report = run(&[&"compress", &formula, &drat, &"--effort=fast", &"-o", &lrat]);
    assert_eq!(referee(&formula, &lrat)["size"], report["after"]["size"]);
    assert!(report["after"]["size"].as_f64().unwrap() < 0.9 * report["trimmed"]["size"].as_f64().unwrap());
    let report = run(&[&"compress", &formula, &drat, &"-o", &pack]);
    assert!(report["bytes_after"].as_u64().unwrap() < 3_258_712 / 10, "a tenth of what xz leaves");
}
