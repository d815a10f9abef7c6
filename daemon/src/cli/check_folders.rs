//! `resolint check FOLDER...`: a table with a row for each proof and model, or a line of JSON for each.

use std::path::{Path, PathBuf};

use resolint_engine::{
    CheckedFile, FileOutcome, Located, Location,
    text::{counted, printable},
};
use serde_json::{Value, json};

use super::{
    failure::Failure,
    render::words,
    report::{Exit, Outcome},
    session::Session,
};

pub fn run(folders: &[&PathBuf], session: &mut Session) -> Outcome {
    let files = session.engine.check_folders(folders)?;
    if files.is_empty() {
        return Err(Failure::Usage("there is no proof and no model in these folders".to_owned()));
    }
    if session.report.is_json() {
        files.iter().for_each(|file| session.report.print(&json_line(file).to_string()));
    } else {
        if session.report.is_for_ci() {
            files.iter().for_each(|file| annotate(file, session));
        } else {
            print_table(&files, session);
        }
        print_total(&files, session);
    }
    let has = |is_it: fn(&FileOutcome) -> bool| files.iter().any(|file| is_it(&file.outcome));
    Ok(match () {
        () if has(|outcome| matches!(outcome, FileOutcome::Failed(_))) => Exit::Failed,
        () if has(|outcome| !outcome.holds()) => Exit::WrongInput,
        () => Exit::Done,
    })
}

fn status(outcome: &FileOutcome) -> &'static str {
    match outcome {
        FileOutcome::Verified => "verified",
        FileOutcome::Satisfiable => "satisfiable",
        FileOutcome::Rejected(..) => "rejected",
        FileOutcome::NoFormula => "no-formula",
        _ => "failed",
    }
}

fn cause(file: &CheckedFile) -> Option<String> {
    Some(match &file.outcome {
        FileOutcome::Rejected(error, location) => {
            let place = location.as_ref().map(|location| match Path::new(&location.file) == file.path {
                true => format!("{}: ", words(location)),
                false => format!("{}, {}: ", location.file, words(location)),
            });
            format!("{}{} [{}]", place.unwrap_or_default(), error.message, error.code)
        }
        FileOutcome::Satisfiable => {
            "the proof stops short, and a model of its formula is verified".to_owned()
        }
        FileOutcome::NoFormula => "no formula has its name; see `resolint explain no-formula`".to_owned(),
        FileOutcome::Failed(error) => error.to_string(),
        _ => return None,
    })
}

fn json_line(file: &CheckedFile) -> Value {
    let is_verified = matches!(file.outcome, FileOutcome::Verified);
    let mut line = json!({
        "path": file.path.to_string_lossy(),
        "formula": file.formula.as_deref().map(Path::to_string_lossy),
        "kind": if file.is_model { "model" } else { "proof" },
        "status": status(&file.outcome),
        "holds": file.outcome.holds(),
        "format": file.format.map(|format| format.name()),
        "figures": file.figures,
        "seconds": file.time.as_secs_f64(),
    });
    line[if file.is_model { "model_verified" } else { "verified" }] = is_verified.into();
    match &file.outcome {
        FileOutcome::Rejected(error, location) => {
            let mut diagnostic = location.as_ref().map_or(json!({"message": error.message}), |location| {
                json!(location.with_message(&error.message))
            });
            diagnostic["code"] = error.code.as_str().into();
            line["diagnostics"] = json!([diagnostic]);
        }
        outcome if !outcome.holds() => line["error"] = cause(file).into(),
        _ => {}
    }
    line
}

fn print_table(files: &[CheckedFile], session: &mut Session) {
    let name = |file: &CheckedFile| printable(&file.path.to_string_lossy());
    let width = files.iter().map(|file| name(file).chars().count()).max().unwrap_or(0).max("file".len());
    let row = |name: &str, kind: &str, status: &str, seconds: &str| {
        format!("{name:width$}  {kind:12} {status:12} {seconds:>7}")
    };
    session.report.say(&row("file", "kind", "result", "seconds"));
    for file in files {
        let kind = if file.is_model { "model" } else { file.format.map_or("proof", |format| format.name()) };
        let mut line =
            row(&name(file), kind, status(&file.outcome), &format!("{:.2}", file.time.as_secs_f64()));
        line.extend(cause(file).map(|cause| format!("  {}", printable(&cause))));
        if file.outcome.holds() { session.report.say(&line) } else { session.report.state(&line) }
    }
}

fn annotate(file: &CheckedFile, session: &mut Session) {
    match &file.outcome {
        FileOutcome::Rejected(diagnostic, Some(location)) => {
            session.report.annotate(&Located {
                diagnostic,
                location: Location::clone(location),
                related: Vec::new(),
            });
        }
        outcome if outcome.holds() => {}
        _ => session.report.fail(&format!("{}: {}", file.path.display(), cause(file).unwrap_or_default())),
    }
}

fn print_total(files: &[CheckedFile], session: &mut Session) {
    let count = |is_it: &dyn Fn(&CheckedFile) -> bool| files.iter().filter(|file| is_it(file)).count();
    let (models, wrong) = (count(&|file| file.is_model), count(&|file| !file.outcome.holds()));
    let total = format!("{} and {}", counted(files.len() - models, "proof"), counted(models, "model"));
    session.report.state(&match wrong {
        0 => format!("{total}: all hold"),
        _ => format!("{total}: {} of {} hold, {wrong} not", files.len() - wrong, files.len()),
    });
}
