//! `resolint check`.

use std::path::PathBuf;

use clap::Args;
use resolint_analysis::{Keep, counted, printable};

use super::{
    flags::CheckFlags,
    input::{read_formula, verify_pair},
    render::Files,
    report::{Exit, Outcome},
    session::Session,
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
    session.limit_time_by_flag_only();
    session.try_named_plugins()?;
    let Some(proof) = &arguments.proof else { return check_formula(&arguments, session) };
    let control = session.control.clone();
    let outcome =
        verify_pair([&arguments.formula, proof], &arguments.check, Keep::Nothing, session, &control).map(
            |(_, checked)| {
                session.report.set("format", checked.format.name());
                session.report.set("figures", checked.figures.map(figures_json));
                checked.figures.is_some()
            },
        );
    let exit = verdict(*outcome.as_ref().unwrap_or(&false), session);
    outcome.map(|_| exit)
}

/// Prints the line that scripts look for.
pub fn verdict(verified: bool, session: &mut Session) -> Exit {
    session.report.set("verified", verified);
    session.report.state(if verified { "s VERIFIED" } else { "s NOT VERIFIED" });
    if verified { Exit::Done } else { Exit::WrongInput }
}

fn check_formula(arguments: &Arguments, session: &mut Session) -> Outcome {
    let formula = read_formula(&arguments.formula, session, &session.control)?;
    session.report.show(&formula.diagnostics, Files::new(&formula, None))?;
    let (variables, clauses) = (formula.file.highest_variable, formula.view().clauses.len());
    session.report.set("well_formed", !formula.has_errors());
    session.report.set("variables", variables);
    session.report.set("clauses", clauses);
    if formula.has_errors() {
        return Ok(Exit::WrongInput);
    }
    let (name, variables, clauses) =
        (printable(formula.source.name()), counted(variables, "variable"), counted(clauses, "clause"));
    session
        .report
        .say(&format!("c {name} is well-formed, with {variables} and {clauses}; no proof was given"));
    Ok(Exit::Done)
}
