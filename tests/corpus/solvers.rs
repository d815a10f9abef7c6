//! Installed solvers write proofs, which must check and compress. A missing solver is a failure.

use std::process::Command;

use resolint_test_support::{Run, corpus};

use crate::sandbox;

const UNSATISFIABLE: i32 = 20;
const FORMULAS: [&str; 3] = ["ca128.shuffled", "dlx2_aa", "x1_16.shuffled"];

/// The proof's name has no extension, so only its content tells the format.
fn check_and_compress_proofs_of(solver: &str, flags: &[&str]) {
    for name in FORMULAS {
        let sandbox = sandbox();
        sandbox.write("formula.cnf", std::fs::read(corpus(&format!("unsat/{name}.cnf"))).unwrap());
        let mut command = Command::new(solver);
        command.current_dir(sandbox.root()).args(flags).args(["formula.cnf", "proof"]);
        Run::of(&mut command, b"").exits(UNSATISFIABLE);

        sandbox.run("check formula.cnf proof").exits(0).says("s VERIFIED");
        sandbox.run("check formula.cnf proof --all-steps").exits(0).says("s VERIFIED");
        let report =
            sandbox.run("compress formula.cnf proof -o out.lrat --effort fast --format json").exits(0).json();
        let size = |stage: &str| report[stage]["size"].as_u64().unwrap();
        assert!(size("after") <= size("trimmed") && size("after") < size("before"), "{name}: {report}");
        sandbox.run("check formula.cnf out.lrat --strict").exits(0).says("s VERIFIED");
    }
}

#[test]
fn cadical_writes_text_drat() {
    check_and_compress_proofs_of("cadical", &["-q", "--no-binary"]);
}

#[test]
fn cadical_writes_binary_drat() {
    check_and_compress_proofs_of("cadical", &["-q"]);
}

#[test]
fn cryptominisat_writes_frat() {
    check_and_compress_proofs_of("cryptominisat5", &["--verb", "0"]);
}
