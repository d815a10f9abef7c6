//! Runs jobs on large proofs within a memory limit, and where that is possible also without one.
//!
//!     cargo bench -p resolint --bench memory -- [--rows WORD,...] [--time-limit 120] [--folder FOLDER]
//!
//! `--rows` keeps the jobs with one of the words in their title, and `--time-limit` is for the highest effort. `cadical`
//! and `kissat` make the proofs, and `--folder` keeps them for the next run.

use std::{
    ffi::OsStr,
    fs,
    path::{Path, PathBuf},
};

use resolint_test_support::{
    Kept, RealProof,
    bench::{Cost, measure, megabytes, options, peer, print_columns, print_figures},
};

const COLUMNS: [(&str, usize); 8] = [
    ("Input, MB", 0),
    ("Limit, MiB", 0),
    ("Peak MB", 0),
    ("Seconds", 1),
    ("Output, MB", 1),
    ("Peak MB without limit", 0),
    ("Time over that", 2),
    ("Size over that", 3),
];
/// In MiB, just under 500 MB.
const LARGE_LIMIT: u32 = 476;

struct Job<'a> {
    title: &'a str,
    /// The formula and the proof.
    files: &'a dyn Fn() -> [PathBuf; 2],
    command: &'a str,
    limit: u32,
    is_compared: bool,
}

impl Job<'_> {
    fn run(&self, [formula, proof]: &[PathBuf; 2], limit: Option<u32>, output: &Path) -> Cost {
        let mut words: Vec<_> = self.command.split(' ').map(str::to_owned).collect();
        words.extend(
            ["--format=json".to_owned()]
                .into_iter()
                .chain(limit.map(|limit| format!("--memory-limit={limit}"))),
        );
        words.extend(self.command.starts_with("compress").then(|| format!("--output={}", output.display())));
        let mut arguments: Vec<&dyn AsRef<OsStr>> = words.iter().map(|word| word as _).collect();
        arguments.extend([formula as &dyn AsRef<OsStr>, proof]);
        let cost = measure(env!("CARGO_BIN_EXE_resolint"), &arguments);
        assert_eq!(cost.run.json()["verified"], true, "{:?}", cost.run);
        assert!(cost.run.json()["error"].is_null(), "{:?}", cost.run);
        _ = fs::remove_file(output);
        cost
    }

    fn print(&self, output: &Path) {
        let files = (self.files)();
        let within = self.run(&files, Some(self.limit), output);
        let without = self.is_compared.then(|| self.run(&files, None, output));
        let size = |cost: &Cost| cost.run.json()["after"]["size"].as_f64();
        let figures = [
            Some(megabytes(&files[1])),
            Some(self.limit.into()),
            Some(within.peak_megabytes),
            Some(within.seconds),
            within.run.json()["bytes_after"].as_f64().map(|bytes| bytes / 1e6),
            without.as_ref().map(|cost| cost.peak_megabytes),
            without.as_ref().map(|cost| within.seconds / cost.seconds),
            without.as_ref().and_then(|cost| Some(size(&within)? / size(cost)?)),
        ];
        print_figures(self.title, &figures, &COLUMNS);
    }
}

fn main() {
    let [rows, time_limit, folder] = options(["rows", "time-limit", "folder"]);
    let [Some(cadical), Some(kissat)] = ["cadical", "kissat"].map(peer) else { return };
    let kept = Kept::new(folder);
    let packing = &|| kept.of_corpus(&cadical, &RealProof::all(Some("packing"), kept.folder())[0]);
    let with_warning = &|| {
        let [formula, proof] = packing();
        let warned = kept.beside(&formula, "warned.lrat", |warned| {
            // The last deletion is made twice.
            let text = fs::read_to_string(proof).unwrap();
            let (before, after) = text.split_at(text[..text.rfind('d').unwrap()].rfind('\n').unwrap() + 1);
            fs::write(warned, [before, after.split_inclusive('\n').next().unwrap(), after].concat()).unwrap();
        });
        [formula, warned]
    };
    let (huge_lrat, huge_drat) = (&|| kept.multiplier(&cadical, 25), &|| kept.chessboard(&kissat, 16));
    let max = format!("compress --effort=max --time-limit={}", time_limit.as_deref().unwrap_or("120"));
    let compared = |title, command| Job { title, files: packing, command, limit: 100, is_compared: true };
    let large = |title, files, command| Job { title, files, command, limit: LARGE_LIMIT, is_compared: false };
    let jobs = [
        compared("packing, trimmed", "compress --passes=trim"),
        compared("packing, `fast`", "compress --effort=fast"),
        compared("packing, `default`", "compress"),
        compared("packing, `max`", &max),
        Job { files: with_warning, ..compared("packing with a warning, `check`", "check") },
        large("multiplier, `fast`", huge_lrat, "compress --effort=fast"),
        large("chessboard of side 16, DRAT to a pack", huge_drat, "compress --to=pack"),
    ];
    print_columns("Job", &COLUMNS);
    let is_chosen =
        |job: &&Job<'_>| rows.as_deref().unwrap_or_default().split(',').any(|word| job.title.contains(word));
    jobs.iter().filter(is_chosen).for_each(|job| job.print(&kept.folder().join("result")));
}
