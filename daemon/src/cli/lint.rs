//! `resolint lint`.

use std::path::{Path, PathBuf};

use clap::Args;
use resolint_analysis::{
    CheckOptions, CheckedProof, Context, Diagnostic, Error, FormulaInput, Named, Plugins, SETTINGS_FILE,
    Settings, check, codes, counted, fix_all, is_same_file, lint_formula, lint_proof, pairing, printable,
};
use resolint_formats::{OutputFile, write_edited};
use resolint_host::Registry;
use resolint_plugin_api::sdk::{Effort, Severity};

use super::{
    flags::{CheckFlags, named},
    input::{open_pair, read_formula},
    render::Files,
    report::{Exit, Outcome},
    session::Session,
};

/// Mending errors uncovers findings, and fixing those may uncover a few more.
const FIX_ROUNDS: usize = 4;

#[derive(Args)]
pub struct Arguments {
    /// The formula, in DIMACS CNF or group CNF
    formula: PathBuf,
    /// The proof, in LRAT, DRAT, FRAT or TraceCheck
    proof: Option<PathBuf>,
    /// Apply the fixes to the files in place, unless the proof would still fail; then show what is left
    #[arg(long)]
    fix: bool,
    /// How hard to look for findings [default: default]
    #[arg(long, value_parser = named::<Effort>())]
    effort: Option<Effort>,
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
    let plugins = session.plugins_for(&session.settings)?;
    check_severities(&plugins, session)?;
    let registry = plugins.registry;
    session.catch_interrupts();
    if arguments.fix {
        fix(&arguments, &registry, session)?;
    }
    let (formula, checked) = read(&arguments, session)?;
    let context = Context { registry: &registry, settings: &session.settings, control: &session.control };
    let of_proof =
        checked.as_ref().map(|checked| lint_proof(&formula, checked, context, None)).transpose()?;
    let diagnostics = [lint_formula(&formula, context, None)?, of_proof.unwrap_or_default()].concat();
    session.report.set("stopped", session.control.should_stop());
    if session.control.should_stop() {
        session.report.warn("stopped early, so findings may be missing");
    }
    session.report.list(&diagnostics, Files::new(&formula, checked.as_ref()))?;
    session.report.set("verified", checked.map(|checked| checked.verified.is_some()));
    session.report.say(&tally(&diagnostics));
    Ok(if diagnostics.iter().any(Diagnostic::is_error) { Exit::WrongInput } else { Exit::Done })
}

/// A misspelt code would let pass what was meant to fail.
fn check_severities(plugins: &Plugins, session: &Session) -> Result<(), Error> {
    let known = codes::all(&plugins.registry);
    for code in session.settings.severity.keys().filter(|code| known.iter().all(|known| known.code != **code))
    {
        let cause = format!("[severity] names `{code}`, which is no code; `resolint explain` lists them");
        // It may belong to the plugin that is missing.
        if plugins.errors.is_empty() {
            let file = session.settings.folder.clone().unwrap_or_default().join(SETTINGS_FILE);
            return Err(Error::Settings { file, cause });
        }
        session.report.warn(cause);
    }
    Ok(())
}

fn read(arguments: &Arguments, session: &Session) -> Result<(FormulaInput, Option<CheckedProof>), Error> {
    let control = session.control.without_time_limit();
    let Some(proof) = &arguments.proof else {
        return Ok((read_formula(&arguments.formula, session, &control)?, None));
    };
    let (formula, proof) = open_pair([&arguments.formula, proof], session, &control)?;
    let options = arguments.check.applied_to(CheckOptions::for_lint(&session.settings));
    let checked = check(&formula, proof, options, &control)?;
    Ok((formula, Some(checked)))
}

fn fix(arguments: &Arguments, registry: &Registry, session: &mut Session) -> Result<(), Error> {
    let paths: Vec<_> = [arguments.formula.as_path()].into_iter().chain(arguments.proof.as_deref()).collect();
    if let Some(path) = paths.iter().find(|path| **path == Path::new("-") || path.exists() && !path.is_file())
    {
        return Err(Error::Refused(format!(
            "--fix changes files in place, and {} is no file",
            path.display()
        )));
    }
    let mut others = pairing::proofs_for(&arguments.formula, &session.settings);
    others.retain(|other| !paths.iter().any(|path| is_same_file(path, other)));
    if let Some(other) = others.first() {
        session
            .report
            .warn(format!("no clause is removed, since {} relies on the formula as it is", other.display()));
    }
    let mut fixed = std::collections::BTreeSet::new();
    for _ in 0..FIX_ROUNDS {
        let (formula, checked) = read(arguments, session)?;
        let context = Context { registry, settings: &session.settings, control: &session.control };
        let patch = match fix_all(&formula, checked.as_ref(), others.is_empty(), context) {
            Err(Error::Refused(reason)) => {
                session.report.warn(format!("some findings are not fixed: {reason}"));
                break;
            }
            Ok(patch) if patch.is_empty() => break,
            outcome => outcome?,
        };
        let sources =
            [Some(&formula.source), checked.as_ref().map(|checked| &checked.source)].into_iter().flatten();
        let mut outputs = Vec::new();
        for ((path, source), edits) in paths.iter().zip(sources).zip([&patch.formula, &patch.proof]) {
            if !edits.is_empty() {
                let mut output = OutputFile::create(path)?;
                write_edited(&mut output, source.name(), source, edits)?;
                outputs.push(output);
                fixed.insert(source.name().to_owned());
            }
        }
        OutputFile::commit_together(outputs)?;
    }
    fixed.iter().for_each(|name| session.report.say(&format!("fixed {}", printable(name))));
    session.report.set("fixed", Vec::from_iter(fixed));
    Ok(())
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
