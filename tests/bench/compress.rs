//! How far `compress` shrinks the corpus's proofs, what that costs, and what each pass adds.
//!
//!     cargo bench -p resolint --bench compress -- [--rows LIST] [--only NAME] [--jobs N] [--time-limit SECONDS]
//!
//! The rows are `fast`, `default`, `max`, `resolutions`, `passes`, `ablation` and `peers`. `resolint compare`
//! makes those that set passes against each other. The others measure whole processes, and the referee checks their outputs.

use std::{
    ffi::OsStr,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use resolint_test_support::{
    Refutation,
    bench::{Cost, geometric_mean, measure, options, peer, print_heading, print_row, strict_formula},
    referee,
};
use tempfile::TempDir;

const PASSES: [&str; 18] = [
    "tighten",
    "recycle-pivots:variant=plain",
    "recycle-pivots:variant=star",
    "recycle-pivots:variant=k",
    "recycle-pivots",
    "lower-units",
    "lower-univalents",
    "lower-univalents:pivots=true",
    "merge",
    "subsume",
    "subsume-backward",
    "inline",
    "share",
    "reorder",
    "strengthen",
    "rederive",
    "refine",
    "solve-again",
];
const PIPELINE: [&str; 8] =
    ["recycle-pivots", "merge", "subsume", "subsume-backward", "strengthen", "rederive", "share", "inline"];
/// The time of a smaller proof is mostly that of starting a process.
const TIMED_MEGABYTES: f64 = 0.2;

struct Input {
    known: Refutation,
    /// In the strict form that the peers need.
    formula: PathBuf,
    proof: PathBuf,
    megabytes: f64,
}

/// One tool's result on one input. The figures are fractions of the trimmed proof's.
struct Sample {
    size: f64,
    resolutions: f64,
    peak_live: Option<f64>,
    cost: Cost,
    /// What `lrat-trim` takes to check the result.
    check_seconds: Option<f64>,
}

struct Bench {
    folder: TempDir,
    inputs: Vec<Input>,
    jobs: String,
    lrat_trim: Option<PathBuf>,
}

/// The run with the least wall time.
fn best_of(runs: usize, run: impl Fn() -> Cost) -> Cost {
    (0..runs).map(|_| run()).min_by(|one, other| one.seconds.total_cmp(&other.seconds)).unwrap()
}

impl Bench {
    fn new(only: Option<String>, jobs: Option<String>) -> Self {
        let (folder, only) = (TempDir::new().unwrap(), only.unwrap_or_default());
        let input = |known: Refutation| {
            let (formula, proof) =
                (folder.path().join(format!("{}.cnf", known.name)), known.unpack(folder.path()));
            fs::write(&formula, strict_formula(&fs::read_to_string(&known.formula).unwrap())).unwrap();
            Input { known, formula, megabytes: fs::metadata(&proof).unwrap().len() as f64 / 1e6, proof }
        };
        let inputs =
            Refutation::all().into_iter().filter(|known| known.name.contains(&only)).map(input).collect();
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Self { folder, inputs, jobs: jobs.unwrap_or(cores.to_string()), lrat_trim: peer("lrat-trim") }
    }

    /// Hidden, as the other files of a run are, so that `compare` passes over it.
    fn output(&self) -> PathBuf {
        self.folder.path().join(".output.lrat")
    }

    fn judge(&self, input: &Input, cost: Cost, peak_live: Option<f64>) -> Sample {
        let figures = referee(&input.formula, &self.output());
        let check = |lrat_trim| {
            let cost = best_of(3, || measure(lrat_trim, &[&"-q", &input.formula, &self.output()]));
            cost.run.exits(20);
            cost.cpu_seconds
        };
        Sample {
            size: figures["size"].as_f64().unwrap() / input.known.size as f64,
            resolutions: figures["resolutions"].as_f64().unwrap() / input.known.resolutions as f64,
            peak_live,
            cost,
            check_seconds: self.lrat_trim.as_ref().map(check),
        }
    }

    fn run(&self, input: &Input, output: &Path, flags: &str) -> Cost {
        let flags: Vec<_> =
            flags.split_whitespace().chain(["--format", "json", "--jobs", &self.jobs]).collect();
        let mut arguments: Vec<&dyn AsRef<OsStr>> =
            vec![&"compress", &input.formula, &input.proof, &"-o", &output];
        arguments.extend(flags.iter().map(|flag| flag as &dyn AsRef<OsStr>));
        let cost = measure(env!("CARGO_BIN_EXE_resolint"), &arguments);
        assert_eq!(cost.run.exit, Some(0), "{}: {}", input.known.name, cost.run.stderr);
        cost
    }

    fn compress(&self, input: &Input, flags: &str, runs: usize) -> Sample {
        let cost = best_of(runs, || self.run(input, &self.output(), flags));
        let report = cost.run.json();
        assert!(report["passes"].as_array().unwrap().iter().all(|pass| pass["error"].is_null()), "{report}");
        let [trimmed, after] = ["trimmed", "after"].map(|stage| report[stage]["peak_live"].as_f64().unwrap());
        self.judge(input, cost, Some(after / trimmed))
    }

    fn trim_with(&self, lrat_trim: &Path, input: &Input) -> Sample {
        let cost =
            best_of(5, || measure(lrat_trim, &[&"-q", &"-a", &input.formula, &input.proof, &self.output()]));
        self.judge(input, cost, None)
    }

    /// `drat-trim -O` has no time limit, but writes its lemmas after each round. A second run adds
    /// their hints. If it was ended while writing, it gets another try and another second.
    fn optimise_with(&self, drat_trim: &Path, input: &Input, seconds: u32) -> Sample {
        let [given, lemmas] = [".given.drat", ".lemmas.drat"].map(|name| self.folder.path().join(name));
        self.run(input, &given, "--passes trim");
        let attempt = |seconds: u32| {
            fs::copy(&given, &lemmas).unwrap();
            let limit = format!("--cpu={seconds}");
            let cost =
                measure("prlimit", &[&limit, &drat_trim, &input.formula, &given, &"-O", &"-l", &lemmas]);
            let elaboration = measure(drat_trim, &[&input.formula, &lemmas, &"-L", &self.output()]);
            elaboration.run.stdout.contains("s VERIFIED").then_some(cost)
        };
        self.judge(input, (seconds..seconds + 5).find_map(attempt).expect("drat-trim fails"), None)
    }

    /// Prints a row, and the figures of each input to stderr.
    fn row(&self, label: &str, sample: impl Fn(&Input) -> Sample) -> Vec<Sample> {
        let announce = |input: &Input| {
            let sample = sample(input);
            let Sample { size, resolutions, cost: Cost { cpu_seconds, peak_megabytes, .. }, .. } = sample;
            let name = &input.known.name;
            eprintln!(
                "{label}, {name}: {size:.3} size, {resolutions:.3} resolutions, {cpu_seconds:.2} s, {peak_megabytes:.0} MB"
            );
            sample
        };
        let samples: Vec<_> = self.inputs.iter().map(announce).collect();
        let pairs = || self.inputs.iter().zip(&samples);
        let timed = pairs().filter(|(input, _)| input.megabytes >= TIMED_MEGABYTES);
        let slowest =
            timed.map(|(input, sample)| sample.cost.cpu_seconds / input.megabytes).fold(0.0, f64::max);
        let memory =
            pairs().map(|(input, sample)| sample.cost.peak_megabytes / (100.0 + 4.0 * input.megabytes));
        let optional = |figure: Option<f64>| figure.map_or(String::new(), |figure| format!("{figure:.2}"));
        print_row(&[
            label.to_owned(),
            format!("{:.3}", geometric_mean(samples.iter().map(|sample| sample.size))),
            format!("{:.3}", geometric_mean(samples.iter().map(|sample| sample.resolutions))),
            optional(
                samples.iter().map(|sample| sample.peak_live).collect::<Option<Vec<_>>>().map(geometric_mean),
            ),
            format!("{:.1}", samples.iter().map(|sample| sample.cost.cpu_seconds).sum::<f64>()),
            format!("{slowest:.2}"),
            format!("{:.0}%", 100.0 * memory.fold(0.0, f64::max)),
            optional(samples.iter().map(|sample| sample.check_seconds).sum()),
        ]);
        samples
    }

    fn flags_row(&self, flags: &str) {
        self.row(&format!("`{flags}`"), |input| self.compress(input, flags, 1));
    }

    fn fast_rows(&self) {
        let ours = self.row("`--effort fast`", |input| self.compress(input, "--effort fast", 5));
        let Some(lrat_trim) = &self.lrat_trim else { return };
        let theirs = self.row("lrat-trim", |input| self.trim_with(lrat_trim, input));
        let ratios =
            || ours.iter().zip(&theirs).map(|(ours, theirs)| ours.cost.seconds / theirs.cost.seconds);
        let total = |samples: &[Sample]| samples.iter().map(|sample| sample.cost.seconds).sum::<f64>();
        println!(
            "\nWall time of `--effort fast` over lrat-trim's: geometric mean {:.2}, total {:.2}, worst {:.2}",
            geometric_mean(ratios()),
            total(&ours) / total(&theirs),
            ratios().fold(0.0, f64::max),
        );
    }

    /// Prints the means of each list of passes.
    fn compare(&self, lists: impl IntoIterator<Item = String>, flags: &str) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_resolint"));
        command
            .arg("compare")
            .arg(self.folder.path())
            .args(["--quiet", "--jobs", &self.jobs])
            .args(flags.split_whitespace());
        command
            .args(lists.into_iter().map(|list| format!("--passes={list}")))
            .env("XDG_CONFIG_HOME", self.folder.path());
        assert!(command.status().unwrap().success());
    }
}

/// The pipeline, then without each of its passes, and then with more.
fn ablation() -> Vec<String> {
    let without =
        PIPELINE.map(|left_out| Vec::from_iter(PIPELINE.into_iter().filter(|&pass| pass != left_out)));
    let further = [
        PIPELINE.repeat(3),
        vec!["refine"],
        vec!["refine"; 5],
        [&["refine"][..], &["solve-again"; 4]].concat(),
    ];
    let lists = [PIPELINE.to_vec()]
        .into_iter()
        .chain(without)
        .chain(further.map(|more| [&PIPELINE[..], &more].concat()));
    lists.map(|list| list.join(",")).collect()
}

fn main() {
    let [rows, only, jobs, time_limit] = options(["rows", "only", "jobs", "time-limit"]);
    let rows = rows.unwrap_or("default,max,resolutions,passes,peers,fast,ablation".to_owned());
    let seconds = time_limit.map_or(60, |seconds| seconds.parse().unwrap());
    let bench = Bench::new(only, jobs);
    for row in rows.split(',') {
        if !["resolutions", "passes", "ablation"].contains(&row) {
            print_heading(&[
                "Run",
                "Size",
                "Resolutions",
                "Peak live",
                "CPU s",
                "Worst s/MB",
                "Memory",
                "Check s",
            ]);
        }
        match row {
            "fast" => bench.fast_rows(),
            "default" => bench.flags_row("--effort default"),
            "max" => bench.flags_row(&format!("--effort max --time-limit {seconds}")),
            "resolutions" => {
                bench.compare([], &format!("--effort max --time-limit {seconds} --objective resolutions"))
            }
            "passes" => {
                // The published algorithms count resolutions; under `size` a longer result is not kept.
                let is_published = |pass: &String| pass.starts_with("lower") || pass.starts_with("recycle");
                let (published, others): (Vec<_>, Vec<_>) =
                    PASSES.map(str::to_owned).into_iter().partition(is_published);
                bench.compare(published, "--objective resolutions");
                bench.compare(others, "");
            }
            "ablation" => bench.compare(ablation(), ""),
            "peers" => {
                if let Some(drat_trim) = peer("drat-trim") {
                    let label = format!("`drat-trim -O`, {seconds} s");
                    bench.row(&label, |input| bench.optimise_with(&drat_trim, input, seconds));
                }
            }
            other => panic!("there is no row `{other}`"),
        }
    }
}
