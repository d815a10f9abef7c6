//! What each effort gains on the proofs of `corpus/real`, and what it costs.
//!
//!     cargo bench -p resolint --bench real -- [--rows LIST] [--only NAME,...] [--max-factor N]
//!
//! The rows are `fast`, `default`, `cores` and `max`; the last two need `default`. The referee and cake_lpr check
//! every output. `kissat` makes the proofs that the corpus does not store, and `resolint-1.0.0` is the release.

use std::{
    ffi::OsStr,
    fs,
    path::{Path, PathBuf},
    thread,
};

use resolint_test_support::{
    RealProof,
    bench::{Cost, geometric_mean, measure, options, peer, print_heading, print_row},
    referee,
};
use tempfile::TempDir;

const RESOLINT: &str = env!("CARGO_BIN_EXE_resolint");
/// Below this many seconds, trimming and the fast effort run three times, and the quickest counts.
const REPEATED_BELOW: f64 = 5.0;

/// A proof's row of the table. A figure that was not asked for, or whose peer is missing, is `None`.
#[derive(Default)]
struct Row {
    fast: Option<f64>,
    fast_over_trim: Option<f64>,
    default: Option<f64>,
    seconds: Option<f64>,
    cpu_seconds: Option<f64>,
    megabytes: Option<f64>,
    speed_up: Option<f64>,
    released: Option<f64>,
    cpu_over_released: Option<f64>,
    max: Option<f64>,
}

/// The heading of each column, its decimals and its figure.
type Column = (&'static str, usize, fn(&Row) -> Option<f64>);
const COLUMNS: [Column; 10] = [
    ("`fast`", 3, |row| row.fast),
    ("Time over trimming", 2, |row| row.fast_over_trim),
    ("`default`", 3, |row| row.default),
    ("Seconds", 1, |row| row.seconds),
    ("CPU s", 1, |row| row.cpu_seconds),
    ("Peak MB", 0, |row| row.megabytes),
    ("Gain of a second core", 2, |row| row.speed_up),
    ("Release 1.0", 3, |row| row.released),
    ("CPU over 1.0", 2, |row| row.cpu_over_released),
    ("`max`", 3, |row| row.max),
];

struct Bench {
    folder: TempDir,
    rows: String,
    max_factor: f64,
    kissat: Option<PathBuf>,
    cake_lpr: Option<PathBuf>,
    released: Option<PathBuf>,
}

impl Bench {
    fn output(&self, label: &str) -> PathBuf {
        self.folder.path().join(format!("{label}.lrat"))
    }

    fn compress(&self, program: impl AsRef<Path>, input: &RealProof, label: &str, flags: &str) -> Cost {
        let (output, flags) = (self.output(label), flags.split_whitespace().collect::<Vec<_>>());
        _ = fs::remove_file(&output);
        let mut arguments: Vec<&dyn AsRef<OsStr>> =
            vec![&"compress", &input.formula, &input.proof, &"-o", &output];
        arguments.extend(flags.iter().map(|flag| flag as &dyn AsRef<OsStr>));
        let cost = measure(program, &arguments);
        assert_eq!(cost.run.exit, Some(0), "{}: {}", input.name, cost.run.stderr);
        cost
    }

    /// The size of an output against the trimmed proof, once both checkers have accepted it.
    fn judge(&self, input: &RealProof, label: &str) -> Option<f64> {
        let output = self.output(label);
        let figures = thread::scope(|scope| {
            let figures = scope.spawn(|| referee(&input.formula, &output));
            if let Some(cake_lpr) = &self.cake_lpr {
                measure(cake_lpr, &[&input.formula, &output]).run.says("s VERIFIED UNSAT");
            }
            figures.join().unwrap()
        });
        Some(figures["size"].as_f64().unwrap() / input.trimmed_size)
    }

    fn fast(&self, input: &RealProof, row: &mut Row) {
        let (mut trim, mut fast) = (f64::MAX, f64::MAX);
        for _ in 0..3 {
            trim = trim.min(self.compress(RESOLINT, input, "trim", "--passes trim --jobs 2").seconds);
            fast = fast.min(self.compress(RESOLINT, input, "fast", "--effort fast --jobs 2").seconds);
            if trim > REPEATED_BELOW {
                break;
            }
        }
        (row.fast, row.fast_over_trim) = (self.judge(input, "fast"), Some(fast / trim));
    }

    fn default(&self, input: &RealProof, row: &mut Row) {
        let Cost { seconds, cpu_seconds, peak_megabytes, .. } =
            self.compress(RESOLINT, input, "default", "--jobs 2");
        row.default = self.judge(input, "default");
        (row.seconds, row.cpu_seconds, row.megabytes) =
            (Some(seconds), Some(cpu_seconds), Some(peak_megabytes));
    }

    /// This build and the release run at the same time, on one core each, so a drift of the machine hits both.
    fn cores(&self, input: &RealProof, row: &mut Row) {
        let (ours, theirs) = thread::scope(|scope| {
            let run = |program| scope.spawn(move || self.compress(program, input, "released", "--jobs 1"));
            let theirs = self.released.as_ref().map(run);
            (self.compress(RESOLINT, input, "one", "--jobs 1"), theirs.map(|theirs| theirs.join().unwrap()))
        });
        let [one, two] = ["one", "default"].map(|label| fs::read(self.output(label)).unwrap());
        assert!(one == two, "{}: the output depends on the number of cores", input.name);
        row.speed_up = row.seconds.map(|seconds| ours.seconds / seconds);
        if let Some(theirs) = theirs {
            let size = referee(&input.formula, &self.output("released"))["size"].as_f64().unwrap();
            row.released = Some(size / input.trimmed_size);
            row.cpu_over_released = Some(ours.cpu_seconds / theirs.cpu_seconds);
        }
    }

    fn max(&self, input: &RealProof, row: &mut Row) {
        let limit = self.max_factor * row.seconds.expect("the row `max` needs the row `default`");
        self.compress(RESOLINT, input, "max", &format!("--effort max --time-limit {limit:.0} --jobs 2"));
        row.max = self.judge(input, "max");
    }

    fn measure_row(&self, input: &RealProof) -> Row {
        let mut row = Row::default();
        for name in self.rows.split(',') {
            match name {
                "fast" => self.fast(input, &mut row),
                "default" => self.default(input, &mut row),
                "cores" => self.cores(input, &mut row),
                "max" => self.max(input, &mut row),
                other => panic!("there is no row `{other}`"),
            }
        }
        row
    }
}

fn print_figures(label: &str, size: String, figure: impl Fn(&Column) -> Option<f64>) {
    let cell =
        |column: &Column| figure(column).map_or(String::new(), |figure| format!("{figure:.*}", column.1));
    print_row(&[label.to_owned(), size].into_iter().chain(COLUMNS.iter().map(cell)).collect::<Vec<_>>());
}

fn main() {
    let [rows, only, max_factor] = options(["rows", "only", "max-factor"]);
    let bench = Bench {
        folder: TempDir::new().unwrap(),
        rows: rows.unwrap_or("fast,default,cores,max".to_owned()),
        max_factor: max_factor.map_or(10.0, |factor| factor.parse().unwrap()),
        kissat: peer("kissat"),
        cake_lpr: peer("cake_lpr"),
        released: peer("resolint-1.0.0"),
    };
    print_heading(&[&["Proof", "Trimmed size, millions"][..], &COLUMNS.map(|column| column.0)].concat());
    let mut rows = Vec::new();
    for input in RealProof::all(only.as_deref(), bench.folder.path())
        .into_iter()
        .filter(|input| input.prepare(bench.kissat.as_deref()))
    {
        let row = bench.measure_row(&input);
        print_figures(&input.name, format!("{:.1}", input.trimmed_size / 1e6), |column| column.2(&row));
        rows.push(row);
    }
    let mean = |column: &Column| rows.iter().map(column.2).collect::<Option<Vec<_>>>().map(geometric_mean);
    print_figures("Geometric mean", String::new(), mean);
}
