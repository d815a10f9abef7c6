//! What running a pass in a worker process costs, beside the same pass linked in.

use std::time::Instant;

use resolint_formats::{ProofFormat, Source, read_formula, read_lrat};
use resolint_host::{Listener, Pass, Provenance, Registry, Task};
use resolint_plugin_api::{Derivation, sdk::Parameters};
use resolint_test_support::{bench::*, *};

const TRIES: usize = 7;

struct Deaf;

impl Listener for Deaf {}

/// For each piece of work, the least of several tries, which take turns.
fn milliseconds<const N: usize>(works: [impl Fn(); N]) -> [f64; N] {
    let mut least = [f64::INFINITY; N];
    for (position, work) in works.iter().enumerate().cycle().take(TRIES * N) {
        let start = Instant::now();
        work();
        least[position] = least[position].min(start.elapsed().as_secs_f64() * 1e3);
    }
    least
}

fn run(pass: &Pass, derivation: Derivation<'_>) {
    pass.run(Task::new(derivation, Parameters::default()), &Deaf).unwrap();
}

fn main() {
    resolint_host::serve_if_worker();
    let listing = Sandbox::new(env!("CARGO_BIN_EXE_resolint")).run("plugins --format json").exits(0).json();
    let names = listing["plugins"].as_array().unwrap().iter().map(|plugin| plugin["name"].as_str().unwrap());
    let libraries: Vec<_> = names.map(|name| Provenance::Shipped(plugin_library(name))).collect();
    let load = || {
        let mut registry = Registry::default();
        assert_eq!(registry.load_all(&libraries, 0, &Registry::default()), []);
        registry
    };
    let start_up = milliseconds([|| drop(load())])[0] / libraries.len() as f64;
    println!("starting and ending a worker, for each of {} libraries: {start_up:.1} ms", libraries.len());

    let (loaded, mut linked) = (load(), Registry::default());
    linked.link(resolint_trim::plugin()).unwrap();
    linked.link(resolint_pivots::plugin()).unwrap();
    let mut refutations = Refutation::all();
    refutations.sort_by_key(|refutation| refutation.size);
    let folder = tempfile::tempdir().unwrap();
    print_heading(&["proof", "hints", "pass", "linked", "in a worker"]);
    for refutation in [0, refutations.len() / 2, refutations.len() - 1].map(|rank| &refutations[rank]) {
        let mut formula = read_formula(&Source::open(&refutation.formula).unwrap()).unwrap();
        let (source, inputs) =
            (Source::open(refutation.unpack(folder.path())).unwrap(), formula.offsets.len());
        let proof = read_lrat(&source, ProofFormat::Lrat, inputs, &mut formula.numbering).unwrap().proof;
        let derivation = Derivation::new(formula.formula.view(), proof.view());
        for name in ["trim", "recycle-pivots"] {
            let hints = derivation.proof.hints.items().len().to_string();
            let passes = [&linked, &loaded].map(|registry| registry.pass(name).unwrap());
            let [near, far] = milliseconds(passes.each_ref().map(|pass| move || run(pass, derivation)))
                .map(|time| format!("{time:.2} ms"));
            print_row(&[refutation.name.clone(), hints, name.to_owned(), near, far]);
        }
    }
}
