//! Files as people have them get what `corpus/ordinary/expected.tsv` says.

use std::fs;

use resolint_test_support::{corpus, read_table};

use crate::sandbox;

/// The words of ours that meet a description in the table's last column.
fn expected_words(description: &str) -> Vec<&str> {
    match description {
        "says that line 2 probably lacks its 0" => vec!["line 2 probably lacks its 0"],
        "leaves the file as it is" | "skips the line `o proof DRUP`" | "reads lz4" => vec![],
        "leaves the file as it is, and says that it may be cut off" => vec!["may be cut off"],
        "says that each clause needs a closing 0; the editor offers to add them" => {
            vec!["each clause needs a closing 0"]
        }
        "reads +1 as 1, with a warning" => vec!["warning[plus-sign]"],
        "warns, as for a missing header" => vec!["warning[missing-header]"],
        "verifies, as with a proof of no bytes" => vec!["s VERIFIED"],
        "names both deletions" => vec!["would hold (line 1)", "would hold (line 2)"],
        "names the format IDRUP" => vec!["(IDRUP)"],
        "says that RAT lemmas look like inputs in such a trace, and to check the DRAT proof" => {
            vec!["RAT lemmas look like input clauses", "check the DRAT proof"]
        }
        "says that it is no formula or proof" => vec!["no formula or proof"],
        "refuses a compression that it does not write" => vec!["`.7z` is not written"],
        "warns that other tools take this name for binary LRAT, and names --to" => {
            vec!["for binary LRAT", "--to lrat-binary"]
        }
        "shows numbers, since these comments are no names" => vec!["-1 | 3"],
        "shows door, lamp and bell" => vec!["-door | lamp", "-lamp | bell"],
        "shows aux2 for variable 2" => vec!["-door | aux2", "-aux2 | Door Bell"],
        unknown => panic!("no expectation for {unknown:?}"),
    }
}

#[test]
fn each_row_of_the_table_holds() {
    let files = fs::read_dir(corpus("ordinary")).unwrap().map(Result::unwrap);
    let files: Vec<_> =
        files.map(|file| (file.file_name().into_string().unwrap(), fs::read(file.path()).unwrap())).collect();
    for row in read_table(&corpus("ordinary/expected.tsv")) {
        let sandbox = sandbox();
        files.iter().for_each(|(name, bytes)| _ = sandbox.write(name, bytes));
        let run = sandbox.run(&row[0]).exits(row[1].parse().unwrap());
        expected_words(&row[2]).into_iter().fold(run, |run, words| run.says(words));
        assert!(
            files.iter().all(|(name, bytes)| fs::read(sandbox.path(name)).unwrap() == *bytes),
            "{}",
            row[0]
        );
    }
}

#[test]
fn compressed_files_are_read_with_padding_and_any_settings() {
    let sandbox = sandbox();
    let files =
        ["formats/dlx2_aa.cnf", "formats/cadical-text.drat"].map(|name| fs::read(corpus(name)).unwrap());
    sandbox.write("a.cnf", &files[0]).write("a.drat", &files[1]);
    let commands = [
        "gzip",
        "bzip2",
        "xz",
        "lz4",
        "lz4 -l",
        "lz4 -BD -B4",
        "xz -Flzma --lzma1=lc=0,lp=2,pb=0,dict=5000",
        "lzma_alone e -si -so -lc8 -lp4",
    ];
    for command in commands {
        sandbox
            .run_in_shell(&format!("{command} <a.drat >whole 2>/dev/null && head -c -9 whole >cut"))
            .exits(0);
        sandbox.run("check a.cnf whole").exits(0);
        sandbox.run("check a.cnf cut").exits(1).says("[ends-early]");
    }
    for command in ["gzip", "bzip2", "xz", "lz4"] {
        let script = format!(
            "(head -n 99 a.drat | {command}; tail -n +100 a.drat | {command}; head -c 1001 /dev/zero) >padded"
        );
        sandbox.run_in_shell(&script).exits(0);
        sandbox.run("check a.cnf padded").exits(0);
        sandbox
            .run_in_shell("echo 'and some other text' >>padded && \"$0\" check a.cnf padded")
            .exits(1)
            .says("[damaged-file]");
    }
}

#[test]
fn the_lemmas_of_drat_are_counted_as_the_file_has_them() {
    let [formula, proof] = ["formats/dlx2_aa.cnf", "formats/cadical-text.drat"].map(corpus);
    let report = sandbox()
        .run(&format!("check {} {} --stats --format json", formula.display(), proof.display()))
        .exits(0)
        .json();
    assert_eq!([&report["figures"]["lemmas"], &report["stats"]["lemmas"]], [3573; 2]);
}
