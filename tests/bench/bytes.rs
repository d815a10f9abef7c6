//! The bytes that DRAT and packs take of the proofs of `corpus/real`, and the CPU time to write and check them.
//!
//!     cargo bench -p resolint --bench bytes -- [--rows LIST] [--only NAME,...] [--max-factor N] [--at-once N]
//!
//! The rows are `peers`, `fast`, `default`, `max` and `accepted`, in which drat-trim and gratgen check the DRAT of
//! `default`. It needs `kissat`. Every run has one thread, and `--at-once` proofs are done side by side.

use std::{
    collections::HashMap,
    fs,
    path::{Path, PathBuf},
};

use resolint_plugin_api::work_queue;
use resolint_test_support::{
    RealProof,
    bench::{geometric_mean, measure, options, peer, print_heading, print_row},
    unpack,
};
use tempfile::TempDir;

const RESOLINT: &str = env!("CARGO_BIN_EXE_resolint");
const BYTES: [&str; 8] =
    ["xz, MB", "zstd", "drat-trim and xz", "Pack, `fast`", "DRAT", "Pack", "DRAT, `max`", "Pack, `max`"];
const TIMES: [&str; 9] = [
    "Solver, s",
    "`check`, s",
    "Pack at `fast` over `check`",
    "DRAT over solver",
    "Pack over solver",
    "Check DRAT",
    "Check pack",
    "Check DRAT by drat-trim",
    "Check DRAT by gratgen",
];

struct Bench {
    rows: String,
    max_factor: f64,
    kissat: PathBuf,
    zstd: Option<PathBuf>,
    drat_trim: Option<PathBuf>,
    gratgen: Option<PathBuf>,
}

/// The measurements of one proof.
struct Trial<'a> {
    bench: &'a Bench,
    input: &'a RealProof,
    figures: HashMap<&'static str, f64>,
}

fn length(path: &Path) -> f64 {
    fs::metadata(path).unwrap().len() as f64
}

/// The bytes of a file under a compressor at its usual level, which for xz is 6.
fn compressed_length(program: impl AsRef<Path>, path: &Path, extension: &str) -> f64 {
    measure(program, &[&"-q", &"-k", &"-f", &path]).run.exits(0);
    length(Path::new(&format!("{}.{extension}", path.display())))
}

impl Trial<'_> {
    fn set_bytes(&mut self, column: &'static str, bytes: f64) {
        self.figures.insert(column, bytes / 1e6 / self.figures["xz, MB"]);
    }

    fn set_time(&mut self, column: &'static str, seconds: f64, against: &str) {
        self.figures.insert(column, seconds / self.figures[against]);
    }

    fn check(&self, proof: &Path) -> f64 {
        let cost = measure(RESOLINT, &[&"check", &"--jobs=1", &self.input.formula, &proof]);
        cost.run.exits(0);
        cost.cpu_seconds
    }

    /// Enters the bytes in `column`, and gives the output and the CPU time.
    fn compress(&mut self, column: &'static str, effort: &str) -> (PathBuf, f64) {
        let (extension, format) =
            if column.starts_with("Pack") { ("rpack", "pack") } else { ("drat.xz", "drat-binary") };
        let RealProof { formula, proof, .. } = self.input;
        let output = proof.with_extension(format!("{effort}.{extension}"));
        let seconds = if effort == "max" { self.bench.max_factor * self.figures["Solver, s"] } else { 1e6 };
        let [format, effort, limit] =
            [format!("--to={format}"), format!("--effort={effort}"), format!("--time-limit={seconds}")];
        let cost = measure(
            RESOLINT,
            &[&"compress", &"--jobs=1", formula, proof, &"-o", &output, &format, &effort, &limit],
        );
        cost.run.exits(0);
        self.set_bytes(column, length(&output));
        (output, cost.cpu_seconds)
    }

    fn default(&mut self) {
        for [bytes, writing, checking] in
            [["DRAT", "DRAT over solver", "Check DRAT"], ["Pack", "Pack over solver", "Check pack"]]
        {
            let (output, seconds) = self.compress(bytes, "default");
            self.set_time(writing, seconds, "Solver, s");
            self.set_time(checking, self.check(&output), "`check`, s");
        }
    }

    fn peers(&mut self) {
        let RealProof { formula, proof, .. } = self.input;
        if let Some(zstd) = &self.bench.zstd {
            self.set_bytes("zstd", compressed_length(zstd, proof, "zst"));
        }
        if let Some(drat_trim) = &self.bench.drat_trim {
            let trimmed = proof.with_extension("trimmed");
            // It takes one of the proofs for trivial, and writes none.
            if !measure(drat_trim, &[formula, proof, &"-C", &"-l", &trimmed])
                .run
                .says("s VERIFIED")
                .stdout
                .contains("trivial")
            {
                self.set_bytes("drat-trim and xz", compressed_length("xz", &trimmed, "xz"));
            }
        }
    }

    /// The time of each peer on our DRAT, against its time on the solver's.
    fn accepted(&mut self) {
        let (RealProof { formula, proof, .. }, ours) =
            (self.input, self.input.proof.with_extension("default.drat"));
        unpack(&proof.with_extension("default.drat.xz"), &ours);
        let peers = [
            ("Check DRAT by drat-trim", &self.bench.drat_trim, "-w"),
            ("Check DRAT by gratgen", &self.bench.gratgen, "-b"),
        ];
        for (column, peer, flag) in peers {
            let Some(peer) = peer else { continue };
            let seconds = [&ours, proof].map(|proof| {
                let cost = measure(peer, &[formula, proof, &flag]);
                (!cost.run.says("s VERIFIED").stdout.contains("trivial")).then_some(cost.cpu_seconds)
            });
            if let [Some(ours), Some(theirs)] = seconds {
                self.figures.insert(column, ours / theirs);
            }
        }
    }

    fn run(mut self) -> HashMap<&'static str, f64> {
        self.figures.insert("Solver, s", self.input.solve(&self.bench.kissat).cpu_seconds);
        self.figures.insert("xz, MB", compressed_length("xz", &self.input.proof, "xz") / 1e6);
        self.figures.insert("`check`, s", self.check(&self.input.proof));
        for row in self.bench.rows.split(',') {
            match row {
                "peers" => self.peers(),
                "fast" => {
                    let (_, seconds) = self.compress("Pack, `fast`", "fast");
                    self.set_time("Pack at `fast` over `check`", seconds, "`check`, s");
                }
                "default" => self.default(),
                "max" => ["DRAT, `max`", "Pack, `max`"]
                    .into_iter()
                    .for_each(|column| _ = self.compress(column, "max")),
                "accepted" => self.accepted(),
                other => panic!("there is no row `{other}`"),
            }
        }
        self.figures
    }
}

fn print_table(columns: &[&str], decimals: usize, rows: &[(&RealProof, HashMap<&str, f64>)]) {
    let print = |label: &str, figure: &dyn Fn(&str) -> Option<f64>| {
        let cells = columns
            .iter()
            .map(|column| figure(column).map_or(String::new(), |figure| format!("{figure:.decimals$}")));
        print_row(&[label.to_owned()].into_iter().chain(cells).collect::<Vec<_>>());
    };
    print_heading(&[&["Proof"], columns].concat());
    rows.iter().for_each(|(input, figures)| print(&input.name, &|column| figures.get(column).copied()));
    print("Geometric mean", &|column| {
        let figures: Vec<_> = rows.iter().filter_map(|(_, figures)| figures.get(column).copied()).collect();
        (!figures.is_empty()).then(|| geometric_mean(figures))
    });
}

fn main() {
    let [rows, only, max_factor, at_once] = options(["rows", "only", "max-factor", "at-once"]);
    let Some(kissat) = peer("kissat") else { return };
    let bench = Bench {
        rows: rows.unwrap_or("peers,fast,default,max,accepted".to_owned()),
        max_factor: max_factor.map_or(10.0, |factor| factor.parse().unwrap()),
        kissat,
        zstd: peer("zstd"),
        drat_trim: peer("drat-trim"),
        gratgen: peer("gratgen"),
    };
    let folder = TempDir::new().unwrap();
    let inputs = RealProof::all(only.as_deref(), folder.path());
    let run = |input| (input, Trial { bench: &bench, input, figures: HashMap::new() }.run());
    // The largest first, so that the small ones fill the gaps at the end.
    let mut rows =
        work_queue::map(inputs.iter().rev(), at_once.map_or(1, |count| count.parse().unwrap()), run);
    rows.reverse();
    print_table(&BYTES, 3, &rows);
    print_table(&TIMES, 2, &rows);
}
