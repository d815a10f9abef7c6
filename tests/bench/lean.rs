//! Has `bv_decide?` store a certificate with Lean's own solver and with resolint, and replays each with `bv_check`.
//!
//!     cargo bench -p resolint --bench lean [-- --only NAME]

use std::{fs, time::Instant};

use resolint_test_support::{
    RealChecker, Sandbox,
    bench::{options, print_columns, print_figures, print_means},
    checkout, corpus, stored_certificate, with_solver,
};

const COLUMNS: [(&str, usize); 8] = [
    ("Lean's kB", 0),
    ("Bytes", 2),
    ("At `max`", 2),
    ("Lean's proving, s", 1),
    ("Proving, s", 1),
    ("Lean's replay, ms", 0),
    ("Replay", 2),
    ("At `max`", 2),
];
const MAX: (&str, &str) = ("effort = 'max'\ntime-limit = 30", "bv_decide? (timeout := 30)");
const REPLAYS: usize = 3;

fn seconds(lean: &RealChecker, sandbox: &Sandbox, file: &str) -> f64 {
    let start = Instant::now();
    lean.compile(sandbox, file).exits(0);
    start.elapsed().as_secs_f64()
}

/// As Lean itself times the theorem, which leaves out its start-up and the noise of that.
fn seconds_of_theorem(lean: &RealChecker, sandbox: &Sandbox, file: &str) -> f64 {
    sandbox.write(
        "timed.lean",
        sandbox.read(file).replace("\ntheorem", "\nset_option Elab.async false\n#time theorem"),
    );
    let run = lean.compile(sandbox, "timed.lean").exits(0);
    let (_, rest) = run.stdout.split_once("time: ").expect("Lean gives the time");
    rest.split_once("ms").unwrap().0.parse::<f64>().unwrap() / 1e3
}

fn measure_row(lean: &RealChecker, source: &str) -> [Option<f64>; 8] {
    let ways = [("cadical", ("", "bv_decide?")), ("resolint", ("", "bv_decide?")), ("resolint", MAX)];
    let stored = ways.map(|(solver, (settings, tactic))| {
        let sandbox = Sandbox::new(env!("CARGO_BIN_EXE_resolint"));
        sandbox.write("resolint.toml", settings).write("a.lean", with_solver(source, solver, tactic));
        let (proving, name) = (seconds(lean, &sandbox, "a.lean"), stored_certificate(&sandbox));
        sandbox.write("a.lean", with_solver(source, solver, &format!("bv_check \"{name}\"")));
        (fs::metadata(sandbox.path(&name)).unwrap().len() as f64, proving, sandbox)
    });
    stored[0].2.write("start.lean", source.replace("bv_decide", "sorry"));
    // The least of some runs, taken in turns.
    let mut times = [f64::INFINITY; 4];
    for _ in 0..REPLAYS {
        let files = stored.iter().map(|stored| (&stored.2, "a.lean")).chain([(&stored[0].2, "start.lean")]);
        times
            .iter_mut()
            .zip(files)
            .for_each(|(least, (sandbox, file))| *least = least.min(seconds_of_theorem(lean, sandbox, file)));
    }
    let ([own, usual, max], replay) = (&stored, |way: usize| times[way] - times[3]);
    [
        own.0 / 1e3,
        usual.0 / own.0,
        max.0 / own.0,
        own.1,
        usual.1,
        1e3 * replay(0),
        replay(1) / replay(0),
        replay(2) / replay(0),
    ]
    .map(Some)
}

fn main() {
    let ([only], lean) = (options(["only"]), RealChecker::lean());
    print_columns("Theorem", &COLUMNS);
    let mut rows = Vec::new();
    for folder in [corpus("lean"), checkout().join("tests/fixtures/lean")] {
        let mut files: Vec<_> = fs::read_dir(folder).unwrap().map(|file| file.unwrap().path()).collect();
        files.sort();
        for file in files.iter().filter(|file| file.extension().is_some_and(|extension| extension == "lean"))
        {
            let name = file.file_stem().unwrap().to_str().unwrap();
            if name != "false" && only.as_ref().is_none_or(|only| name == only) {
                rows.push(measure_row(&lean, &fs::read_to_string(file).unwrap()));
                print_figures(name, &rows[rows.len() - 1], &COLUMNS);
            }
        }
    }
    print_means(&rows, &COLUMNS);
}
