//! `resolint lint`.

use std::path::PathBuf;

use clap::Args;
use resolint_engine::{
    Diagnostic, Effort, Engine, Error, FileRole, FixOptions, Named, SETTINGS_FILE, Settings, Severity,
    ide::Builtin,
    text::{counted, printable},
};
use serde_json::{Value, json};

use super::{
    failure::Failure,
    flags::{CheckFlags, joined_options, named},
    input::{blame_order, open, read},
    report::{Exit, Outcome},
    session::Session,
};

#[derive(Args)]
pub struct Arguments {
    /// The formula, in DIMACS CNF or group CNF
    formula: PathBuf,
    /// The proof, in LRAT, DRAT, FRAT or TraceCheck, or as a pack
    proof: Option<PathBuf>,
    /// Apply the fixes to the files in place and say what changed; then show what is left
    #[arg(long)]
    fix: bool,
    /// With --fix, also lower a header that declares more clauses than there are
    #[arg(long, requires = "fix")]
    unsafe_fixes: bool,
    /// How hard to look for findings [default: default]
    #[arg(long, value_parser = named::<Effort>())]
    effort: Option<Effort>,
    /// Look for findings with just these passes; `auto,NAME` adds one to the usual ones [default: auto]
    #[arg(long, value_name = "NAME[:KEY=VALUE],...", value_delimiter = ',')]
    passes: Option<Vec<String>>,
    /// List at most this many findings of a file; 0 lists all [default: 100]
    #[arg(long, value_name = "N")]
    max_findings: Option<usize>,
    #[command(flatten)]
    check: CheckFlags,
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    let own =
        Settings { effort: arguments.effort, max_findings: arguments.max_findings, ..Settings::default() };
    session.configure(
        arguments.proof.as_ref().unwrap_or(&arguments.formula),
        &[arguments.check.settings(), own],
    )?;
    session.load_plugins()?;
    check_severities(session)?;
    session.catch_interrupts();
    let mut engine = session.engine.checking(arguments.check.options());
    if let Some(passes) = &arguments.passes {
        engine = engine.linting_with(&joined_options(passes))?;
    }
    let refusal = if arguments.fix { fix(&arguments, &engine, session)? } else { None };
    let files = read(&engine.untimed(), &arguments.formula, arguments.proof.as_deref());
    let linted = match files.and_then(|(formula, proof)| Ok(engine.lint(&formula, proof)?)) {
        // The fix itself is done, and must not look as if it had failed.
        Err(Failure::Engine(Error::Stopped)) if arguments.fix && refusal.is_none() => {
            session.report.set("stopped", true);
            session.report.warn("stopped early, so what is left is not shown");
            return Ok(Exit::Done);
        }
        linted => linted?,
    };
    session.report.set("stopped", linted.stopped);
    if linted.stopped {
        session.report.warn("stopped early, so findings may be missing");
    }
    session.report.list(&linted.diagnostics, &linted.files)?;
    session.report.set("verified", linted.is_verified);
    session.report.say(&tally(&linted.diagnostics));
    refusal.iter().for_each(|reason| session.report.fail(reason));
    // A pass that was asked for by name is the job itself.
    let is_failure =
        |found: &&Diagnostic| arguments.passes.is_some() && found.code == Builtin::PluginFailed.name();
    if let Some(failure) = linted.diagnostics.iter().find(is_failure) {
        return Err(Failure::Usage(failure.message.clone()));
    }
    let is_wrong = refusal.is_some() || linted.diagnostics.iter().any(Diagnostic::is_error);
    Ok(if is_wrong { Exit::WrongInput } else { Exit::Done })
}

/// A misspelt code would let pass what was meant to fail.
fn check_severities(session: &Session) -> Result<(), Error> {
    let (plugins, settings) = (session.engine.plugins(), session.engine.settings());
    let known = plugins.codes();
    for code in settings.severity.keys().filter(|code| known.iter().all(|known| known.code != **code)) {
        let cause = format!("[severity] names `{code}`, which is no code; `resolint explain` lists them");
        // It may belong to the plugin that is missing.
        if plugins.errors().is_empty() {
            let file = settings.folder.clone().unwrap_or_default().join(SETTINGS_FILE);
            return Err(Error::Settings { file, cause });
        }
        session.report.warn(cause);
    }
    Ok(())
}

/// Gives the reason if the formula must first be mended by hand.
fn fix(arguments: &Arguments, engine: &Engine, session: &mut Session) -> Result<Option<String>, Failure> {
    // Opening a pipe would wait for its writer.
    let mut paths = [&arguments.formula].into_iter().chain(&arguments.proof);
    if let Some(path) = paths.find(|path| path.exists() && !path.is_file()) {
        return Err(Error::NotAFile { name: path.display().to_string() }.into());
    }
    let (formula, proof) = open(engine, &arguments.formula, arguments.proof.as_deref())?;
    let names =
        [Some(&formula), proof.as_ref()].map(|source| source.map_or("", |source| source.name()).to_owned());
    let name_of = |file| &names[usize::from(file == FileRole::Proof)];
    let (fixed, refusal) =
        match engine.fix(formula, proof, FixOptions { unsafe_fixes: arguments.unsafe_fixes }) {
            Err(error @ Error::MissingClauses { .. }) => (
                Default::default(),
                Some(format!("{error}. Mend it, or lower the header with --unsafe-fixes")),
            ),
            fixed => (fixed.map_err(|error| blame_order(error, arguments.proof.is_some()))?, None),
        };
    fixed
        .obstacles
        .iter()
        .for_each(|obstacle| session.report.warn(format!("some findings are not fixed: {obstacle}")));
    let mut files = Vec::new();
    for file in [FileRole::Formula, FileRole::Proof] {
        let changes = fixed.changes.iter().filter(|change| change.file == file);
        let lines: String = changes.map(|change| format!("\n  {}", printable(&change.to_string()))).collect();
        if !lines.is_empty() {
            session.report.say(&format!("fixed {}{lines}", printable(name_of(file))));
            files.push(name_of(file).as_str());
        }
    }
    files.sort_unstable();
    session.report.set("fixed", files);
    let changes = fixed.changes.iter();
    let changes = changes
        .map(|change| json!({"file": name_of(change.file), "code": change.code, "message": change.message}));
    session.report.set("changes", changes.collect::<Value>());
    Ok(refusal)
}

fn tally(diagnostics: &[Diagnostic]) -> String {
    let counts = [Severity::Error, Severity::Warning, Severity::Info, Severity::Hint].map(|severity| {
        let count = diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity).count();
        (count > 0).then(|| counted(count, Some(severity).name()))
    });
    match counts.into_iter().flatten().collect::<Vec<_>>() {
        counts if counts.is_empty() => "no findings".to_owned(),
        counts => format!("{}; `resolint explain CODE` says more", counts.join(", ")),
    }
}
