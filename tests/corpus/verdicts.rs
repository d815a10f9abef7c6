//! Odd and broken inputs get the stated verdicts.

use std::{fs, path::Path};

use resolint_test_support::{Run, corpus, read_table};

use crate::sandbox;

fn check(formula: &Path, proof: &Path, flags: &[&str]) -> Run {
    Run::of(sandbox().command().arg("check").args([formula, proof]).args(flags), b"")
}

/// The words of ours that meet a description in the table's last column.
fn expected_words(description: &str) -> Vec<&str> {
    if let Some(warning) = description.strip_prefix("warning: ") {
        return vec!["warning[", warning];
    }
    match description {
        "" => vec![],
        "step 5 is wrong though unused; verified only with --used-only" => vec!["step 5"],
        "names the deletion that broke the step" => {
            vec!["without this deletion the lemma would hold (line 1)"]
        }
        "names hint 3 and the line that deleted it" => vec!["hint 3", "clause 3 is deleted here (line 2)"],
        "names hint 3 and its open literals; a repair is offered" => {
            vec!["hint 3", "-2, 1 are still open", "hints 5 3 4"]
        }
        "names line 1" => vec!["(line 1)"],
        "says that step 4 reaches no conflict" => vec!["step 4 reaches no conflict"],
        "says that no empty clause is derived" => vec!["no empty clause is derived"],
        unknown => panic!("no expectation for {unknown:?}"),
    }
}

#[test]
fn each_row_of_the_table_holds() {
    for row in read_table(&corpus("cases/verdicts.tsv")) {
        let [formula, proof] = [0, 1].map(|column| corpus("cases").join(&row[column]));
        let (exit, description) = (row[2].parse().unwrap(), row.get(3).map_or("", String::as_str));
        let run = check(&formula, &proof, &[]).exits(exit);
        assert_eq!(run.stdout, if exit == 0 { "s VERIFIED\n" } else { "s NOT VERIFIED\n" });
        assert!(!description.is_empty() || !run.stderr.contains("warning"), "{}", run.stderr);
        expected_words(description).into_iter().fold(run, Run::says);
        if description.ends_with("--used-only") {
            check(&formula, &proof, &["--used-only"]).exits(0);
        }
    }
}

#[test]
fn the_pairs_of_lrat_trim_get_its_verdicts() {
    for (folder, exit) in [("valid", 0), ("refused", 1)] {
        let files =
            fs::read_dir(corpus("lrat-trim-tests").join(folder)).unwrap().map(|entry| entry.unwrap().path());
        let proofs: Vec<_> =
            files.filter(|file| file.extension().is_some_and(|ending| ending == "lrat")).collect();
        assert!(!proofs.is_empty());
        for proof in proofs {
            check(&proof.with_extension("cnf"), &proof, &[]).exits(exit);
            check(&proof.with_extension("cnf"), &proof, &["--used-only"]).exits(exit);
        }
    }
}
