//! Times the check of the DRAT proofs of `corpus/real` beside gratgen and drat-trim, as whole processes.
//!
//!     cargo bench -p resolint --bench drat -- [--only NAME,...]
//!
//! `kissat` makes the proofs that the corpus does not store.

use std::{ffi::OsStr, path::Path};

use resolint_test_support::{
    RealProof,
    bench::{Cost, measure, megabytes, options, peer, print_columns, print_figures, print_means},
};

const RESOLINT: &str = env!("CARGO_BIN_EXE_resolint");
const COLUMNS: [(&str, usize); 9] = [
    ("DRAT, MB", 1),
    ("Seconds", 2),
    ("Peak MB", 0),
    ("gratgen's seconds", 2),
    ("gratgen's peak MB", 0),
    ("Speed against gratgen", 2),
    ("With one thread each", 2),
    ("Memory against gratgen", 2),
    ("Speed against drat-trim", 2),
];

fn verify(program: &Path, before: &[&str], input: &RealProof, after: &[&str]) -> Cost {
    let mut arguments: Vec<&dyn AsRef<OsStr>> = before.iter().map(|word| word as _).collect();
    arguments.extend([&input.formula as &dyn AsRef<OsStr>, &input.proof]);
    arguments.extend(after.iter().map(|word| word as &dyn AsRef<OsStr>));
    let cost = measure(program, &arguments);
    let said = [&cost.run.stdout[..], &cost.run.stderr].concat();
    assert!(said.contains("s VERIFIED"), "{}: {said}", input.name);
    cost
}

fn measure_row(input: &RealProof, gratgen: Option<&Path>, drat_trim: Option<&Path>) -> [Option<f64>; 9] {
    let [(two, peer_two), (one, peer_one)] = ["2", "1"].map(|threads| {
        let ours = verify(RESOLINT.as_ref(), &["check", "--jobs", threads], input, &[]);
        (
            ours,
            gratgen.map(|gratgen| verify(gratgen, &[], input, &["-b", "--no-progress-bar", "-j", threads])),
        )
    });
    // It takes one of the proofs for trivial, and does not check it.
    let trimmer = drat_trim.map(|drat_trim| verify(drat_trim, &[], input, &["-w"]));
    let trimmer = trimmer.filter(|cost| !cost.run.stdout.contains("trivial"));
    let peer_two = peer_two.as_ref();
    [
        Some(megabytes(&input.proof)),
        Some(two.seconds),
        Some(two.peak_megabytes),
        peer_two.map(|peer| peer.seconds),
        peer_two.map(|peer| peer.peak_megabytes),
        peer_two.map(|peer| peer.seconds / two.seconds),
        peer_one.map(|peer| peer.seconds / one.seconds),
        peer_two.map(|peer| two.peak_megabytes / peer.peak_megabytes),
        trimmer.map(|peer| peer.seconds / two.seconds),
    ]
}

fn main() {
    let [only] = options(["only"]);
    let [kissat, gratgen, drat_trim] = ["kissat", "gratgen", "drat-trim"].map(peer);
    let folder = tempfile::tempdir().unwrap();
    print_columns("Proof", &COLUMNS);
    let mut rows = Vec::new();
    for input in RealProof::all(only.as_deref(), folder.path()) {
        if input.prepare(kissat.as_deref()) {
            let row = measure_row(&input, gratgen.as_deref(), drat_trim.as_deref());
            print_figures(&input.name, &row, &COLUMNS);
            rows.push(row);
        }
    }
    print_means(&rows, &COLUMNS);
}
