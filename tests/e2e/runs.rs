//! Models, and the folders that solver runs leave.

use crate::sandbox;

const SATISFIABLE: &str = "c 1 door\nc 2 lamp\np cnf 3 3\n1 2 0\n-1 3 0\n-1 -2 0\n";
const SQUARE: &str = "p cnf 3 4\n1 2 0\n1 -2 0\n-1 3 0\n-1 -3 0\n";
const MODEL: &str = "c a solver\ns SATISFIABLE\nv 1 -2\nv 3 0\nc done\n";

#[test]
fn a_model_is_read_as_solvers_print_it() {
    let sandbox = sandbox();
    sandbox.write("a.cnf", SATISFIABLE);
    let chatter = "version 2\n| 12 34 |\n7 restarts\nSATISFIABLE\nv -1 2 0\r\n";
    for model in [
        MODEL,
        chatter,
        "SAT\n1 -2 3 0\n",
        "1 -2 3",
        "2 0\nd 2 0\ns SATISFIABLE\nv -1 2 -3 900 0\nv 1 -2 3 0\n",
    ] {
        assert_eq!(
            sandbox.write("a.out", model).run("check a.cnf --model a.out").exits(0).stdout,
            "s MODEL VERIFIED\n"
        );
    }
    let report =
        sandbox.run_with_input("check a.cnf --model - --format json", MODEL.as_bytes()).exits(0).json();
    assert!(report["model_verified"] == true && report["verified"].is_null());
}

#[test]
fn a_wrong_model_is_explained() {
    let sandbox = sandbox();
    sandbox.write("a.cnf", SATISFIABLE);
    let wrong = [
        ("v 1 2 3 0\n", "the model falsifies clause 3: -door | -lamp (line 6)"),
        ("v 1 -2 0\n", "it gives no value to 3"),
        ("v 1 -2", "may be cut off"),
        ("v 1 -2 3 -1 0\n", "variable 1 both true and false"),
        ("v 1 -2 3 0\nv 1 2 3 0\n", "falsifies clause 3"),
        ("v 1 -2 x3 0\n", "found `x3`"),
        ("s UNSATISFIABLE\n", "the solver says unsatisfiable"),
        ("", "no `v` lines"),
        ("1 0\n-2 3 0\n", "no `v` lines"),
    ];
    for (model, cause) in wrong {
        let run = sandbox.write("a.out", model).run("check a.cnf --model a.out").exits(1).says(cause);
        assert_eq!(run.stdout, "s MODEL NOT VERIFIED\n");
    }
    sandbox.write("a.out", MODEL).write("cut.cnf", "p cnf 3 9\n1 2 0\n");
    sandbox.run("check cut.cnf --model a.out").exits(1).says("may be cut off");
}

#[test]
fn a_model_in_the_place_of_a_proof_points_to_the_flag() {
    let sandbox = sandbox();
    for model in [MODEL, "SAT\n1 -2 3 0\n"] {
        let run = sandbox.write("a.cnf", SATISFIABLE).write("a.out", model).run("check a.cnf a.out").exits(1);
        assert_eq!(run.says("--model").stdout, "s NOT VERIFIED\n");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn folders_are_checked_whole_and_left_as_they_are() {
    let sandbox = sandbox();
    let files = [
        ("one/sat.cnf", SATISFIABLE),
        ("one/sat.drat", "2 3 0\n"),
        ("one/sat.out", MODEL),
        ("one/sat.txt", "10\n"),
        ("one/deep/square.cnf", SQUARE),
        ("one/deep/square.lrat", "5 1 0 1 2 0\n6 0 5 3 4 0\n"),
        ("one/deep/square.log", "s UNSATISFIABLE\n"),
        ("one/.hidden/x.drat", "0\n"),
        ("one/notes.txt", "about these runs\n"),
        ("two/square.cnf", SQUARE),
        ("two/square.proof", "1 0\n0\n"),
    ];
    files.iter().for_each(|(name, text)| _ = sandbox.write(name, text));
    let listing = || sandbox.run_in_shell("find . -printf '%p %s %T@\\n' | sort").stdout;
    let before = listing();
    sandbox.run("check one two").exits(0).says("3 proofs and 1 model: all hold");
    assert_eq!(listing(), before);

    sandbox.write("two/square.drat", "0\n").write("two/lone.drat", "0\n").write("one/sat.sol", "v 1 2 3 0\n");
    let run = sandbox.run("check one two --format json").exits(1);
    let lines = run.stdout.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    let outcomes: Vec<_> =
        lines.map(|line| format!("{} {}", line["path"], line["status"]).replace('"', "")).collect();
    let expected = [
        "one/deep/square.lrat verified",
        "one/sat.drat satisfiable",
        "one/sat.out verified",
        "one/sat.sol rejected",
        "two/lone.drat no-formula",
        "two/square.drat rejected",
        "two/square.proof verified",
    ];
    assert_eq!(outcomes, expected);
    let quiet = sandbox.run("check one two --quiet").exits(1).says("line 1: this lemma does not follow");
    assert_eq!(quiet.stdout.lines().count(), 4);
    sandbox.write("empty/a.cnf", SQUARE).run("check empty").exits(2).says("no proof and no model");
    sandbox.run("check one absent").exits(2).says("cannot read absent");
}

#[test]
fn the_watcher_does_not_wait_for_the_proof_of_a_satisfiable_formula() {
    let sandbox = sandbox();
    sandbox.write("runs/a.cnf", SATISFIABLE).write("runs/a.drat", "2 3 0\n");
    sandbox.run("watch runs --once").exits(0).says("the formula is satisfiable");
    sandbox.write("runs/b.cnf", SQUARE).write("runs/b.drat", "1 3 0\n").write("runs/b.out", MODEL);
    sandbox.run("watch runs --once").exits(1).says("waiting for runs/b.drat");
}
