//! `lint --fix` replaces two files. strace kills it, or fails its call, at each rename in turn.

use resolint_test_support::{Run, Sandbox};

use crate::sandbox;

const FORMULA: &str = "p cnf 3 5\n1 2 3 0\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";
const PROOF: &str = "6 1 0 2 3 0\n7 0 6 4 5 0\n";

fn fix_with(fault: &str) -> (Sandbox, Run) {
    let sandbox = sandbox();
    sandbox.write("a.cnf", FORMULA).write("proofs/a.lrat", PROOF);
    let calls = "?rename,?renameat,?renameat2";
    let strace = format!("strace -f -o /dev/null -e 'trace={calls}' -e 'inject={calls}:{fault}'");
    let run = sandbox.run_in_shell(&format!(r#"exec {strace} "$0" lint a.cnf proofs/a.lrat --fix"#));
    assert_ne!(run.exit, Some(127), "strace is missing");
    (sandbox, run)
}

#[test]
fn after_a_kill_or_a_failing_disk_the_next_run_makes_the_files_fit() {
    for fault in ["signal=KILL:when=N", "error=EIO:when=N+"] {
        let mut finished = 0;
        for rename in 1..6 {
            let (sandbox, _) = fix_with(&fault.replace('N', &rename.to_string()));
            let next = sandbox.run("check a.cnf proofs/a.lrat").exits(0);
            finished += usize::from(next.stderr.contains("finished an interrupted fix of a.cnf"));
            assert_eq!(sandbox.run("lint a.cnf proofs/a.lrat --fix").exits(0).stderr, "");
            assert!(
                sandbox.hidden_files().is_empty() && sandbox.path("proofs").read_dir().unwrap().count() == 1
            );
        }
        assert_eq!(finished, 1, "{fault}");
    }
}

#[test]
fn a_single_error_or_a_signal_leaves_both_files_old_or_both_new() {
    for rename in 1..6 {
        for fault in ["error=EIO", "signal=HUP"] {
            let (sandbox, run) = fix_with(&format!("{fault}:when={rename}"));
            let is_old = sandbox.read("a.cnf") == FORMULA;
            assert_eq!(sandbox.read("proofs/a.lrat") == PROOF, is_old, "{fault} at {rename}");
            assert!(fault != "error=EIO" || run.exit == Some(if is_old { 2 } else { 0 }), "{run:?}");
            assert!(
                sandbox.hidden_files().is_empty() && sandbox.path("proofs").read_dir().unwrap().count() == 1
            );
        }
    }
}

#[test]
fn a_proof_that_was_changed_after_the_kill_is_not_replaced() {
    let killed = (1..6).map(|rename| fix_with(&format!("signal=KILL:when={rename}")).0);
    let sandbox = killed.into_iter().find(|sandbox| sandbox.read("a.cnf") != FORMULA).unwrap();
    sandbox
        .write("proofs/a.lrat", "c mine\n")
        .run("check a.cnf")
        .exits(0)
        .says("the files have changed since");
    assert_eq!(sandbox.read("proofs/a.lrat"), "c mine\n");
}
