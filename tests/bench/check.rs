//! Times checking and trimming LRAT beside lrat-trim, as whole processes.
//!
//!     cargo bench -p resolint --bench check -- [--sizes 100,300,1000] [--rows WORD] [--folder FOLDER]
//!
//! `--sizes` lists the megabytes of the generated proofs, and `--rows` keeps the jobs whose title has
//! that word. The files, about twice the largest size, go to a temporary folder within `--folder`.

#[path = "check/proofs.rs"]
mod proofs;

use std::{
    ffi::{OsStr, OsString},
    fs,
    path::{Path, PathBuf},
};

use proofs::{Files, Original};
use resolint_test_support::{
    Refutation, Run,
    bench::{geometric_mean, measure, median, options, peer, print_heading, print_row, wall_time},
};

const RESOLINT: &str = env!("CARGO_BIN_EXE_resolint");
const MEGABYTE: f64 = 1e6;

#[derive(Clone, Copy, PartialEq)]
enum Task {
    Check,
    Trim,
    CompressFast,
}

struct Job {
    title: &'static str,
    task: Task,
    proof: fn(&Files) -> Option<&PathBuf>,
}

const JOBS: [Job; 5] = [
    Job { title: "check text LRAT", task: Task::Check, proof: |files| Some(&files.text) },
    Job { title: "check binary LRAT", task: Task::Check, proof: |files| Some(&files.binary) },
    Job { title: "trim text LRAT", task: Task::Trim, proof: |files| Some(&files.text) },
    Job { title: "trim binary LRAT", task: Task::Trim, proof: |files| Some(&files.binary) },
    Job {
        title: "compress --effort fast",
        task: Task::CompressFast,
        proof: |files| Some(&files.text).filter(|_| files.is_generated),
    },
];

/// The median wall time of some runs, and the other costs of one more.
#[derive(Clone, Copy)]
struct Usual {
    seconds: f64,
    cpu_seconds: f64,
    peak_megabytes: f64,
}

struct Row {
    name: String,
    megabytes: f64,
    peer: Option<Usual>,
    two_threads: Usual,
    one_thread: Option<Usual>,
}

/// A program with its arguments.
struct Contender {
    program: PathBuf,
    arguments: Vec<OsString>,
    has_succeeded: fn(&Run) -> bool,
}

impl Contender {
    fn new(program: &Path, arguments: &[&[&dyn AsRef<OsStr>]], has_succeeded: fn(&Run) -> bool) -> Self {
        let arguments = arguments.concat().iter().map(|argument| argument.as_ref().to_owned()).collect();
        Self { program: program.to_owned(), arguments, has_succeeded }
    }

    fn arguments(&self) -> Vec<&dyn AsRef<OsStr>> {
        self.arguments.iter().map(|argument| argument as _).collect()
    }

    fn finish(&self, run: &Run, files: &Files) {
        assert!((self.has_succeeded)(run), "{}{}", run.stdout, run.stderr);
        if files.output.exists() {
            fs::remove_file(&files.output).unwrap();
        }
    }
}

impl Job {
    fn ours(&self, files: &Files, proof: &Path, threads: &str) -> Contender {
        let format = if proof == files.text { "lrat" } else { "lrat-binary" };
        let (command, flags): (_, &[&dyn AsRef<OsStr>]) = match self.task {
            Task::Check => ("check", &[]),
            Task::Trim => ("compress", &[&"--passes=trim", &"--to", &format, &"-o", &files.output]),
            Task::CompressFast => ("compress", &[&"--effort=fast", &"-o", &files.output]),
        };
        let common: [&dyn AsRef<OsStr>; 5] = [&command, &files.formula, &proof, &"--jobs", &threads];
        Contender::new(RESOLINT.as_ref(), &[&common, flags], |run| run.exit == Some(0))
    }

    fn theirs(&self, files: &Files, proof: &Path, lrat_trim: Option<&Path>) -> Option<Contender> {
        let flags: &[&dyn AsRef<OsStr>] = match self.task {
            Task::Check => &[&"-S"],
            Task::Trim if proof == files.text => &[&files.output, &"-a"],
            Task::Trim => &[&files.output],
            Task::CompressFast => return None,
        };
        let common: [&dyn AsRef<OsStr>; 2] = [&files.formula, &proof];
        Some(Contender::new(lrat_trim?, &[&common, flags], |run| run.stdout.contains("s VERIFIED")))
    }

    /// The three take turns, so that a change in the machine's load meets them alike.
    fn run(&self, files: &Files, lrat_trim: Option<&Path>) -> Option<Row> {
        let proof = (self.proof)(files)?;
        let one_thread = (self.task != Task::CompressFast).then(|| self.ours(files, proof, "1"));
        let contenders =
            [self.theirs(files, proof, lrat_trim), Some(self.ours(files, proof, "2")), one_thread];
        let mut results = contenders.map(|contender| {
            let contender = contender?;
            let cost = measure(&contender.program, &contender.arguments());
            contender.finish(&cost.run, files);
            Some((contender, cost, Vec::new()))
        });
        let rounds = match self.task {
            Task::CompressFast => 0,
            _ if files.is_generated => 3,
            _ => 15,
        };
        for _ in 0..rounds {
            for (contender, _, times) in results.iter_mut().flatten() {
                let (run, seconds) = wall_time(&contender.program, &contender.arguments());
                contender.finish(&run, files);
                times.push(seconds);
            }
        }
        let [peer, two_threads, one_thread] = results.map(|result| {
            result.map(|(_, cost, times)| Usual {
                seconds: if times.is_empty() { cost.seconds } else { median(times) },
                cpu_seconds: cost.cpu_seconds,
                peak_megabytes: cost.peak_megabytes,
            })
        });
        let megabytes = fs::metadata(proof).unwrap().len() as f64 / MEGABYTE;
        Some(Row { name: files.name.clone(), megabytes, peer, two_threads: two_threads?, one_thread })
    }
}

fn main() {
    let [sizes, rows, folder] = options(["sizes", "rows", "folder"]);
    let lrat_trim = peer("lrat-trim");
    let folder = tempfile::tempdir_in(folder.map_or_else(std::env::temp_dir, PathBuf::from)).unwrap();
    let word = rows.unwrap_or_default();
    let mut results: Vec<_> =
        JOBS.iter().filter(|job| job.title.contains(&word)).map(|job| (job, Vec::new())).collect();
    let mut run_all = |files: Files| {
        eprintln!("{}", files.name);
        results.iter_mut().for_each(|(job, rows)| rows.extend(job.run(&files, lrat_trim.as_deref())));
    };
    let originals =
        Refutation::all().into_iter().map(|refutation| Original::read(&refutation, folder.path()));
    let originals: Vec<_> = originals.filter(|original| original.bytes as f64 > MEGABYTE).collect();
    originals.iter().for_each(|original| run_all(original.write(folder.path())));
    let largest = originals.iter().max_by_key(|original| original.bytes).unwrap();
    let sizes = sizes.unwrap_or("100,300,1000".to_owned());
    for megabytes in sizes.split(',').flat_map(str::parse::<f64>).filter(|&megabytes| megabytes > 0.0) {
        run_all(largest.write_grown(folder.path(), megabytes * MEGABYTE));
    }
    results.iter().for_each(|(job, rows)| print_details(job, rows));
    print_summary(&results);
}

fn cell(value: Option<f64>, decimals: usize) -> String {
    value.map_or("-".to_owned(), |value| format!("{value:.decimals$}"))
}

fn print_details(job: &Job, rows: &[Row]) {
    print_heading(&[
        job.title,
        "MB",
        "peer, s",
        "2 threads, s",
        "1 thread, s",
        "peer, CPU s",
        "CPU s",
        "peer, peak MB",
        "peak MB",
    ]);
    for row in rows {
        print_row(&[
            row.name.clone(),
            cell(Some(row.megabytes), 1),
            cell(row.peer.map(|peer| peer.seconds), 3),
            cell(Some(row.two_threads.seconds), 3),
            cell(row.one_thread.map(|ours| ours.seconds), 3),
            cell(row.peer.map(|peer| peer.cpu_seconds), 2),
            cell(Some(row.two_threads.cpu_seconds), 2),
            cell(row.peer.map(|peer| peer.peak_megabytes), 0),
            cell(Some(row.two_threads.peak_megabytes), 0),
        ]);
    }
}

fn print_summary(results: &[(&Job, Vec<Row>)]) {
    print_heading(&["Job", "Proofs", "Times faster, 2 threads", "Least", "Times faster, 1 thread"]);
    for (job, rows) in results {
        let speedups = |ours: fn(&Row) -> Option<Usual>| -> Vec<f64> {
            rows.iter().filter_map(|row| Some(row.peer?.seconds / ours(row)?.seconds)).collect()
        };
        let (two_threads, one_thread) =
            (speedups(|row| Some(row.two_threads)), speedups(|row| row.one_thread));
        if let Some(least) = two_threads.iter().copied().reduce(f64::min) {
            let figures = [geometric_mean(two_threads), least, geometric_mean(one_thread)];
            let figures = figures.map(|figure| cell(Some(figure), 2));
            print_row(&[&[job.title.to_owned(), rows.len().to_string()][..], &figures].concat());
        }
    }
}
