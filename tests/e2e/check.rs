use crate::{SQUARE, SQUARE_PROOF, pair};

#[test]
fn a_valid_proof_is_verified() {
    let sandbox = pair(SQUARE, SQUARE_PROOF);
    let run = sandbox.run("check a.cnf a.lrat").exits(0);
    assert_eq!((&*run.stdout, &*run.stderr), ("s VERIFIED\n", ""));
    let report = sandbox.run("check a.cnf a.lrat --format json").exits(0).json();
    assert_eq!((&report["verified"], &report["figures"]["resolutions"]), (&true.into(), &3.into()));
}

#[test]
fn a_rejection_names_the_line_the_hint_and_the_cause() {
    let cases = [
        (
            "5 1 0 1 2 0\n6 0 3 5 4 0\n",
            "hint-not-unit",
            "hint 3 is not unit: its literals -1, 2 are still open",
            2,
            5,
        ),
        (
            "5 1 0 1 2 0\n5 d 3 0\n6 0 5 3 4 0\n",
            "deleted-hint",
            "hint 3 cites a clause that was deleted",
            3,
            7,
        ),
        ("5 1 0 1 9 0\n6 0 5 3 4 0\n", "unknown-hint", "hint 9 names no input clause", 1, 9),
        ("5 1 0 1 2 0\n6 0 5 3 0\n", "no-conflict", "step 6 reaches no conflict", 2, 7),
        ("5 1 0 -3 0\n6 0 5 3 4 0\n", "no-conflict", "RAT candidate 3", 1, 7),
        ("5 1 0 1 2 0\n", "no-empty-clause", "the file ends early", 1, 1),
    ];
    for (proof, code, message, line, column) in cases {
        let sandbox = pair(SQUARE, proof);
        sandbox
            .run("check a.cnf a.lrat")
            .exits(1)
            .says(message)
            .says(&format!("a.lrat:{line}:{column}"))
            .says("s NOT VERIFIED");
        let report = sandbox.run("check a.cnf a.lrat --format json").exits(1).json();
        let found = &report["diagnostics"][0];
        assert_eq!(
            (&found["code"], &found["line"], &found["column"]),
            (&code.into(), &line.into(), &column.into())
        );
        assert_eq!(report["verified"], false);
    }
}

#[test]
fn a_fault_far_along_a_line_keeps_its_column() {
    let hints = "1 ".repeat(3000);
    let run = pair(SQUARE, &format!("5 1 0 {hints}77 0\n"))
        .run("check a.cnf a.lrat")
        .exits(1)
        .says("a.lrat:1:6007");
    assert!(run.stderr.lines().all(|line| line.len() < 400), "{}", run.stderr);
}

#[test]
fn used_only_passes_over_a_wrong_lemma_but_not_over_a_needed_one() {
    let sandbox = pair(SQUARE, "5 2 0 1 0\n6 1 0 1 2 0\n7 0 6 3 4 0\n");
    sandbox.run("check a.cnf a.lrat").exits(1).says("step 5");
    sandbox.run("check a.cnf a.lrat --used-only").exits(0);
    sandbox.write("a.lrat", "5 2 0 1 0\n6 1 0 1 8 0\n7 0 6 3 4 0\n");
    sandbox.run("check a.cnf a.lrat --used-only").exits(1).says("a.lrat:2:9");
}

#[test]
fn warnings_are_errors_under_strict() {
    let sandbox = pair(&SQUARE.replace("p cnf 2 4", "p cnf 2 9"), SQUARE_PROOF);
    sandbox.run("check a.cnf a.lrat").exits(0).says("warning[header-mismatch]");
    assert_eq!(sandbox.run("check a.cnf a.lrat --quiet").exits(0).stderr, "");
    sandbox.run("check a.cnf a.lrat --strict").exits(1).says("error[header-mismatch]").says("s NOT VERIFIED");
    sandbox.run("check a.cnf --strict").exits(1);
}

#[test]
fn a_syntax_error_anywhere_withholds_the_verdict() {
    pair(SQUARE, "5 1 0 1 2 0\n6 x 0\n7 0 5 3 4 0\n").run("check a.cnf a.lrat").exits(1).says("a.lrat:2:3");
    pair("p cnf 1 2\n1 0\n-1 y 0\n", "3 0 1 2 0\n").run("check a.cnf a.lrat").exits(1).says("a.cnf:3:4");
}

#[test]
fn a_formula_alone_gets_no_verdict() {
    let run = pair(SQUARE, "").run("check a.cnf").exits(0).says("4 clauses");
    assert!(!run.stdout.contains("VERIFIED"));
}

#[test]
fn a_file_of_the_wrong_kind_is_named() {
    let sandbox = pair(SQUARE, SQUARE_PROOF);
    sandbox.run("check a.lrat a.cnf").exits(2).says("a.lrat is an LRAT proof").says("swapped");
    sandbox.run("check a.cnf missing.lrat").exits(2).says("cannot read missing.lrat").says("s NOT VERIFIED");
    sandbox.write("b.lrat", "1 0\n0\n").run("check a.cnf b.lrat").exits(0).says("this file is a DRAT proof");
    sandbox.write("w.cnf", "p wcnf 1 1 5\n5 1 0\n").run("check w.cnf a.lrat").exits(1).says("WCNF");
    for arguments in ["check w.cnf", "check a.cnf w.cnf", "lint w.cnf", "mes w.cnf", "prove w.cnf"] {
        sandbox.run(arguments).exits(1).says("error[unsupported-format]");
        let found = &sandbox.run(&format!("{arguments} --format json")).exits(1).json()["diagnostics"][0];
        assert_eq!((&found["code"], &found["file"]), (&"unsupported-format".into(), &"w.cnf".into()));
    }
    sandbox.run("lint a.lrat a.cnf").exits(2).says("swapped");
    assert!(!sandbox.run("mes a.lrat").exits(2).says("is an LRAT proof").stderr.contains("swapped"));
    assert!(sandbox.run("check a.lrat a.cnf --format json").exits(2).json()["error"].is_string());
}

#[test]
fn either_file_may_come_from_standard_input() {
    let sandbox = pair(SQUARE, SQUARE_PROOF);
    sandbox.run_with_input("check a.cnf -", SQUARE_PROOF.as_bytes()).exits(0);
    sandbox.run_with_input("check - a.lrat", SQUARE.as_bytes()).exits(0);
    sandbox.run_with_input("check a.cnf -", b"5 1 0 3 0\n").exits(1).says("<stdin>:1:7");
    sandbox.run("check - -").exits(2).says("only one");
}

#[test]
fn the_strict_reading_of_drat_carries_out_unit_deletions() {
    let sandbox = pair("p cnf 3 5\n1 0\n-1 2 3 0\n-1 2 -3 0\n-1 -2 3 0\n-1 -2 -3 0\n", "");
    sandbox.write("a.drat", "d 1 0\n2 0\n0\n");
    sandbox.run("check a.cnf a.drat").exits(0).says("ignored 1 deletion");
    sandbox.run("check a.cnf a.drat --strict-deletions").exits(1).says("without this deletion");
}

#[cfg(unix)]
#[test]
fn escapes_in_files_and_names_do_not_reach_the_terminal() {
    let sandbox = pair(SQUARE, "");
    sandbox.write("\x1b[2J.lrat", "5 1 0 1 2 0\n6 \x1b[31m 0\n");
    let run = sandbox.run("check a.cnf \x1b[2J.lrat --from lrat").exits(1);
    assert!(!run.stderr.contains('\x1b'), "{:?}", run.stderr);
}

#[test]
fn a_slip_in_the_formula_does_not_make_it_unsatisfiable() {
    pair("p cnf 3 2\n1 2 0\n-1 3 0\n0\n", "")
        .run("check a.cnf a.lrat")
        .exits(1)
        .says("stray 0")
        .says("a.cnf:4:1");
    pair("1 2 0 0\n", "").run("prove a.cnf").exits(1).says("stray 0");
    pair("p cnf 2 2\n1 2 0\n0\n", "").run("check a.cnf a.lrat").exits(0);
    let mixed_endings = format!("p cnf 2 2\r{}1\nc note\n2\r0\r-1 0\r", "c pad\r".repeat(12_000));
    pair(&mixed_endings, "").run("prove a.cnf").exits(1).says("s SATISFIABLE");
}

#[test]
fn lrat_that_opens_with_rat_steps_is_told_from_a_trace() {
    let proof = "5 3 0 0\n6 4 0 0\n7 5 0 0\n8 6 0 0\n9 7 0 0\n10 1 0 1 2 0\n11 0 10 3 4 0\n";
    pair(SQUARE, "").write("a.proof", proof).run("check a.cnf a.proof").exits(0);
}
