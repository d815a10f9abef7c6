//! What the benchmarks share: arguments, peers, inputs, timing and tables.

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    time::Instant,
};

use crate::{Run, corpus};

/// The value after `--NAME` among the benchmark's arguments.
pub fn argument(name: &str) -> Option<String> {
    env::args().skip_while(|argument| argument.strip_prefix("--") != Some(name)).nth(1)
}

/// Another tool on `PATH`. If it is missing, says so.
pub fn peer(name: &str) -> Option<PathBuf> {
    let folders = env::var_os("PATH").unwrap_or_default();
    let found = env::split_paths(&folders).map(|folder| folder.join(name)).find(|file| file.is_file());
    if found.is_none() {
        println!("{name} is not on PATH, so its figures are missing");
    }
    found
}

/// A formula of `corpus/unsat` with its proof and its row of `trimmed.tsv`.
pub struct Refutation {
    pub name: String,
    pub formula: PathBuf,
    /// As the corpus has it: text LRAT, packed with xz.
    pub packed_proof: PathBuf,
    pub lemmas: u64,
    pub resolutions: u64,
    pub size: u64,
    pub core: u64,
}

impl Refutation {
    pub fn all() -> Vec<Self> {
        let refutation = |row: Vec<String>| {
            let [lemmas, resolutions, size, core] = [1, 2, 3, 4].map(|column| row[column].parse().unwrap());
            let file = |extension| corpus(&format!("unsat/{}.{extension}", row[0]));
            Self {
                formula: file("cnf"),
                packed_proof: file("lrat.xz"),
                name: row[0].clone(),
                lemmas,
                resolutions,
                size,
                core,
            }
        };
        read_table(&corpus("unsat/trimmed.tsv")).into_iter().map(refutation).collect()
    }

    /// Unpacks the proof into `folder`.
    pub fn unpack(&self, folder: &Path) -> PathBuf {
        let path = folder.join(format!("{}.lrat", self.name));
        let mut unpacker = Command::new("xz");
        unpacker.arg("-dc").arg(&self.packed_proof).stdout(fs::File::create(&path).unwrap());
        assert!(unpacker.status().expect("xz is needed").success());
        path
    }
}

/// The rows of a tab-separated file, without its heading.
pub fn read_table(path: &Path) -> Vec<Vec<String>> {
    let text = fs::read_to_string(path).unwrap();
    text.lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect()).collect()
}

/// What a whole process cost.
pub struct Cost {
    pub run: Run,
    pub seconds: f64,
    pub cpu_seconds: f64,
    pub peak_megabytes: f64,
}

/// Runs a command under GNU `time`.
pub fn measure(program: impl AsRef<Path>, arguments: &[&dyn AsRef<std::ffi::OsStr>]) -> Cost {
    let usage = tempfile::NamedTempFile::new().unwrap();
    let mut command = Command::new("time");
    command.args(["--quiet", "--format=%U %S %M", "--output"]).arg(usage.path()).arg(program.as_ref());
    command.args(arguments.iter().map(|argument| argument.as_ref())).stdin(Stdio::null());
    let started = Instant::now();
    let run = Run::of(&mut command, b"");
    let seconds = started.elapsed().as_secs_f64();
    let figures: Vec<f64> =
        fs::read_to_string(usage.path()).unwrap().split_whitespace().flat_map(str::parse).collect();
    Cost { run, seconds, cpu_seconds: figures[0] + figures[1], peak_megabytes: figures[2] * 1024.0 / 1e6 }
}

pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let logarithms: Vec<_> = values.into_iter().map(f64::ln).collect();
    (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp()
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

/// Starts a Markdown table.
pub fn print_heading(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

pub fn print_row(cells: &[String]) {
    println!("| {} |", cells.join(" | "));
}
