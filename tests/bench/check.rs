//! Times checking and trimming CaDiCaL's LRAT proofs beside lrat-trim, as whole processes.
//!
//!     cargo bench -p resolint --bench check -- [--only NAME,...] [--bits 12,14,16,20,25] [--folder FOLDER]
//!
//! The first table has the formulas of `corpus/real`. The second has multipliers of these input `--bits`, whose proofs reach
//! gigabytes. `cadical` makes the proofs, and `--folder` keeps them for the next run.

use std::{
    ffi::OsStr,
    fs::{self, File},
    io::{BufRead, BufReader, BufWriter, Write},
    path::{Path, PathBuf},
};

use resolint_test_support::{
    Kept, RealProof,
    bench::{
        Cost, measure, median, megabytes, options, peer, print_columns, print_figures, print_means, wall_time,
    },
};

const RESOLINT: &str = env!("CARGO_BIN_EXE_resolint");
const SPEED_UPS: [(&str, usize); 5] =
    [("Text LRAT, MB", 0), ("Check text", 2), ("Check binary", 2), ("Trim text", 2), ("Trim binary", 2)];
const SCALING: [(&str, usize); 11] = [
    ("Proof, MB", 0),
    ("`check`, s", 2),
    ("`lrat-trim -S`, s", 2),
    ("Trim, s", 2),
    ("Trim within 500 MB, s", 2),
    ("`lrat-trim`, s", 2),
    ("`check`, MB", 0),
    ("`lrat-trim -S`, MB", 0),
    ("Trim, MB", 0),
    ("Trim within 500 MB, MB", 0),
    ("`lrat-trim`, MB", 0),
];

/// A program with its arguments.
struct Contender<'a>(&'a Path, Vec<&'a dyn AsRef<OsStr>>);

struct Files {
    formula: PathBuf,
    proof: PathBuf,
    output: PathBuf,
    is_binary: bool,
}

impl Files {
    /// Ours and lrat-trim's.
    fn checks<'a>(&'a self, lrat_trim: &'a Path) -> [Contender<'a>; 2] {
        let (formula, proof) = (&self.formula, &self.proof);
        [
            Contender(RESOLINT.as_ref(), vec![&"check", formula, proof]),
            Contender(lrat_trim, vec![formula, proof, &"-S"]),
        ]
    }

    fn trims<'a>(&'a self, lrat_trim: &'a Path) -> [Contender<'a>; 2] {
        let Self { formula, proof, output, is_binary } = self;
        let (ours, theirs) =
            if *is_binary { (&"--to=lrat-binary", &"--quiet") } else { (&"--to=lrat", &"--no-binary") };
        [
            Contender(
                RESOLINT.as_ref(),
                vec![&"compress", formula, proof, &"--passes=trim", ours, &"-o", output],
            ),
            Contender(lrat_trim, vec![formula, proof, output, theirs]),
        ]
    }

    fn assert_done(&self, run: &resolint_test_support::Run) {
        assert!(run.exit == Some(0) || run.stdout.contains("s VERIFIED"), "{}{}", run.stdout, run.stderr);
        if self.output.exists() {
            fs::remove_file(&self.output).unwrap();
        }
    }

    fn cost(&self, Contender(program, arguments): &Contender<'_>) -> Cost {
        let cost = measure(program, arguments);
        self.assert_done(&cost.run);
        cost
    }

    /// By the medians of three runs. The two take turns, so that a change in the machine's load meets them alike.
    fn speed_up(&self, contenders: [Contender<'_>; 2]) -> f64 {
        let seconds = |Contender(program, arguments): &Contender<'_>| {
            let (run, seconds) = wall_time(program, arguments);
            self.assert_done(&run);
            seconds
        };
        let rounds = [(); 3].map(|()| contenders.each_ref().map(seconds));
        median(rounds.map(|round| round[1])) / median(rounds.map(|round| round[0]))
    }
}

/// The same steps as CaDiCaL writes them in binary, which spares solving again.
fn write_binary(text: &Path, binary: &Path) {
    let mut sink = BufWriter::new(File::create(binary).unwrap());
    for line in BufReader::new(File::open(text).unwrap()).lines() {
        let line = line.unwrap();
        let (letter, numbers) = line.split_once('d').map_or((b'a', &line[..]), |(_, ids)| (b'd', ids));
        sink.write_all(&[letter]).unwrap();
        for number in numbers.split_ascii_whitespace().map(|number| number.parse::<i64>().unwrap()) {
            let mut code = 2 * number.unsigned_abs() + u64::from(number < 0);
            while code >= 0x80 {
                sink.write_all(&[code as u8 | 0x80]).unwrap();
                code >>= 7;
            }
            sink.write_all(&[code as u8]).unwrap();
        }
    }
    sink.flush().unwrap();
}

fn main() {
    let [only, bits, folder] = options(["only", "bits", "folder"]);
    let [Some(cadical), Some(lrat_trim)] = ["cadical", "lrat-trim"].map(peer) else { return };
    let kept = Kept::new(folder);
    let files = |[formula, text]: [PathBuf; 2], is_binary| {
        let proof = match is_binary {
            true => kept.beside(&formula, "binary.lrat", |binary| write_binary(&text, binary)),
            false => text,
        };
        Files { formula, proof, output: kept.folder().join("trimmed"), is_binary }
    };

    print_columns("Formula", &SPEED_UPS);
    let mut rows = Vec::new();
    for real in RealProof::all(only.as_deref(), kept.folder()) {
        let both = [false, true].map(|is_binary| files(kept.of_corpus(&cadical, &real), is_binary));
        let checks = both.each_ref().map(|files| files.speed_up(files.checks(&lrat_trim)));
        let trims = both.each_ref().map(|files| files.speed_up(files.trims(&lrat_trim)));
        rows.push([megabytes(&both[0].proof), checks[0], checks[1], trims[0], trims[1]].map(Some));
        print_figures(&real.name, &rows[rows.len() - 1], &SPEED_UPS);
    }
    print_means(&rows, &SPEED_UPS);

    print_columns("Bits", &SCALING);
    for bits in bits.as_deref().unwrap_or("12,14,16,20,25").split_terminator(',') {
        let files = files(kept.multiplier(&cadical, bits.parse().unwrap()), false);
        let ([check, peer_check], [trim, peer_trim]) = (files.checks(&lrat_trim), files.trims(&lrat_trim));
        let limited = Contender(trim.0, [&trim.1[..], &[&"--memory-limit=476"]].concat());
        let costs = [check, peer_check, trim, limited, peer_trim].map(|contender| files.cost(&contender));
        let figures =
            costs.iter().map(|cost| cost.seconds).chain(costs.iter().map(|cost| cost.peak_megabytes));
        let figures = [megabytes(&files.proof)].into_iter().chain(figures);
        print_figures(bits, &Vec::from_iter(figures.map(Some)), &SCALING);
    }
}
