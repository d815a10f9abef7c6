//! `resolint check`.

use std::path::{Path, PathBuf};

use clap::Args;
use resolint_engine::{
    Checker, Formula, Reproduction,
    text::{counted, printable},
};
use serde_json::json;

use super::{
    check_folders,
    failure::Failure,
    flags::{CheckFlags, MemoryFlags, named},
    input::read,
    report::{Exit, Outcome},
    session::Session,
    statistics,
};

#[derive(Args)]
#[command(override_usage = "resolint check [OPTIONS] <FORMULA> [PROOF]
       resolint check [OPTIONS] <FORMULA> --model <FILE>
       resolint check [OPTIONS] <FOLDER>...")]
pub struct Arguments {
    /// The formula, in DIMACS CNF or group CNF; or a folder, to check every proof and model in it
    formula: PathBuf,
    /// The proof, in LRAT, DRAT, their PR and SR forms, FRAT or TraceCheck, or as a pack; or more folders
    proof: Vec<PathBuf>,
    /// Check the model in this output of a solver
    #[arg(long, value_name = "FILE", conflicts_with_all = ["proof", "stats", "reproduce", "from"])]
    model: Option<PathBuf>,
    /// Also count the proof's lemmas, deletions, used steps and live clauses
    #[arg(long, requires = "proof")]
    stats: bool,
    /// If the proof fails, write a small formula and proof that fail in the same way into this folder
    #[arg(long, value_name = "FOLDER", requires = "proof")]
    reproduce: Option<PathBuf>,
    /// Also say whether this checker would accept the proof, and fail if it would not
    #[arg(long = "for", value_name = "CHECKER", value_parser = named::<Checker>(), requires = "proof", conflicts_with_all = ["reproduce", "used_only"])]
    checker: Option<Checker>,
    #[command(flatten)]
    check: CheckFlags,
    #[command(flatten)]
    memory: MemoryFlags,
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    let paths: Vec<_> = [&arguments.formula].into_iter().chain(&arguments.proof).collect();
    let has_folders = arguments.formula.is_dir();
    let anchor = if has_folders { paths[0] } else { paths[paths.len() - 1] };
    session.configure(anchor, &[arguments.check.settings(), arguments.memory.settings()])?;
    session.limit_time_by_flag_only();
    session.try_named_plugins()?;
    session.engine = session.engine.checking(arguments.check.options());
    if has_folders && paths.iter().all(|path| path.is_dir() || !path.exists()) {
        if arguments.model.is_some()
            || arguments.stats
            || arguments.reproduce.is_some()
            || arguments.checker.is_some()
        {
            return Err(Failure::Usage(
                "`--model`, `--stats`, `--for` and `--reproduce` are for one formula, and not for folders"
                    .to_owned(),
            ));
        }
        return check_folders::run(&paths, session);
    }
    let (claim, file) = match (&arguments.model, &arguments.proof[..]) {
        (Some(model), _) => ("MODEL ", model),
        (None, [proof]) => ("", proof),
        (None, []) => return report_formula(&read(&session.engine, &arguments.formula, None)?.0, session),
        _ => return Err(Failure::Usage("give one formula and its proof, or only folders".to_owned())),
    };
    // Scripts take the field `verified`, like `s VERIFIED`, for unsatisfiable.
    let field = if arguments.model.is_some() { "model_verified" } else { "verified" };
    session.report.set(field, false);
    session.report.prepare_for_lack_of_memory(&format!("s {claim}NOT VERIFIED\n"));
    let outcome = match arguments.model {
        Some(_) => check_model(&arguments.formula, file, session),
        None => check_proof(&arguments, file, session),
    };
    let is_verified = *outcome.as_ref().unwrap_or(&false);
    session.report.set(field, is_verified);
    session.report.state(&format!("s {claim}{}VERIFIED", if is_verified { "" } else { "NOT " }));
    outcome.map(|_| if is_verified { Exit::Done } else { Exit::WrongInput })
}

fn check_model(formula: &Path, model: &Path, session: &mut Session) -> Result<bool, Failure> {
    let (formula, Some(model)) = read(&session.engine, formula, Some(model))? else { return Ok(false) };
    let verdict = session.engine.check_model(&formula, model)?;
    session.report.show(verdict.diagnostics(), &verdict.files())?;
    Ok(verdict.is_verified())
}

fn check_proof(arguments: &Arguments, proof: &Path, session: &mut Session) -> Result<bool, Failure> {
    let engine = session.engine.clone();
    let (formula, Some(proof)) = read(&engine, &arguments.formula, Some(proof))? else { return Ok(false) };
    let counted = arguments.stats.then(|| engine.statistics(&formula, proof.clone())).transpose()?;
    let ((verdict, is_accepted), reproduction) = match (arguments.checker, &arguments.reproduce, &counted) {
        (Some(checker), ..) => (engine.check_for(&formula, proof, checker)?, None),
        (_, Some(_), _) => {
            engine.reproduce(&formula, proof).map(|(verdict, small)| ((verdict, true), small))?
        }
        (.., Some((verdict, _))) => ((verdict.clone(), true), None),
        (.., None) => ((engine.check(&formula, proof)?, true), None),
    };
    session.report.show(verdict.diagnostics(), &verdict.files())?;
    session.report.set("format", verdict.format().name());
    session.report.set("figures", json!(verdict.figures()));
    counted.iter().for_each(|(_, figures)| statistics::report(figures, formula.clause_count(), session));
    if let Some(folder) = arguments.reproduce.as_ref().filter(|_| !verdict.is_verified()) {
        write_reproduction(reproduction, folder, session)?;
    }
    if let Some(checker) = arguments.checker {
        session.report.set("accepted", is_accepted);
        let (verb, valid) = (if is_accepted { "accept" } else { "refuse" }, verdict.is_verified());
        if valid {
            session.report.state(&format!("c the proof is valid, and {checker} would {verb} it"));
        }
    }
    Ok(verdict.is_verified() && is_accepted)
}

fn write_reproduction(
    reproduction: Option<Reproduction>,
    folder: &Path,
    session: &mut Session,
) -> Result<(), Failure> {
    let Some(reproduction) = reproduction else {
        session.report.warn("nothing is written, since this error cannot be cut out of its files");
        return Ok(());
    };
    let paths = session.engine.save_reproduction(&reproduction, folder)?;
    let [formula, proof] = paths.map(|path| path.to_string_lossy().into_owned());
    session.report.say(&printable(&format!("c wrote {formula} and {proof}, which fail in the same way")));
    session.report.set("reproduction", json!({"formula": formula, "proof": proof}));
    Ok(())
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
