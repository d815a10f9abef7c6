//! Flips a literal in the middle of each real DRAT proof, and times the search for the earliest wrong step.
//!
//!     cargo bench -p resolint --bench failure [-- --only NAME]

use std::{fs, path::Path};

use resolint_test_support::{
    RealProof,
    bench::{options, peer, print_columns, print_figures, print_means, wall_time},
};

const RESOLINT: &str = env!("CARGO_BIN_EXE_resolint");
const COLUMNS: [(&str, usize); 3] =
    [("`check --all-steps`, s", 2), ("`drat-trim -f`, s", 2), ("Speed against that", 2)];

/// Where the lemmas of a binary proof begin that have some literals.
fn lemma_starts(proof: &[u8]) -> Vec<usize> {
    let mut end = 0;
    let starts = proof.split_inclusive(|&byte| byte == 0).filter_map(|step| {
        end += step.len();
        (step[0] == b'a' && step.len() > 2).then_some(end - step.len())
    });
    starts.collect()
}

fn measure_row(input: &RealProof, drat_trim: Option<&Path>) -> [Option<f64>; 3] {
    let (proof, flipped) = (fs::read(&input.proof).unwrap(), input.proof.with_extension("flipped.drat"));
    let starts = lemma_starts(&proof);
    // A flipped lemma may happen to hold.
    let ours = starts[starts.len() / 2..].iter().step_by(7).find_map(|&start| {
        let mut bytes = proof.clone();
        bytes[start + 1] ^= 1;
        fs::write(&flipped, bytes).unwrap();
        let (run, seconds) =
            wall_time(RESOLINT, &[&"check", &input.formula, &flipped, &"--all-steps", &"--format", &"json"]);
        run.stdout.contains(&format!("\"offset\":{start},")).then_some(seconds)
    });
    let theirs = drat_trim.map(|drat_trim| wall_time(drat_trim, &[&input.formula, &flipped, &"-f", &"-w"]));
    let theirs = theirs.filter(|(run, _)| run.stdout.contains("s NOT VERIFIED")).map(|(_, seconds)| seconds);
    [ours, theirs, theirs.zip(ours).map(|(theirs, ours)| theirs / ours)]
}

fn main() {
    let ([only], drat_trim) = (options(["only"]), peer("drat-trim"));
    let folder = tempfile::tempdir().unwrap();
    print_columns("Proof", &COLUMNS);
    let mut rows = Vec::new();
    // Those that come with the corpus.
    for input in
        RealProof::all(only.as_deref(), folder.path()).into_iter().filter(|input| input.prepare(None))
    {
        rows.push(measure_row(&input, drat_trim.as_deref()));
        print_figures(&input.name, &rows[rows.len() - 1], &COLUMNS);
    }
    print_means(&rows, &COLUMNS);
}
