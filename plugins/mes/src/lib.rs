//! Finds a minimal equivalent subformula (MES): a part of a formula with the same models, from
//! which no clause or group can be removed. For an unsatisfiable formula that is a MUS.

mod backbone;
mod cdcl;
mod filters;
mod findings;
mod oracle;
mod paper;
mod portfolio;
mod problem;
mod search;
mod solver;
mod start;
mod verdicts;
mod witness;

use resolint_plugin_api::{
    export_plugin,
    sdk::{Completion, Host, Job, OptionSpec, Pass, PassKind, Plugin},
};

use crate::{backbone::Backbone, problem::Problem, search::Search, witness::Rotation};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Algorithm {
    Portfolio,
    Deletion(Rotation),
    Insertion,
    Dichotomic,
    GroupMus,
    Chunks,
    Backbone,
}

const ALGORITHMS: [(&str, Algorithm); 9] = [
    ("portfolio", Algorithm::Portfolio),
    ("deletion", Algorithm::Deletion(Rotation::None)),
    ("rotation", Algorithm::Deletion(Rotation::Plain)),
    ("improved-rotation", Algorithm::Deletion(Rotation::Improved)),
    ("insertion", Algorithm::Insertion),
    ("dichotomic", Algorithm::Dichotomic),
    ("group-mus", Algorithm::GroupMus),
    ("chunks", Algorithm::Chunks),
    ("backbone", Algorithm::Backbone),
];

fn mes(job: &Job<'_>, host: &Host<'_>) -> Result<Completion, String> {
    let (_, algorithm) = ALGORITHMS[job.options.integer("algorithm") as usize];
    let sat = host.sat()?;
    let problem = Problem::new(job.formula);
    let search = &mut Search::new(&problem, job, host);
    let subsumptions = if algorithm == Algorithm::Portfolio { filters::run(search) } else { Vec::new() };
    search.offer();
    if let Some(mut start) = start::start(search, sat) {
        search.offer();
        let assignment = &mut start.assignment;
        match algorithm {
            Algorithm::Portfolio => portfolio::portfolio(search, sat, start),
            Algorithm::Deletion(rotation) => paper::deletion(search, sat, assignment, rotation),
            Algorithm::Insertion => paper::insertion(search, sat),
            Algorithm::Dichotomic => paper::dichotomic(search, sat),
            Algorithm::GroupMus => paper::chunks(search, sat, assignment, usize::MAX),
            Algorithm::Chunks => {
                paper::chunks(search, sat, assignment, job.options.integer("chunk-size") as usize)
            }
            Algorithm::Backbone => {
                Backbone::candidates(search, assignment).prune(search, sat, assignment, u64::MAX);
                paper::deletion(search, sat, assignment, Rotation::Improved);
            }
        }
    }
    conclude(job, search, &subsumptions);
    Ok(if search.verdicts.undecided_count() == 0 { Completion::Complete } else { Completion::Partial })
}

fn mes_filters(job: &Job<'_>, host: &Host<'_>) -> Result<Completion, String> {
    let problem = Problem::new(job.formula);
    let search = &mut Search::new(&problem, job, host);
    let subsumptions = filters::run(search);
    conclude(job, search, &subsumptions);
    Ok(if search.budget.is_exhausted() { Completion::Partial } else { Completion::Complete })
}

fn conclude(job: &Job<'_>, search: &mut Search<'_>, subsumptions: &[filters::Subsumption]) {
    search.offer();
    if job.parameters.wants_findings {
        findings::report(job, search, subsumptions);
    }
}

/// The passes and codes of this library.
pub fn plugin() -> Plugin {
    let pass = |name, summary, run| Pass::new(name, summary, PassKind::FormulaToSubset, run).accepts_groups();
    let algorithms = ALGORITHMS.map(|(name, _)| name);
    let full = pass("mes", "Removes redundant clauses or groups until none is left", mes)
        .lints()
        .option(OptionSpec::choice("algorithm", &algorithms, "How to search"))
        .option(OptionSpec::integer(
            "chunk-size",
            1000,
            1..=i32::MAX.into(),
            "How many clauses or groups the algorithm `chunks` takes at a time",
        ));
    let filters =
        pass("mes-filters", "Removes the redundant clauses that show without a SAT solver", mes_filters);
    let plugin = Plugin::new("mes", env!("CARGO_PKG_VERSION")).pass(full).pass(filters);
    findings::codes().into_iter().fold(plugin, Plugin::code)
}

export_plugin!(resolint_mes_entry, plugin);
