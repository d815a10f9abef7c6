//! No file is lost: a result is read back, and replaces a file only if the inputs are still those that were read.

use std::fs;

use resolint_test_support::{Sandbox, build_c_plugin};

use crate::{SQUARE, SQUARE_PROOF, example, interposed, pair, sandbox, watch::WASTEFUL};

const REDUNDANT: &str = "p cnf 3 3\n1 2 0\n1 2 3 0\n-1 3 0\n";
const NEWER: &str = "p cnf 3 4\n-3 1 0\n2 3 0\n-1 -2 0\n1 3 0\n";

/// `a.cnf` with a wasteful proof, and `b.cnf` with a redundant clause and no proof.
fn inputs() -> Sandbox {
    let sandbox = pair(SQUARE, WASTEFUL);
    sandbox.write("b.cnf", REDUNDANT).write("newer", NEWER);
    sandbox
}

#[test]
fn an_input_that_changes_meanwhile_stays_as_it_is() {
    let jobs = [
        ("compress a.cnf a.lrat --in-place", "a.lrat"),
        ("compress a.cnf a.lrat --in-place", "a.cnf"),
        ("mes b.cnf --in-place", "b.cnf"),
        ("lint b.cnf --fix", "b.cnf"),
        ("lint a.cnf a.lrat --fix", "a.lrat"),
        ("lint a.cnf a.lrat --fix", "a.cnf"),
    ];
    for (arguments, input) in jobs {
        for change in ["mv newer", "cat newer >"] {
            let sandbox = inputs();
            let run = interposed::run(&sandbox, "sync", &format!("{change} {input}"), arguments);
            run.exits(2).says(&format!("{input} has changed since it was read"));
            assert_eq!(sandbox.read(input), NEWER, "{arguments}");
            assert!(input == "a.lrat" || sandbox.read("a.lrat") == WASTEFUL);
            assert_eq!(sandbox.hidden_files(), [""; 0]);
        }
    }
}

#[test]
fn an_input_that_is_removed_meanwhile_is_not_put_back() {
    let sandbox = inputs();
    interposed::run(&sandbox, "sync", "mv a.lrat moved", "compress a.cnf a.lrat --in-place").exits(2);
    assert!(!sandbox.path("a.lrat").exists());
    // Beside it, the result is still of use.
    interposed::run(&sandbox, "sync", "rm moved", "compress a.cnf moved -o out.lrat").exits(0);
}

#[test]
fn the_cuts_of_one_formula_are_not_made_in_another() {
    let sandbox = inputs();
    let run = interposed::run(&sandbox, "stage", "cat newer > b.cnf", "mes b.cnf --certify").exits(2);
    assert!(!run.stdout.contains("certified") && !sandbox.path("b.min.cnf").exists(), "{run:?}");
}

#[test]
fn a_result_that_does_not_read_back_replaces_nothing() {
    let jobs =
        ["compress a.cnf a.lrat --in-place", "prove a.cnf", "mes b.cnf --in-place", "lint b.cnf --fix"];
    for arguments in jobs {
        let sandbox = inputs();
        interposed::run(&sandbox, "write", "", arguments).exits(2).says("reading it back failed");
        assert_eq!([sandbox.read("a.lrat"), sandbox.read("b.cnf")], [WASTEFUL, REDUNDANT]);
        assert!(!sandbox.path("a.min.lrat").exists() && sandbox.hidden_files().is_empty());
    }
}

#[test]
fn an_interrupted_certification_writes_nothing() {
    // Seeing that the first clause is not needed takes a refutation of the others.
    let sandbox = example();
    sandbox.write("a.cnf", sandbox.read("a.cnf").replace("p cnf 42 133", "p cnf 43 134\n43 0"));
    build_c_plugin("tests/fixtures/false_subsets.c", &sandbox.path("guess.so"), &[]);
    let arguments = "mes a.cnf --plugin guess.so --passes all-needed --certify";
    interposed::run(&sandbox, "solve", "kill -INT $PPID", arguments).exits(2).says("interrupted");
    assert!(!sandbox.path("a.min.cnf").exists());
    sandbox.run(arguments).exits(2).says("kept clause 1 as needed");
}

#[test]
fn no_signal_that_can_be_caught_leaves_a_hidden_file() {
    // The first SIGINT or SIGTERM only asks for the best result so far.
    for signal in ["TERM", "INT", "HUP"] {
        for arguments in ["compress a.cnf a.lrat --in-place", "mes b.cnf", "lint a.cnf a.lrat --fix"] {
            let sandbox = inputs();
            let script = format!("for _ in 1 2 3; do kill -{signal} $PPID; sleep 0.1; done");
            assert_eq!(interposed::run(&sandbox, "sync", &script, arguments).exit, None);
            assert_eq!(sandbox.hidden_files(), [""; 0], "{signal} {arguments}");
            assert_eq!(sandbox.read("a.lrat"), WASTEFUL);
        }
    }
}

#[test]
fn a_limit_on_file_size_is_an_error_like_a_full_disk() {
    let sandbox = example();
    let run = sandbox.run_in_shell(r#"ulimit -f 1; exec "$0" compress a.cnf a.lrat --passes trim"#);
    run.exits(2).says("cannot write a.min.lrat");
    assert!(sandbox.hidden_files().is_empty() && !sandbox.path("a.min.lrat").exists());
}

#[test]
fn the_next_run_sweeps_what_a_kill_left_but_not_what_is_in_use() {
    let sandbox = inputs();
    sandbox.write(".resolint-notes.tmp", "mine");
    let program = env!("CARGO_BIN_EXE_resolint");
    interposed::run(&sandbox, "sync", &format!("'{program}' mes b.cnf -q"), "compress a.cnf a.lrat").exits(0);
    assert_eq!(interposed::run(&sandbox, "sync", "kill -KILL $PPID", "compress a.cnf a.lrat").exit, None);
    assert_eq!(sandbox.hidden_files().len(), 2);
    sandbox.run("mes b.cnf").exits(0);
    assert_eq!(sandbox.hidden_files(), [".resolint-notes.tmp"]);
}

#[test]
fn a_formula_that_may_be_cut_off_has_nothing_replaced() {
    let sandbox = inputs();
    sandbox.write("a.cnf", SQUARE.replace("2 4", "2 5")).write("b.cnf", REDUNDANT.replace("3 3", "3 4"));
    for arguments in ["compress a.cnf a.lrat", "mes b.cnf"] {
        sandbox
            .run(&format!("{arguments} --in-place"))
            .exits(2)
            .says("1 clause fewer than its header declares");
        sandbox.run(arguments).exits(0);
    }
    assert_eq!(sandbox.read("a.lrat"), WASTEFUL);
}

#[test]
fn the_watcher_keeps_a_better_result_and_replaces_any_other() {
    let sandbox = example();
    sandbox.run("compress a.cnf a.lrat").exits(0);
    let (better, watch) = (sandbox.read("a.min.lrat"), "watch . --once --passes trim");
    for _ in 0..2 {
        sandbox.run(watch).exits(0).says("kept ./a.min.lrat, which is verified and smaller");
        assert!(sandbox.read("a.min.lrat") == better);
    }
    for other in
        [SQUARE_PROOF, "", "99999999999999999999999 0\n", "p cnf 1 1\n1 0\n", &sandbox.read("a.lrat")]
    {
        sandbox.write("a.min.lrat", other).run(watch).exits(0).says("compressed ./a.lrat");
        sandbox.run("check a.cnf a.min.lrat").exits(0);
    }
}

#[test]
fn moved_results_of_a_formula_and_its_proof_are_not_taken_for_a_pair() {
    for proof_comes_later in [false, true] {
        let sandbox = sandbox();
        sandbox.write("in/a.cnf", SQUARE.replace("2 4", "3 5\n1 2 3 0"));
        if proof_comes_later {
            sandbox.run("watch in --once --mes --out-dir out").exits(0).says("to out/a.min.cnf");
        }
        sandbox
            .write("in/a.lrat", "6 1 0 2 3 0\n7 0 6 4 5 0\n")
            .run("watch in --once --mes --out-dir out")
            .exits(0);
        let mut results: Vec<_> =
            fs::read_dir(sandbox.path("out")).unwrap().map(|entry| entry.unwrap().file_name()).collect();
        results.sort();
        assert_eq!(results, [".resolint", "a.mes.cnf", "a.min.lrat"]);
        sandbox.run("check in/a.cnf out/a.min.lrat").exits(0);
    }
}

#[test]
fn the_watcher_keeps_a_smaller_subformula_only_if_it_is_equivalent() {
    let (sandbox, watch) = (sandbox(), "watch . --once --mes --time-limit 0");
    sandbox.write("b.cnf", REDUNDANT).run("mes b.cnf").exits(0);
    sandbox.run(watch).exits(0).says("kept ./b.min.cnf, which is equivalent");
    for other in ["p cnf 3 1\n1 2 0\n", "p cnf 3 2\n1 0\n3 0\n", "junk"] {
        sandbox.write("b.min.cnf", other).run(watch).exits(0).says("reduced ./b.cnf");
    }
}

#[test]
fn the_watcher_moves_only_its_own_results_aside() {
    let sandbox = sandbox();
    sandbox
        .write("in/a.cnf", SQUARE)
        .write("out/a.mes.cnf", "mine")
        .run("watch in --once --mes --out-dir out")
        .exits(0);
    sandbox
        .write("out/a.min.cnf", "mine too")
        .write("in/a.lrat", WASTEFUL)
        .run("watch in --once --out-dir out")
        .exits(0);
    assert_eq!([sandbox.read("out/a.mes.cnf"), sandbox.read("out/a.min.cnf")], ["mine", "mine too"]);
}

#[test]
fn a_link_does_not_hide_the_proof_of_a_formula() {
    let sandbox = pair(&SQUARE.replace("2 4", "3 5\n1 2 3 0"), "6 1 0 2 3 0\n7 0 6 4 5 0\n");
    std::os::unix::fs::symlink("a.cnf", sandbox.path("link.cnf")).unwrap();
    sandbox.run("mes link.cnf --in-place").exits(2).says("a.lrat relies on the formula");
    sandbox.run("lint link.cnf --fix").exits(0).says("a.lrat relies on the formula");
    sandbox.run("check a.cnf a.lrat").exits(0);
}

#[test]
fn new_metadata_stops_only_a_job_that_replaces_its_input() {
    let sandbox = inputs();
    interposed::run(&sandbox, "sync", "ln a.cnf backup; chmod 600 a.lrat", "compress a.cnf a.lrat").exits(0);
    let disguised = "cp -p a.lrat old; tr 567 789 < old > a.lrat; touch -r old a.lrat";
    interposed::run(&sandbox, "sync", disguised, "compress a.cnf a.lrat --in-place").exits(2);
    assert!(sandbox.read("a.lrat").starts_with('7'));
}

#[test]
fn an_interrupt_after_a_fix_does_not_call_it_failed() {
    let sandbox = inputs();
    interposed::run(&sandbox, "sync", "kill -INT $PPID", "lint b.cnf --fix").exits(0).says("fixed b.cnf");
}
