//! `resolint check`.

use std::path::PathBuf;

use clap::Args;
use resolint_engine::{
    Formula,
    text::{counted, printable},
};
use serde_json::json;

use super::{
    failure::Failure,
    flags::{CheckFlags, MemoryFlags},
    input::read,
    report::{Exit, Outcome},
    session::Session,
};

#[derive(Args)]
pub struct Arguments {
    /// The formula, in DIMACS CNF or group CNF
    formula: PathBuf,
    /// The proof, in LRAT, DRAT, FRAT or TraceCheck, or as a pack
    proof: Option<PathBuf>,
    #[command(flatten)]
    check: CheckFlags,
    #[command(flatten)]
    memory: MemoryFlags,
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    session.configure(
        arguments.proof.as_ref().unwrap_or(&arguments.formula),
        &[arguments.check.settings(), arguments.memory.settings()],
    )?;
    session.limit_time_by_flag_only();
    session.try_named_plugins()?;
    if arguments.proof.is_none() {
        return report_formula(&read(&session.engine, &arguments.formula, None)?.0, session);
    }
    session.report.set("verified", false);
    session.report.prepare_for_lack_of_memory("s NOT VERIFIED\n");
    let outcome = check_proof(&arguments, session);
    let exit = verdict(*outcome.as_ref().unwrap_or(&false), session);
    outcome.map(|_| exit)
}

fn check_proof(arguments: &Arguments, session: &mut Session) -> Result<bool, Failure> {
    let engine = session.engine.checking(arguments.check.options());
    let (formula, Some(proof)) = read(&engine, &arguments.formula, arguments.proof.as_deref())? else {
        return Ok(false);
    };
    let verdict = engine.check(&formula, proof)?;
    session.report.show(verdict.diagnostics(), &verdict.files())?;
    session.report.set("format", verdict.format().name());
    session.report.set("figures", json!(verdict.figures()));
    Ok(verdict.is_verified())
}

/// Prints the line that scripts look for.
pub fn verdict(verified: bool, session: &mut Session) -> Exit {
    session.report.set("verified", verified);
    session.report.state(if verified { "s VERIFIED" } else { "s NOT VERIFIED" });
    if verified { Exit::Done } else { Exit::WrongInput }
}

fn report_formula(formula: &Formula, session: &mut Session) -> Outcome {
    session.report.show(formula.diagnostics(), &formula.files())?;
    let (variables, clauses) = (formula.variables(), formula.clause_count());
    session.report.set("well_formed", !formula.has_errors());
    session.report.set("variables", variables);
    session.report.set("clauses", clauses);
    if formula.has_errors() {
        return Ok(Exit::WrongInput);
    }
    let (name, variables, clauses) =
        (printable(formula.source().name()), counted(variables, "variable"), counted(clauses, "clause"));
    session
        .report
        .say(&format!("c {name} is well-formed, with {variables} and {clauses}; no proof was given"));
    Ok(Exit::Done)
}
