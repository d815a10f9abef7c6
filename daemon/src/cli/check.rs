//! `resolint check`.

use std::path::PathBuf;

use clap::Args;
use resolint_analysis::{Keep, counted, printable};

use super::{
    flags::CheckFlags,
    render::Files,
    session::{Exit, Outcome, Session},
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
    let control = session.control.clone();
    let outcome = session
        .verify_pair([&arguments.formula, proof], &arguments.check, Keep::Nothing, &control)
        .map(|(_, checked)| {
            session.set("format", checked.format.name());
            session.set("figures", checked.figures.map(figures_json));
            checked.figures.is_some()
        });
    let exit = verdict(*outcome.as_ref().unwrap_or(&false), session);
    outcome.map(|_| exit)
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
