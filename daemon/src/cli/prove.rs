//! `resolint prove`.

use std::path::PathBuf;

use clap::Args;
use resolint_engine::{ProofFormat, Solution, text::model_lines};

use super::{
    compress::compress_and_write,
    flags::{PassFlags, StrictFlags},
    input::usable_formula,
    proof_output::ProofOutputFlags,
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
    session.load_plugins()?;
    session.engine.ensure_passes_exist()?;
    let inputs = [arguments.formula.as_path()];
    let destination = match arguments.output.reserve(&inputs, session)? {
        Some(destination) => destination,
        None => arguments.output.reserve_beside(&inputs, ProofFormat::Lrat, session)?,
    };
    session.report.set("verified", false);
    let Some(formula) = usable_formula(&arguments.formula, session)? else { return Ok(Exit::WrongInput) };
    match session.engine.solve(&formula)? {
        Solution::Satisfiable(model) => Ok(report_model(&model, session)),
        Solution::Unsatisfiable(proof) => {
            session.report.set("satisfiable", false);
            session.report.state("s UNSATISFIABLE");
            compress_and_write(proof, &destination, &arguments.output, None, session)
        }
    }
}

/// Says, as solvers do, that there is no proof.
pub fn report_model(model: &[i64], session: &mut Session) -> Exit {
    session.report.say("c the formula is satisfiable, so it has no proof");
    session.report.state("s SATISFIABLE");
    session.report.say(&model_lines(model));
    session.report.set("satisfiable", true);
    session.report.set("model", model);
    Exit::WrongInput
}
