//! What the benchmarks share: options, peers, timing and tables.

use std::{
    env,
    ffi::OsStr,
    fs,
    path::{Path, PathBuf},
    process::Command,
    time::Instant,
};

use crate::Run;

/// The values of the benchmark's options, each given as `--NAME VALUE` or `--NAME=VALUE`.
pub fn options<const N: usize>(names: [&str; N]) -> [Option<String>; N] {
    let mut values = [const { None }; N];
    // Cargo adds `--bench`.
    let mut arguments = env::args().skip(1).filter(|argument| argument != "--bench");
    while let Some(argument) = arguments.next() {
        let (name, value) =
            argument.split_once('=').map_or((&argument[..], None), |(name, value)| (name, Some(value)));
        let position = names.iter().position(|known| name.strip_prefix("--") == Some(known));
        let position = position.unwrap_or_else(|| panic!("`{name}` is none of the options {names:?}"));
        let value = value.map(str::to_owned).or_else(|| arguments.next());
        values[position] = Some(value.unwrap_or_else(|| panic!("`{name}` needs a value")));
    }
    values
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

/// A formula in the strict form that the peers need: the header, and then each clause on a line of its own.
pub fn strict_formula(text: &str) -> String {
    let mut lines =
        text.lines().filter(|line| !line.starts_with('c')).take_while(|line| !line.starts_with('%'));
    let header = lines.find(|line| line.starts_with('p')).expect("the formula has a header");
    let numbers = lines
        .flat_map(str::split_whitespace)
        .flat_map(|number| [number, if number == "0" { "\n" } else { " " }]);
    header.split_whitespace().collect::<Vec<_>>().join(" ") + "\n" + &numbers.collect::<String>()
}

/// What a whole process cost.
pub struct Cost {
    pub run: Run,
    pub seconds: f64,
    pub cpu_seconds: f64,
    pub peak_megabytes: f64,
}

/// The run and its wall time. The user's own plugins and settings stay out of it.
fn timed(command: &mut Command, arguments: &[&dyn AsRef<OsStr>]) -> (Run, f64) {
    let configuration = tempfile::tempdir().unwrap();
    command
        .args(arguments.iter().map(|argument| argument.as_ref()))
        .env("XDG_CONFIG_HOME", configuration.path());
    let started = Instant::now();
    let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    let seconds = started.elapsed().as_secs_f64();
    (Run::from(output), seconds)
}

/// Runs a command by itself, for runs so short that the millisecond of GNU `time` would count.
pub fn wall_time(program: impl AsRef<Path>, arguments: &[&dyn AsRef<OsStr>]) -> (Run, f64) {
    timed(&mut Command::new(program.as_ref()), arguments)
}

/// Runs a command under GNU `time`.
pub fn measure(program: impl AsRef<Path>, arguments: &[&dyn AsRef<OsStr>]) -> Cost {
    let usage = tempfile::NamedTempFile::new().unwrap();
    let mut command = Command::new("time");
    command.args(["--quiet", "--format=%U %S %M", "--output"]).arg(usage.path()).arg(program.as_ref());
    let (run, seconds) = timed(&mut command, arguments);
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

/// A row of figures, each with the decimals of its column. A missing one leaves its cell empty.
pub fn print_figures(label: &str, figures: &[Option<f64>], columns: &[(&str, usize)]) {
    let cell = |(figure, &(_, decimals)): (&Option<f64>, &(&str, usize))| {
        figure.map_or(String::new(), |figure| format!("{figure:.decimals$}"))
    };
    print_row(&Vec::from_iter([label.to_owned()].into_iter().chain(figures.iter().zip(columns).map(cell))));
}

/// Starts a table for [`print_figures`].
pub fn print_columns(label: &str, columns: &[(&str, usize)]) {
    print_heading(&Vec::from_iter([label].into_iter().chain(columns.iter().map(|column| column.0))));
}

/// The last row of such a table.
pub fn print_means<const N: usize>(rows: &[[Option<f64>; N]], columns: &[(&str, usize)]) {
    let mean = |column: usize| {
        let figures: Vec<_> = rows.iter().filter_map(|row| row[column]).collect();
        (!figures.is_empty()).then(|| geometric_mean(figures))
    };
    print_figures("Geometric mean", &Vec::from_iter((0..N).map(mean)), columns);
}

pub fn megabytes(file: &Path) -> f64 {
    fs::metadata(file).unwrap().len() as f64 / 1e6
}
