//! How soon `resolint watch` has a result after a small proof is closed, and how fast it clears a heap.

use std::{fs, time::Instant};

use resolint_test_support::{bench::*, *};

const SINGLE_PROOFS: u64 = 30;
const HEAP: u64 = 1000;

fn start(arguments: &[&str]) -> (Sandbox, Background) {
    let sandbox = Sandbox::new(env!("CARGO_BIN_EXE_resolint"));
    fs::create_dir(sandbox.path("in")).unwrap();
    let watcher = Background::start(sandbox.command().args(["watch", "in", "--format=json"]).args(arguments));
    watcher.next_json();
    (sandbox, watcher)
}

/// The seconds from closing the last of these proofs to having all their results.
fn seconds_for(sandbox: &Sandbox, seeds: std::ops::Range<u64>, variables: u32) -> f64 {
    let pairs: Vec<_> = seeds.clone().map(|seed| (seed, refuted_random_formula(seed, variables))).collect();
    for (seed, (formula, proof)) in &pairs {
        sandbox.write(&format!("in/{seed}.cnf"), cnf_text(formula));
        sandbox.write(&format!("in/{seed}.lrat"), lrat_text(formula, proof));
    }
    let closed = Instant::now();
    for seed in seeds {
        eventually("a result is there", || sandbox.path(&format!("in/{seed}.min.lrat")).exists());
    }
    closed.elapsed().as_secs_f64()
}

fn main() {
    print_heading(&["changes found by", "median from close to result", "slowest"]);
    for (name, arguments) in [("notifications", &[][..]), ("--poll=0.2", &["--poll=0.2"])] {
        let (sandbox, _watcher) = start(arguments);
        let times: Vec<_> =
            (0..SINGLE_PROOFS).map(|seed| seconds_for(&sandbox, seed..seed + 1, 60)).collect();
        let slowest = times.iter().copied().fold(0.0, f64::max);
        print_row(&[name.to_owned(), format!("{:.2} s", median(times)), format!("{slowest:.2} s")]);
    }
    let (sandbox, _watcher) = start(&["--effort=fast"]);
    println!("\n{HEAP} proofs at once, at --effort fast: {:.1} s", seconds_for(&sandbox, 0..HEAP, 60));
}
