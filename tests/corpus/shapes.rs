//! Very long clauses and very long proofs take time and memory in proportion to their size.
//!
//! Time is taken as the instructions that valgrind counts, so a busy machine changes no result.

use std::{fmt::Write, process::Command};

use resolint_test_support::{Run, Sandbox};

use crate::sandbox;

/// A formula and its proof, in the numbers of DIMACS and LRAT.
#[derive(Default)]
struct Shape {
    clauses: Vec<Vec<i32>>,
    steps: Vec<(Vec<i32>, Vec<i32>)>,
}

impl Shape {
    /// Adds an input clause, and returns its id. Adding one after a step spoils the proof.
    fn input(&mut self, literals: impl IntoIterator<Item = i32>) -> i32 {
        self.clauses.push(literals.into_iter().collect());
        self.clauses.len() as i32
    }

    fn step(&mut self, lemma: &[i32], hints: impl IntoIterator<Item = i32>) -> i32 {
        self.steps.push((lemma.to_vec(), hints.into_iter().collect()));
        (self.clauses.len() + self.steps.len()) as i32
    }

    /// Two clauses that refute `literal`, but only once it is known to hold.
    fn refuting(&mut self, literal: i32, spare: i32) -> [i32; 2] {
        [self.input([-literal, spare]), self.input([-literal, -spare])]
    }

    /// A sandbox with `a.cnf`, `a.lrat` and `a.drat`.
    fn written(&self) -> Sandbox {
        let closed =
            |numbers: &[i32]| numbers.iter().map(|number| format!("{number} ")).collect::<String>() + "0";
        let variables = self.clauses.iter().flatten().map(|literal| literal.abs()).max().unwrap();
        let mut formula = format!("p cnf {variables} {}\n", self.clauses.len());
        self.clauses.iter().for_each(|clause| writeln!(formula, "{}", closed(clause)).unwrap());
        let (mut lrat, mut drat) = (String::new(), String::new());
        for (id, (lemma, hints)) in (self.clauses.len() + 1..).zip(&self.steps) {
            writeln!(lrat, "{id} {} {}", closed(lemma), closed(hints)).unwrap();
            writeln!(drat, "{}", closed(lemma)).unwrap();
        }
        let sandbox = sandbox();
        sandbox.write("a.cnf", formula).write("a.lrat", lrat).write("a.drat", drat);
        sandbox
    }
}

/// One clause of `n` literals, and `n` units.
fn wide(n: i32) -> Shape {
    let mut shape = Shape::default();
    let long = shape.input(1..=n);
    let units: Vec<_> = (1..=n).map(|variable| shape.input([-variable])).collect();
    shape.step(&[], units.into_iter().chain([long]));
    shape
}

/// A lemma whose propagation makes the `n` literals of one clause false, each only after the last.
fn ladder(n: i32) -> Shape {
    let (mut shape, guard) = (Shape::default(), n + 1);
    let long = shape.input(1..=n);
    let mut rungs = vec![shape.input([-1, guard])];
    rungs.extend((2..=n).map(|variable| shape.input([variable - 1, -variable, guard])));
    let end = shape.refuting(guard, n + 2);
    let lemma = shape.step(&[guard], rungs.into_iter().chain([long]));
    shape.step(&[], [lemma].into_iter().chain(end));
    shape
}

/// `n` steps, each citing the one before.
fn chain(n: i32) -> Shape {
    let (mut shape, guard) = (Shape::default(), n + 2);
    let mut last = shape.input([guard, 1]);
    let links: Vec<_> = (1..=n).map(|variable| shape.input([-variable, variable + 1])).collect();
    let (closing, end) = (shape.input([guard, -(n + 1)]), shape.refuting(guard, n + 3));
    for (variable, link) in (2..).zip(links) {
        last = shape.step(&[variable, guard], [last, link]);
    }
    let lemma = shape.step(&[guard], [last, closing]);
    shape.step(&[], [lemma].into_iter().chain(end));
    shape
}

/// `n` unused RAT lemmas whose pivot stands in `n` input clauses too.
fn pure(n: i32) -> Shape {
    let mut shape = Shape::default();
    (4..n + 4).for_each(|variable| _ = shape.input([3, variable]));
    let (start, end) = (shape.refuting(-1, 2), shape.refuting(1, 2));
    (n + 4..2 * n + 4).for_each(|variable| _ = shape.step(&[3, variable], []));
    let lemma = shape.step(&[1], start);
    shape.step(&[], [lemma].into_iter().chain(end));
    shape
}

/// Runs resolint under a tool, and gives the number that follows `label` in the tool's file `figures`.
fn measure(sandbox: &Sandbox, tool: &str, arguments: &str, label: &str) -> u64 {
    let mut words = tool.split_whitespace();
    let mut command = Command::new(words.next().unwrap());
    command.args(words).arg(env!("CARGO_BIN_EXE_resolint")).args(arguments.split_whitespace());
    command.args(["--jobs", "1"]).current_dir(sandbox.root());
    Run::of(command.env("HOME", sandbox.root()).env_remove("XDG_CONFIG_HOME"), b"").exits(0);
    sandbox.read("figures").rsplit_once(label).unwrap().1.trim().parse().unwrap()
}

/// Four times the input may take five times the instructions. A quadratic part takes sixteen times.
#[track_caller]
fn assert_linear(shape: fn(i32) -> Shape, n: i32, arguments: &str) {
    let counter = "valgrind --tool=cachegrind --cache-sim=no --cachegrind-out-file=figures";
    let [small, large] = [n, 4 * n].map(|n| measure(&shape(n).written(), counter, arguments, "summary:"));
    assert!(large < 5 * small, "`{arguments}` went from {small} instructions to {large}");
}

/// For each of `n` steps of a chain, the peak of resident memory beyond what a tiny input takes.
fn bytes_per_step(n: i32, arguments: &str) -> u64 {
    let time = "time --format=peak:%M --output=figures";
    let [tiny, large] = [10, n].map(|n| measure(&chain(n).written(), time, arguments, "peak:"));
    1024 * (large - tiny) / n as u64
}

#[test]
fn rederiving_is_linear_in_a_long_clause() {
    // The first lemma gives the pass a step that is short enough to search for.
    let with_short_step = |n| {
        let mut shape = wide(n);
        let (lemma, mut hints) = shape.steps.pop().unwrap();
        hints[0] = shape.step(&[-1], [hints[0]]);
        shape.step(&lemma, hints);
        shape
    };
    assert_linear(with_short_step, 3000, "compress a.cnf a.lrat --passes rederive");
}

#[test]
fn subsumption_is_linear_in_a_long_clause() {
    assert_linear(wide, 3000, "compress a.cnf a.lrat --passes subsume");
}

#[test]
fn the_filters_of_mes_are_linear_in_a_long_clause() {
    // The unit sets off the ladder before any clause is tested, where no limit on work applies.
    let with_unit = |n| {
        let mut shape = ladder(n);
        shape.input([-(n + 1)]);
        shape
    };
    assert_linear(with_unit, 3000, "mes a.cnf --passes mes-filters");
}

#[test]
fn checking_drat_is_linear_in_a_long_clause() {
    assert_linear(ladder, 3000, "check a.cnf a.drat");
}

#[test]
fn checking_all_steps_is_linear_in_the_lemmas_with_one_pure_pivot() {
    assert_linear(pure, 500, "check a.cnf a.drat --all-steps");
}

/// Beyond what `inline` takes, `subsume` needs about 30 bytes and `refine` 80. A list of its own for each literal would add 50
/// and more. The chain is long enough for a huge page more or less not to count.
#[test]
fn the_passes_that_index_a_chain_take_little_memory() {
    let with = |passes: &str| bytes_per_step(200_000, &format!("compress a.cnf a.lrat --passes {passes}"));
    let base = with("inline");
    assert!(base < 260, "{base} bytes a step");
    for (pass, limit) in [("subsume", 70), ("refine:patience=0", 115)] {
        let bytes = with(&format!("inline,{pass}")).saturating_sub(base);
        assert!(bytes < limit, "{pass} took {bytes} bytes a step");
    }
}

#[test]
fn solving_again_loads_no_solver_that_is_too_large_for_its_memory() {
    let bytes = bytes_per_step(320_000, "compress a.cnf a.lrat --passes inline,solve-again:seeds=1");
    assert!(bytes < 300, "{bytes} bytes a step");
}

#[test]
fn a_chain_is_shown_minimal_and_checked_in_the_memory_of_one_tracing_solver() {
    let bytes = bytes_per_step(50_000, "mes a.cnf");
    assert!(bytes < 700, "{bytes} bytes a clause");
}
