//! `resolint mes` beside MUSer2 on `corpus/sat` or another folder, and the certification of each finished result.
//!
//! `cargo bench -p resolint --bench mes -- [--table speed|certify] [--only PART_OF_A_NAME] [--folder FOLDER]`

use std::{
    path::{Path, PathBuf},
    process::{Command, Stdio},
    thread,
    time::{Duration, Instant},
};

use resolint_test_support::{
    bench::{Cost, geometric_mean, measure, options, peer, print_heading, print_row},
    corpus,
};
use serde_json::Value;

/// An unfinished run counts as this long.
const LIMIT_SECONDS: f64 = 30.0;
const MUSER_MODES: [&[&str]; 2] = [&["-irr", "-imr"], &["-irr", "-imr", "-chunk", "1000"]];

fn main() {
    let [table, only, folder] = options(["table", "only", "folder"]);
    let wanted = only.unwrap_or_default();
    let files = folder
        .map_or_else(|| corpus("sat"), PathBuf::from)
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut formulas: Vec<_> =
        files.filter(|file| file.extension().is_some_and(|ending| ending == "cnf")).collect();
    formulas.retain(|formula| name(formula).contains(&wanted));
    formulas.sort();
    if table.as_deref() != Some("certify") {
        formulas = compare_speed(formulas);
    }
    if table.as_deref() != Some("speed") {
        certify(&formulas);
    }
}

fn name(formula: &Path) -> String {
    formula.file_stem().unwrap().to_string_lossy().into_owned()
}

fn run_mes(formula: &Path, flag: &str) -> (Cost, Value) {
    let folder = tempfile::tempdir().unwrap();
    let (output, limit) = (folder.path().join("result.cnf"), format!("--time-limit={LIMIT_SECONDS}"));
    let cost = measure(
        env!("CARGO_BIN_EXE_resolint"),
        &[&"mes", &formula, &"-o", &output, &limit, &"--format=json", &flag],
    );
    assert_eq!(cost.run.exit, Some(0), "{}", cost.run.stderr);
    let report = cost.run.json();
    (cost, report)
}

/// Starts both modes at once, each on a core of its own, and gives the time of the first to finish.
fn run_muser(muser: &Path, formula: &Path) -> Option<f64> {
    let started = Instant::now();
    let start = |mode| Command::new(muser).args(mode).arg(formula).stdout(Stdio::null()).spawn().unwrap();
    let mut runs = MUSER_MODES.map(start);
    let mut seconds = None;
    while seconds.is_none() && started.elapsed().as_secs_f64() < LIMIT_SECONDS {
        thread::sleep(started.elapsed() / 500 + Duration::from_micros(100));
        // MUSer2 ends with 20 when it has a result.
        let finished =
            runs.iter_mut().any(|run| run.try_wait().unwrap().is_some_and(|exit| exit.code() == Some(20)));
        seconds = finished.then(|| started.elapsed().as_secs_f64());
    }
    for mut run in runs {
        run.kill().and_then(|()| run.wait()).unwrap();
    }
    seconds
}

fn shown(seconds: Option<f64>) -> String {
    seconds.map_or(format!(">{LIMIT_SECONDS}"), |seconds| format!("{seconds:.3}"))
}

/// Returns the formulas that were finished.
fn compare_speed(formulas: Vec<PathBuf>) -> Vec<PathBuf> {
    let muser = peer("muser2");
    let count = formulas.len();
    let (mut finished, mut ratios, mut too_slow) = (Vec::new(), Vec::new(), 0);
    print_heading(&[
        "formula",
        "kept",
        "removed",
        "undecided",
        "seconds",
        "CPU seconds",
        "MB",
        "MUSer2 seconds",
        "speed-up",
    ]);
    for formula in formulas {
        let (cost, report) = run_mes(&formula, "--quiet");
        let seconds = (report["minimal"] == true).then_some(cost.seconds);
        let mut cells = vec![name(&formula)];
        cells.extend(["kept", "removed", "undecided"].map(|field| report[field].to_string()));
        cells.extend([
            shown(seconds),
            format!("{:.2}", cost.cpu_seconds),
            format!("{:.0}", cost.peak_megabytes),
        ]);
        if let Some(muser) = &muser {
            let peer_seconds = run_muser(muser, &formula);
            let [ours, theirs] = [seconds, peer_seconds].map(|seconds| seconds.unwrap_or(LIMIT_SECONDS));
            cells.extend([shown(peer_seconds), format!("{:.1}", theirs / ours)]);
            ratios.push(theirs / ours);
            too_slow += usize::from(ours > 2.0 * theirs + 0.1);
        }
        print_row(&cells);
        finished.extend(seconds.map(|_| formula));
    }
    println!("\nfinished {} of {count}", finished.len());
    if !ratios.is_empty() {
        println!("speed-up, geometric mean: {:.1}", geometric_mean(ratios));
        println!("formulas that take more than twice MUSer2's time plus 0.1 s: {too_slow}");
    }
    finished
}

fn certify(formulas: &[PathBuf]) {
    print_heading(&["formula", "minimal", "certified", "seconds with --certify", "MB"]);
    for formula in formulas {
        let (cost, report) = run_mes(formula, "--certify");
        let [minimal, certified] = ["minimal", "certified"].map(|field| report[field].to_string());
        let (seconds, megabytes) = (format!("{:.2}", cost.seconds), format!("{:.0}", cost.peak_megabytes));
        print_row(&[name(formula), minimal, certified, seconds, megabytes]);
    }
}
