//! `shorten` against the published lengths and against the trimmed proofs of the corpus.
//!
//!     cargo bench -p resolint --bench shortest -- [--table catalogue|published|unsat]
//!         [--time-limit SECONDS] [--only PART_OF_A_NAME,...]

use std::path::Path;

use resolint_test_support::{
    Refutation, Sandbox,
    bench::{Cost, measure, median, options, print_heading, print_row},
    catalogue_formula, corpus, read_table, referee,
};

const OPTIONS: [&str; 3] = ["only", "table", "time-limit"];
const PROGRAM: &str = env!("CARGO_BIN_EXE_resolint");

struct Bench {
    sandbox: Sandbox,
    time_limit: String,
}

struct Shortened {
    length: u64,
    lower_bound: u64,
    cost: Cost,
}

impl Bench {
    /// Panics unless the referee accepts the output and counts the length that was reported.
    fn shorten(&self, formula: &Path, proof: Option<&Path>) -> Shortened {
        let output = self.sandbox.path("shortened.lrat");
        let mut arguments: Vec<&dyn AsRef<std::ffi::OsStr>> =
            vec![&"shorten", &"--format=json", &"--time-limit", &self.time_limit, &"-o", &output, &formula];
        arguments.extend(proof.as_ref().map(|proof| proof as &dyn AsRef<_>));
        let cost = measure(PROGRAM, &arguments);
        assert_eq!(cost.run.exit, Some(0), "{}", cost.run.stderr);
        let report = cost.run.json();
        let [length, lower_bound] = ["length", "lower_bound"].map(|field| report[field].as_u64().unwrap());
        assert_eq!(report["optimal"], length == lower_bound);
        assert_eq!(referee(formula, &output)["length"], length, "{}", formula.display());
        Shortened { length, lower_bound, cost }
    }

    fn catalogue(&self) {
        let rows = read_table(&corpus("shortest/catalogue.tsv"));
        let clauses = |row: &&Vec<String>| row[2].split_whitespace().filter(|&word| word == "0").count();
        let (small, ten): (Vec<_>, Vec<_>) =
            rows.iter().filter(|row| is_wanted(&row[0])).partition(|row| clauses(row) < 10);
        print_heading(&["formulas", "count", "optimal at the published length", "median s", "longest s"]);
        for (name, rows) in
            [("up to 9 clauses", small), ("every 50th with 10", ten.into_iter().step_by(50).collect())]
        {
            let (mut times, mut optimal) = (Vec::new(), 0);
            for row in &rows {
                self.sandbox.write("a.cnf", catalogue_formula(&row[2]));
                let (result, published) =
                    (self.shorten(&self.sandbox.path("a.cnf"), None), row[1].parse().unwrap());
                assert!(result.lower_bound <= published, "{}: the lower bound is wrong", row[0]);
                optimal += usize::from(result.lower_bound == published && result.length == published);
                times.push(result.cost.seconds);
            }
            if let Some(longest) = times.iter().copied().reduce(f64::max) {
                let [median, longest] = [median(times), longest].map(|seconds| format!("{seconds:.3}"));
                print_row(&[name.to_owned(), rows.len().to_string(), optimal.to_string(), median, longest]);
            }
        }
    }

    fn published(&self) {
        print_heading(&["formula", "published", "length", "lower bound", "seconds"]);
        let (mut matched, mut beaten, mut optimal) = (0, 0, 0);
        let mut rows = read_table(&corpus("shortest/published.tsv"));
        rows.retain(|row| is_wanted(&row[0]));
        for row in &rows {
            let (result, published) =
                (self.shorten(&corpus(&format!("shortest/{}", row[0])), None), row[1].parse().unwrap());
            assert!(result.lower_bound <= published, "{}: the lower bound is wrong", row[0]);
            matched += usize::from(result.length == published);
            beaten += usize::from(result.length < published);
            optimal += usize::from(result.length == result.lower_bound);
            let [length, bound] = [result.length, result.lower_bound].map(|figure| figure.to_string());
            print_row(&[
                row[0].clone(),
                row[1].clone(),
                length,
                bound,
                format!("{:.2}", result.cost.seconds),
            ]);
        }
        println!("\nOf {}: {matched} matched, {beaten} beaten, {optimal} proved optimal.", rows.len());
    }

    fn unsat(&self) {
        print_heading(&["formula", "trimmed", "length", "ratio", "lower bound", "seconds", "CPU s", "MB"]);
        let mut ratios = Vec::new();
        for given in Refutation::all().into_iter().filter(|given| is_wanted(&given.name)) {
            let Shortened { length, lower_bound, cost } =
                self.shorten(&given.formula, Some(&given.unpack(self.sandbox.root())));
            let trimmed = given.core + given.resolutions;
            let ratio = length as f64 / trimmed as f64;
            ratios.push(ratio);
            print_row(&[
                given.name,
                trimmed.to_string(),
                length.to_string(),
                format!("{ratio:.3}"),
                lower_bound.to_string(),
                format!("{:.1}", cost.seconds),
                format!("{:.1}", cost.cpu_seconds),
                format!("{:.0}", cost.peak_megabytes),
            ]);
        }
        if !ratios.is_empty() {
            println!("\nThe median is {:.1}% below the trimmed proof.", 100.0 * (1.0 - median(ratios)));
        }
    }
}

fn is_wanted(name: &str) -> bool {
    options(OPTIONS)[0].as_ref().is_none_or(|parts| parts.split(',').any(|part| name.contains(part)))
}

fn main() {
    let [_, table, time_limit] = options(OPTIONS);
    let time_limit = time_limit.unwrap_or_else(|| "60".to_owned());
    println!("The time limit is {time_limit} s.");
    let bench = Bench { sandbox: Sandbox::new(PROGRAM), time_limit };
    let tables = [
        ("catalogue", Bench::catalogue as fn(&Bench)),
        ("published", Bench::published),
        ("unsat", Bench::unsat),
    ];
    for (name, print) in tables {
        if table.as_ref().is_none_or(|wanted| wanted == name) {
            print(&bench);
        }
    }
}
