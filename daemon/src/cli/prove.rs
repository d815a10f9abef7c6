//! `resolint prove`.

use std::path::PathBuf;

use clap::Args;
use resolint_analysis::{Solution, solve};
use resolint_formats::{Numbering, ProofFormat};
use resolint_plugin_api::Lit;

use super::{
    compress::Job,
    flags::{PassFlags, StrictFlags},
    input::usable_formula,
    proof_output::{Destination, ProofOutputFlags},
    report::{Exit, Outcome},
    session::Session,
};

#[derive(Args)]
pub struct Arguments {
    /// The formula, in DIMACS CNF or group CNF
    formula: PathBuf,
    #[command(flatten)]
    output: ProofOutputFlags,
    #[command(flatten)]
    passes: PassFlags,
    #[command(flatten)]
    strict: StrictFlags,
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    session.configure(&arguments.formula, &[arguments.strict.settings(), arguments.passes.settings()])?;
    let registry = session.plugins()?;
    session.settings.check_passes(&registry)?;
    let inputs = [arguments.formula.as_path()];
    let choice = match arguments.output.reserve(&inputs, session)? {
        Some(choice) => choice,
        None => arguments.output.reserve_beside(&inputs, ProofFormat::Lrat, session)?,
    };
    session.report.set("verified", false);
    let Some(formula) = usable_formula(&arguments.formula, session)? else { return Ok(Exit::WrongInput) };
    let numbering = &formula.file.numbering;
    match solve(formula.view(), &session.settings, &session.control)? {
        Solution::Satisfiable(model) => Ok(report_model(&model, numbering, session)),
        Solution::Unsatisfiable(proof) => {
            session.report.set("satisfiable", false);
            session.report.state("s UNSATISFIABLE");
            let destination = Destination { choice, bytes_before: None, in_place: false };
            let job = Job {
                subject: formula.subject(),
                numbering,
                before: proof.figures(),
                destination,
                is_same_form: false,
            };
            job.run(proof, &registry, &arguments.output, session)
        }
    }
}

/// Says, as solvers do, that there is no proof.
pub fn report_model(model: &[Lit], numbering: &Numbering, session: &mut Session) -> Exit {
    const PER_LINE: usize = 12;
    let mut numbers: Vec<_> = model.iter().map(|&literal| numbering.file_literal(literal)).collect();
    numbers.sort_unstable_by_key(|number| number.abs());
    let words: Vec<_> = numbers.iter().chain([&0]).map(i64::to_string).collect();
    let lines: Vec<_> = words.chunks(PER_LINE).map(|words| format!("v {}", words.join(" "))).collect();
    session.report.say("c the formula is satisfiable, so it has no proof");
    session.report.state("s SATISFIABLE");
    session.report.say(&lines.join("\n"));
    session.report.set("satisfiable", true);
    session.report.set("model", numbers);
    Exit::WrongInput
}
