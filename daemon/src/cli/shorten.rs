//! `resolint shorten`.

use std::{num::NonZeroU32, path::PathBuf};

use clap::Args;
use resolint_engine::{
    Destination, Effort, Error, ProofFormat, Refutation, SHORTEST_PASS, Settings, ShortenOptions, Shortened,
    Solution,
    text::{counted, grouped},
};
use serde_json::json;

use super::{
    check::verdict,
    failure::Failure,
    flags::{CheckFlags, named, single_pass},
    input::{usable_formula, usable_proof},
    progress::interval,
    proof_output::ProofOutputFlags,
    prove::report_model,
    report::{Exit, Outcome},
    session::Session,
};

#[derive(Args)]
pub struct Arguments {
    /// The formula, in DIMACS CNF or group CNF
    formula: PathBuf,
    /// A proof to start from, in LRAT, DRAT, FRAT or TraceCheck, or as a pack
    proof: Option<PathBuf>,
    #[command(flatten)]
    output: ProofOutputFlags,
    /// How hard to try [default: default, or all of --time-limit]
    #[arg(long, value_parser = named::<Effort>())]
    effort: Option<Effort>,
    /// About how much memory the search may take, beside the files [default: 1500, or half of what there is]
    #[arg(long, value_name = "MIB")]
    memory_limit: Option<NonZeroU32>,
    /// The pass `shortest` with its options; `resolint plugins` lists them
    #[arg(long, value_name = "NAME[:KEY=VALUE],...", value_delimiter = ',', default_value = SHORTEST_PASS)]
    passes: Vec<String>,
    #[command(flatten)]
    check: CheckFlags,
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    let inputs: Vec<_> =
        [arguments.formula.as_path()].into_iter().chain(arguments.proof.as_deref()).collect();
    let effort = Settings { effort: arguments.effort, ..Settings::default() };
    session.configure(inputs[inputs.len() - 1], &[arguments.check.settings(), effort])?;
    session.load_plugins()?;
    let options = ShortenOptions {
        pass_options: pass_options(&arguments.passes)?,
        memory_limit: arguments.memory_limit,
    };
    session.engine.ensure_can_shorten(&options)?;
    let named = arguments.output.reserve(&inputs, session)?;
    let reserve = |format, session: &mut Session| {
        named.map_or_else(|| arguments.output.reserve_beside(&inputs, format, session), Ok)
    };

    session.report.set("verified", false);
    let (destination, mut shortened) = if let [formula, proof] = inputs[..] {
        let Some(given) = usable_proof([formula, proof], &arguments.check, session)? else {
            return Ok(verdict(false, session));
        };
        // Only a format with hints shows the length.
        let format = given.verdict().map(|input| input.format()).filter(|format| format.is_lrat());
        let destination = reserve(given.written_like(format.unwrap_or(ProofFormat::Lrat)), session)?;
        session.catch_interrupts();
        let given = adapted(given, &destination, session)?;
        (destination, session.engine.shorten(given, &options)?)
    } else {
        let Some(formula) = usable_formula(&arguments.formula, session)? else { return Ok(Exit::WrongInput) };
        let destination = reserve(ProofFormat::Lrat, session)?;
        session.catch_interrupts();
        match session.engine.shortest_proof(&formula, &options)? {
            Solution::Satisfiable(model) => return Ok(report_model(&model, session)),
            Solution::Unsatisfiable(shortened) => (destination, shortened),
        }
    };
    shortened.proof = adapted(shortened.proof, &destination, session)?;
    report(&shortened, session);
    arguments.output.write(&shortened.proof, &destination, session)?;
    shortened.error.map_or(Ok(Exit::Done), |error| Err(error.into()))
}

fn adapted(proof: Refutation, destination: &Destination, session: &Session) -> Result<Refutation, Error> {
    destination.checker().into_iter().try_fold(proof, |proof, checker| session.engine.adapt(proof, checker))
}

fn pass_options(parts: &[String]) -> Result<Vec<String>, Failure> {
    let pass = single_pass(parts, SHORTEST_PASS)?;
    let mut words = pass.split(':');
    if words.next() != Some(SHORTEST_PASS) {
        return Err(Failure::Usage(format!("`shorten` runs only `--passes {SHORTEST_PASS}[:KEY=VALUE]`")));
    }
    Ok(words.map(str::to_owned).collect())
}

fn report(shortened: &Shortened, session: &mut Session) {
    let (length, rat_steps) =
        (shortened.length(), shortened.proof.rat_steps() + shortened.proof.witness_steps());
    session.report.set("satisfiable", false);
    session.report.set("length", length);
    session.report.set("lower_bound", shortened.lower_bound);
    session.report.set("optimal", shortened.is_optimal());
    session.report.set("initial_length", shortened.initial_length);
    session.report.set("after", json!(shortened.proof.figures()));
    session.report.set("stopped", shortened.stopped);

    let standing = if shortened.is_optimal() { "optimal" } else { "a shorter proof may exist" };
    session.report.state(&format!("{}: {standing}", interval(length, shortened.lower_bound)));
    if length < shortened.initial_length {
        let percent = 100.0 * (1.0 - length as f64 / shortened.initial_length as f64);
        let initial = grouped(shortened.initial_length);
        session
            .report
            .say(&format!("{percent:.1}% below the trimmed proof it started from, of length {initial}"));
    }
    if rat_steps > 0 {
        session.report.warn(format!(
            "no resolution proof was found that is as short as the given one with its {}, so that is only \
             trimmed; `resolint compress` can work around RAT steps",
            counted(rat_steps, "RAT step")
        ));
    }
    if shortened.stopped {
        session.report.say("stopped early, with the best proof so far");
    }
}
