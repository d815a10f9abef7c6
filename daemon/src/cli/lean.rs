//! `resolint FORMULA PROOF --lrat ...`, as Lean calls its SAT solver.

use std::{env, path::Path, process::ExitCode};

use resolint_engine::{Effort, LeanCall, Named, Settings, Solution, text::model_lines};

use super::{
    failure::Failure,
    flags::{CommonFlags, seconds},
    report::Exit,
    session::Session,
};

/// Lean shows standard error as it is after this exit code.
const FAILED: u8 = 255;

pub fn main(call: &LeanCall) -> ExitCode {
    let mut session = Session::new(CommonFlags { quiet: true, ..CommonFlags::default() });
    let outcome = answer(call, &mut session);
    let code = *outcome.as_ref().unwrap_or(&FAILED);
    let exit = session.finish(outcome.map(|_| Exit::Done));
    ExitCode::from(if exit == Exit::Done { code } else { FAILED })
}

fn variable<T>(name: &str, parse: fn(&str) -> Result<T, String>) -> Result<Option<T>, Failure> {
    let value = env::var_os(name).filter(|value| !value.is_empty());
    let parsed = value.map(|value| parse(&value.to_string_lossy())).transpose();
    parsed.map_err(|cause| Failure::Usage(format!("{name}: {cause}")))
}

/// Gives the exit code of a solver.
fn answer(call: &LeanCall, session: &mut Session) -> Result<u8, Failure> {
    let effort = variable("RESOLINT_EFFORT", Effort::from_name)?;
    let time_limit = variable("RESOLINT_TIME_LIMIT", seconds)?;
    // The two files lie in the temporary folder, and the project is where Lean runs.
    let from_environment =
        Settings { effort, auto_passes: effort.is_some(), time_limit, ..Settings::default() };
    session.configure(Path::new("."), &[from_environment])?;
    session.load_plugins()?;
    session.engine.ensure_passes_exist()?;
    let (text, code) = match session.engine.answer_lean(call)? {
        Solution::Satisfiable(model) => (format!("s SATISFIABLE\n{}", model_lines(&model)), 10),
        Solution::Unsatisfiable(()) => ("s UNSATISFIABLE".to_owned(), 20),
    };
    session.report.state(&text);
    Ok(code)
}
