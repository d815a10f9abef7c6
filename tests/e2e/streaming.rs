//! LRAT is checked while it is read, with the same outcome as when it is read first, as for `--used-only`.

use resolint_test_support::{cnf_text, lrat_text, messy_refutation};

use crate::{SQUARE, SQUARE_PROOF, pair};

/// Many batches' worth of steps that each replace the one before, and then `last`.
fn long_proof(last: &str) -> String {
    let steps = (6..20_000).map(|id| format!("{id} 1 0 {0} 0\n{id} d {0} 0\n", id - 1));
    format!("5 1 0 1 2 0\n{}{last}", steps.collect::<String>())
}

#[test]
fn verdict_figures_and_diagnostics_agree() {
    let (formula, proof) = messy_refutation(1, 12);
    let valid = long_proof("20000 0 19999 3 4 0\n");
    let cases = [
        (cnf_text(&formula), lrat_text(&formula, &proof), 0),
        (SQUARE.to_owned(), valid.clone(), 0),
        (SQUARE.to_owned(), valid.replacen("\n7 1 0", "\n7 2 0", 1), 1),
        (SQUARE.to_owned(), long_proof("20000 0 19998 3 4 0\n"), 1),
        (SQUARE.to_owned(), long_proof("19999 d 5 0\n20000 0 19999 3 4 0\n"), 0),
        (SQUARE.to_owned(), long_proof("20000 0 19999 3"), 1),
        (SQUARE.to_owned(), "5 3 0 0\n6 -3 1 0 -5 1 2 0\n7 0 5 6 3 4 0\n".to_owned(), 0),
        (SQUARE.to_owned(), long_proof("20000 0 19999 3 4 1 2 0\n"), 0),
        (SQUARE.replace("cnf 2", "cnf 1"), SQUARE_PROOF.to_owned(), 0),
    ];
    for (formula, proof, exit) in cases {
        let sandbox = pair(&formula, &proof);
        sandbox.write("a.drat", &proof);
        for (files, jobs) in [("a.cnf a.lrat", 2), ("a.cnf a.drat", 1)] {
            let run = |command: &str| {
                sandbox.run(&format!("{command} {files} --jobs {jobs} --format json")).exits(exit).json()
            };
            let held = run("compress --passes trim -o held --used-only");
            let (streamed, kept) = (run("check"), run("compress --passes trim -o kept"));
            for field in ["verified", "diagnostics"] {
                assert_eq!((&streamed[field], &kept[field]), (&held[field], &held[field]));
            }
            assert!(exit != 0 || sandbox.read("held") == sandbox.read("kept"));
            for figure in ["lemmas", "resolutions", "size", "core"] {
                assert_eq!(streamed["figures"][figure], held["before"][figure], "{figure}");
            }
        }
    }
}

#[test]
fn a_fault_in_a_piped_proof_is_explained() {
    let proof = long_proof("20000 0 19998 3 4 0\n");
    pair(SQUARE, "").run_with_input("check a.cnf -", proof.as_bytes()).exits(1).says("19998");
}
