//! `resolint check`.

use std::path::{Path, PathBuf};

use clap::Args;
use resolint_analysis::{CheckOptions, Error, check_streaming, counted, printable};
use resolint_formats::Kind;

use super::{
    flags::CheckFlags,
    render::Files,
    session::{Exit, Outcome, Session, open_proof},
    summary::figures_json,
};

#[derive(Args)]
pub struct Arguments {
    /// The formula, in DIMACS CNF or group CNF
    formula: PathBuf,
    /// The proof, in LRAT, DRAT, FRAT or TraceCheck
    proof: Option<PathBuf>,
    #[command(flatten)]
    check: CheckFlags,
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    session
        .configure(arguments.proof.as_ref().unwrap_or(&arguments.formula), &[arguments.check.settings()])?;
    let Some(proof) = &arguments.proof else { return check_formula(&arguments, session) };
    let outcome = check_proof([&arguments.formula, proof], &arguments.check, session);
    let exit = verdict(*outcome.as_ref().unwrap_or(&false), session);
    outcome.map(|_| exit)
}

fn check_proof(
    [formula, proof]: [&Path; 2],
    flags: &CheckFlags,
    session: &mut Session,
) -> Result<bool, Error> {
    let control = session.control.clone();
    let proof = open_proof(formula, proof)?;
    let formula = session.read_formula(formula, &control)?;
    let options = flags.applied_to(CheckOptions::new(&session.settings));
    let (format, figures) = match check_streaming(&formula, &proof, options, &control)? {
        Some(streamed) => {
            let files =
                Files { proof: Some((&proof, Kind::Proof(streamed.format))), ..Files::new(&formula, None) };
            session.show(&[&formula.diagnostics[..], &streamed.diagnostics].concat(), files)?;
            (streamed.format, Some(streamed.figures))
        }
        None => {
            let checked = session.check_proof(&formula, proof, options, &control)?;
            (checked.format, checked.verified.map(|_| checked.figures))
        }
    };
    session.set("format", format.name());
    session.set("figures", figures.map(figures_json));
    Ok(figures.is_some())
}

/// Prints the line that scripts look for.
pub fn verdict(verified: bool, session: &mut Session) -> Exit {
    session.set("verified", verified);
    session.state(if verified { "s VERIFIED" } else { "s NOT VERIFIED" });
    if verified { Exit::Done } else { Exit::WrongInput }
}

fn check_formula(arguments: &Arguments, session: &mut Session) -> Outcome {
    let formula = session.read_formula(&arguments.formula, &session.control)?;
    session.show(&formula.diagnostics, Files::new(&formula, None))?;
    let (variables, clauses) = (formula.file.highest_variable, formula.view().clauses.len());
    session.set("well_formed", !formula.has_errors());
    session.set("variables", variables);
    session.set("clauses", clauses);
    if formula.has_errors() {
        return Ok(Exit::WrongInput);
    }
    let (name, variables, clauses) =
        (printable(formula.source.name()), counted(variables, "variable"), counted(clauses, "clause"));
    session.say(&format!("c {name} is well-formed, with {variables} and {clauses}; no proof was given"));
    Ok(Exit::Done)
}
