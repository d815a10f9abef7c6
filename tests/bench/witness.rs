//! Checks and compresses the PR and SR proofs of `corpus/witness` beside dpr-trim and dsr-trim, as whole processes.
//!
//!     cargo bench -p resolint --bench witness
//!
//! cake_lpr and lsr-check must accept each result, as text and in binary.

use std::{ffi::OsStr, fs, path::Path};

use resolint_test_support::{
    bench::{median, options, peer, print_columns, print_figures, print_means, wall_time},
    corpus, unpack,
};

const RESOLINT: &str = env!("CARGO_BIN_EXE_resolint");
const COLUMNS: [(&str, usize); 6] = [
    ("Check, ms", 1),
    ("Peer, ms", 1),
    ("Speed against the peer", 2),
    ("Peer's LPR or LSR, kB", 0),
    ("Bytes against that", 2),
    ("Pack against xz", 2),
];

fn seconds_to_verify(program: &Path, arguments: &[&dyn AsRef<OsStr>]) -> f64 {
    let (run, seconds) = wall_time(program, arguments);
    assert!(run.stdout.contains("s VERIFIED"), "{}: {run:?}", program.display());
    seconds
}

/// `peers` are the one that finds hints and the one that checks them.
fn measure_row(
    formula: &Path,
    proof: &Path,
    hinted: &str,
    peers: &[Option<std::path::PathBuf>; 2],
) -> [Option<f64>; 6] {
    let (output, [trimmer, checker]) = (proof.with_extension("out"), peers);
    let bytes = |file: &Path| fs::metadata(file).unwrap().len() as f64;
    let compress = |format: &str| {
        wall_time(RESOLINT, &[&"compress", &formula, &proof, &"--to", &format, &"-o", &output]).0.exits(0);
        checker
            .iter()
            .filter(|_| format != "pack")
            .for_each(|checker| _ = seconds_to_verify(checker, &[&formula, &output]));
        bytes(&output)
    };
    let [ours, _, pack] = [hinted, &format!("{hinted}-binary"), "pack"].map(compress);
    let rounds = [(); 15].map(|()| {
        let theirs = trimmer.as_ref().map(|trimmer| seconds_to_verify(trimmer, &[&formula, &proof]));
        (seconds_to_verify(RESOLINT.as_ref(), &[&"check", &formula, &proof]), theirs)
    });
    let own_time = median(rounds.map(|round| round.0));
    let peer_time = trimmer.is_some().then(|| median(rounds.iter().filter_map(|round| round.1)));
    let theirs = trimmer.as_ref().map(|trimmer| {
        match hinted {
            "lpr" => seconds_to_verify(trimmer, &[&formula, &proof, &"-L", &output]),
            _ => seconds_to_verify(trimmer, &[&formula, &proof, &output]),
        };
        bytes(&output)
    });
    wall_time("xz", &[&"-kf", &proof]).0.exits(0);
    let xz = bytes(Path::new(&format!("{}.xz", proof.display())));
    [
        Some(1e3 * own_time),
        peer_time.map(|seconds| 1e3 * seconds),
        peer_time.map(|seconds| seconds / own_time),
        theirs.map(|theirs| theirs / 1e3),
        theirs.map(|theirs| ours / theirs),
        Some(pack / xz),
    ]
}

fn main() {
    let [] = options([]);
    let (for_pr, for_sr) = (["dpr-trim", "cake_lpr"].map(peer), ["dsr-trim", "lsr-check"].map(peer));
    let folder = tempfile::tempdir().unwrap();
    let mut names: Vec<_> = fs::read_dir(corpus("witness"))
        .unwrap()
        .map(|file| file.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    print_columns("Proof", &COLUMNS);
    let mut rows = Vec::new();
    for name in names.iter().filter_map(|name| name.strip_suffix(".xz")) {
        let (stem, hinted, peers) = match name.rsplit_once('.') {
            Some((stem, "pr")) => (stem, "lpr", &for_pr),
            Some((stem, "sr")) => (stem, "lsr", &for_sr),
            _ => continue,
        };
        let [formula, proof] = [&format!("{stem}.cnf"), name].map(|name| {
            unpack(&corpus(&format!("witness/{name}.xz")), &folder.path().join(name));
            folder.path().join(name)
        });
        rows.push(measure_row(&formula, &proof, hinted, peers));
        print_figures(name, &rows[rows.len() - 1], &COLUMNS);
    }
    print_means(&rows, &COLUMNS);
}
