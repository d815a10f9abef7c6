//! `resolint backbone` beside CadiBack on `corpus/sat`, as whole processes. The two must find the same literals.
//!
//!     cargo bench -p resolint --bench backbone [-- --only PART_OF_A_NAME]

use std::{collections::BTreeSet, fs};

use resolint_test_support::{
    bench::{median, options, peer, print_columns, print_figures, print_means, strict_formula, wall_time},
    corpus,
};

const COLUMNS: [(&str, usize); 3] = [("ms", 0), ("CadiBack's ms", 0), ("Speed against that", 2)];

fn main() {
    let ([only], cadiback, folder) = (options(["only"]), peer("cadiback"), tempfile::tempdir().unwrap());
    let mut files: Vec<_> = corpus("sat").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension().is_some_and(|ending| ending == "cnf"));
    files.retain(|file| only.as_ref().is_none_or(|only| file.to_string_lossy().contains(only)));
    files.sort();
    print_columns("Formula", &COLUMNS);
    let (formula, mut rows) = (folder.path().join("a.cnf"), Vec::new());
    for file in files {
        fs::write(&formula, strict_formula(&fs::read_to_string(&file).unwrap())).unwrap();
        let rounds = [(); 5].map(|()| {
            let (run, ours) =
                wall_time(env!("CARGO_BIN_EXE_resolint"), &[&"backbone", &formula, &"--format=json"]);
            let literals: BTreeSet<i64> = serde_json::from_value(run.json()["literals"].take()).unwrap();
            let theirs = cadiback.as_ref().map(|cadiback| wall_time(cadiback, &[&"-q", &formula])).map(
                |(run, seconds)| {
                    let listed = run.stdout.lines().filter_map(|line| line.strip_prefix("b ")?.parse().ok());
                    assert_eq!(
                        listed.filter(|&literal: &i64| literal != 0).collect::<BTreeSet<_>>(),
                        literals
                    );
                    seconds
                },
            );
            (ours, theirs)
        });
        let ours = median(rounds.map(|round| round.0));
        let theirs = cadiback.is_some().then(|| median(rounds.iter().filter_map(|round| round.1)));
        rows.push([Some(1e3 * ours), theirs.map(|theirs| 1e3 * theirs), theirs.map(|theirs| theirs / ours)]);
        print_figures(&file.file_stem().unwrap().to_string_lossy(), &rows[rows.len() - 1], &COLUMNS);
    }
    print_means(&rows, &COLUMNS);
}
