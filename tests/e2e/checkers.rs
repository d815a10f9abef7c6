//! `--for`, and resolint in the place of Lean's solver.

use std::fs;
#[cfg(unix)]
use std::os::unix::fs::PermissionsExt;

use resolint_test_support::{
    ODD_PROOFS, Run, Sandbox, Stage, checkout, cnf_text, rat_refutation, witness_refutation,
};

use crate::*;

const CHECKERS: [&str; 4] = ["lean", "cake-lpr", "acl2", "lrat-trim"];
const AS_LEAN: &str = "cnf proof --lrat --binary=true --quiet --shrink=0 --unsat";

fn with_pigeons() -> Sandbox {
    let sandbox = sandbox();
    sandbox.write("cnf", fs::read(checkout().join("examples/pigeons.cnf")).unwrap());
    sandbox
}

#[test]
fn check_says_who_would_refuse_an_odd_proof_and_compress_mends_it() {
    let sandbox = sandbox();
    for (odd, checker) in ODD_PROOFS.iter().flat_map(|odd| CHECKERS.map(|checker| (odd, checker))) {
        sandbox.write("a.cnf", odd.formula).write("a.proof", odd.proof);
        let (run, is_accepted) =
            (sandbox.run(&format!("check a.cnf a.proof --for {checker}")), odd.is_accepted_by(checker));
        assert_eq!(run.stdout.contains("s VERIFIED"), is_accepted, "{checker}, {}: {run:?}", odd.name);
        if !is_accepted {
            let refusal = run.exits(1).says("[refused-by-checker]").stderr;
            let is_formulas_fault =
                refusal.contains("refuse the formula") && !refusal.contains("along with binary");
            let run = sandbox.run(&format!("compress a.cnf a.proof --for {checker} --effort fast -o out"));
            run.exits(if is_formulas_fault { 2 } else { 0 });
            sandbox.run(&format!("check a.cnf out --for {checker}")).exits(is_formulas_fault.into());
        }
    }
}

#[test]
fn proofs_with_rat_steps_or_witnesses_are_written_for_each_checker() {
    let sandbox = sandbox();
    for seed in 0..12 {
        let (formula, text) = witness_refutation(seed, 9);
        sandbox.write("a.cnf", cnf_text(&formula)).write("a.proof", text);
        if seed % 2 == 0 {
            let (formula, proof) = rat_refutation(
                seed,
                &[Stage::Learn, Stage::Factor, Stage::Split, Stage::Rename, Stage::EndWithRat],
            );
            sandbox.write("a.cnf", cnf_text(&formula)).write("a.proof", proof);
        }
        for (checker, command) in [("lean", "compress"), ("cake-lpr", "compress"), ("lrat-trim", "shorten")] {
            sandbox.run(&format!("{command} a.cnf a.proof --for {checker} --effort fast -o out")).exits(0);
            sandbox.run(&format!("check a.cnf out --for {checker}")).exits(0);
        }
    }
}

#[cfg(unix)]
#[test]
fn what_a_checker_cannot_read_is_refused_before_any_work() {
    let sandbox = with_pigeons();
    sandbox
        .run("prove cnf --for lean -o a.lrat.zst")
        .exits(2)
        .says("Lean would refuse a.lrat.zst: it reads no compressed");
    sandbox.run("prove cnf --for acl2 -o a.drat").exits(2).says("it does not read DRAT");
    sandbox.run("prove cnf --for lean --effort fast -o a.lrat").exits(0).says("binary LRAT");
    sandbox.run("prove cnf --for lean --effort fast --to lrat -o a.lrat").exits(0);
    assert!(!sandbox.read("a.lrat").contains('d'));
    sandbox.run_in_shell("gzip a.lrat").exits(0);
    sandbox.run("check cnf a.lrat.gz --for lean").exits(1).says("it is compressed");
    sandbox.run("compress cnf a.lrat.gz --for lean --effort fast").exits(0).says("wrote a.min.lrat:");
}

#[test]
fn the_time_limit_refuses_a_derivation_and_says_why() {
    let sandbox = sandbox();
    let fixture = |name| fs::read(checkout().join("tests/fixtures/witnesses").join(name)).unwrap();
    sandbox.write("a.cnf", fixture("pigeons.cnf")).write("a.dsr", fixture("pigeons.dsr"));
    let run = sandbox.run("compress a.cnf a.dsr --for lean --time-limit 0.000001 -o a.lrat");
    run.exits(2).says("3 steps with a witness, and no proof without them was found before the time limit");
    assert!(!sandbox.path("a.lrat").exists());
}

#[test]
fn in_place_a_smaller_file_that_is_refused_does_not_stay() {
    let sandbox = sandbox();
    sandbox.write("a.cnf", SQUARE).write("a.lrat", "5 1 0 1 2 0\n9 0 5 3 4 0\n");
    sandbox.run("compress a.cnf a.lrat --for lean --to lrat --in-place").exits(0);
    sandbox.run("check a.cnf a.lrat --for lean").exits(0);
}

#[test]
fn fixes_leave_no_gaps_in_a_proof_that_had_none() {
    let sandbox = sandbox();
    sandbox.write("a.cnf", SQUARE).write("a.lrat", "5 2 0 1 3 0\n6 1 0 1 2 0\n6 d 1 2 5 0\n7 0 6 3 4 0\n");
    sandbox.run("lint a.cnf a.lrat --fix").exits(0);
    assert_eq!(sandbox.read("a.lrat"), "5 1 0 1 2 0\n5 d 1 2 0\n6 0 5 3 4 0\n");
}

#[test]
fn called_as_lean_calls_its_solver_it_answers_as_one() {
    let sandbox = with_pigeons();
    assert_eq!(sandbox.run(AS_LEAN).exits(20).stdout, "s UNSATISFIABLE\n");
    sandbox.run("check cnf proof --for lean --from lrat-binary").exits(0);
    sandbox.run(&AS_LEAN.replace("true", "false")).exits(20);
    sandbox.run("check cnf proof --for lean --from lrat").exits(0);
    assert_eq!(
        sandbox.write("cnf", "p cnf 2 2\n1 0\n-1 -2 0\n").run(AS_LEAN).exits(10).stdout,
        "s SATISFIABLE\nv 1 -2 0\n"
    );
    let run = Run::of(sandbox.command().args(AS_LEAN.split(' ')).env("RESOLINT_EFFORT", "most"), b"");
    assert_eq!(run.exits(255).says("RESOLINT_EFFORT: `most` is not one of").stdout, "");
}

#[cfg(unix)]
#[test]
fn leans_own_solver_comes_first_and_its_proof_stays_if_there_is_no_time() {
    let sandbox = with_pigeons();
    let first = fs::read(checkout().join("examples/pigeons.lrat")).unwrap();
    let run = |script: &str, time_limit: &str| {
        sandbox.write("first", &first).write("bin/cadical", format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(sandbox.path("bin/cadical"), fs::Permissions::from_mode(0o755)).unwrap();
        let mut command = sandbox.command();
        command
            .args(AS_LEAN.split(' '))
            .env("LEAN_SYSROOT", sandbox.root())
            .env("RESOLINT_TIME_LIMIT", time_limit);
        Run::of(&mut command, b"").exits(20);
        sandbox.run("check cnf proof").exits(0);
        fs::read(sandbox.path("proof")).unwrap()
    };
    assert_eq!(run("cp first $2; exit 20", "0.000001"), first);
    assert!(run("cp first $2; exit 20", "600").len() < first.len() / 3);
    assert!(run("exit 1", "600").len() < first.len() / 3);
}
