//! `resolint backbone` beside CadiBack on `corpus/sat`, as whole processes. The two must find the same literals.
//!
//!     cargo bench -p resolint --bench backbone [-- --only PART_OF_A_NAME]

use std::{collections::BTreeSet, fs};

use resolint_test_support::{
    bench::{median, options, peer, print_columns, print_figures, print_means, strict_formula, wall_time},
    corpus,
};

/// An unfinished run counts as this long.
const LIMIT_SECONDS: f64 = 10.0;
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
        let limit = format!("--time-limit={LIMIT_SECONDS}");
        let round = || {
            let (run, ours) =
                wall_time(env!("CARGO_BIN_EXE_resolint"), &[&"backbone", &formula, &limit, &"--format=json"]);
            let literals: Option<BTreeSet<i64>> = serde_json::from_value(run.json()["literals"].take())
                .ok()
                .filter(|_| run.json()["complete"] == true);
            let theirs = cadiback.as_ref().map(|cadiback| {
                // Starting `timeout` would count against a run of a few milliseconds.
                let (run, seconds) = match ours > 1.0 {
                    true => wall_time("timeout", &[&LIMIT_SECONDS.to_string(), cadiback, &"-q", &formula]),
                    false => wall_time(cadiback, &[&"-q", &formula]),
                };
                let listed = run.stdout.lines().filter_map(|line| line.strip_prefix("b ")?.parse().ok());
                let listed: BTreeSet<_> = listed.filter(|&literal: &i64| literal != 0).collect();
                assert!(
                    seconds >= LIMIT_SECONDS || literals.as_ref().is_none_or(|literals| *literals == listed)
                );
                seconds.min(LIMIT_SECONDS)
            });
            (if literals.is_some() { ours } else { LIMIT_SECONDS }, theirs)
        };
        let mut rounds = vec![round()];
        if rounds[0].0.max(rounds[0].1.unwrap_or(0.0)) < 1.0 {
            rounds.extend([(); 4].map(|()| round()));
        }
        let ours = median(rounds.iter().map(|round| round.0));
        let theirs = cadiback.is_some().then(|| median(rounds.iter().filter_map(|round| round.1)));
        rows.push([Some(1e3 * ours), theirs.map(|theirs| 1e3 * theirs), theirs.map(|theirs| theirs / ours)]);
        print_figures(&file.file_stem().unwrap().to_string_lossy(), &rows[rows.len() - 1], &COLUMNS);
    }
    print_means(&rows, &COLUMNS);
}
