//! `resolint plugins test`.

use std::{
    fs,
    path::{Path, PathBuf},
};

use clap::Args;
use resolint_analysis::{
    Error, Event,
    conformance::{Breach, Conformance, Requirement},
    counted, grouped, printable,
};
use resolint_formats::{Numbering, OutputFile, ProofFormat, write_formula, write_proof};
use resolint_host::{Pass, Registry};
use resolint_plugin_api::{Derivation, sdk::PassKind};
use serde_json::{Value, json};

use crate::cli::{
    flags::joined_options,
    report::{Exit, Outcome},
    session::Session,
};

#[derive(Args)]
pub struct Arguments {
    /// The shared library
    library: PathBuf,
    /// Test just these passes, with these options
    #[arg(long, value_name = "NAME[:KEY=VALUE],...", value_delimiter = ',')]
    passes: Option<Vec<String>>,
    /// Write the input on which a pass fails into this folder
    #[arg(long, value_name = "FOLDER")]
    keep: Option<PathBuf>,
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    session.configure(Path::new("."), &[])?;
    session.limit_time_by_flag_only();
    session.try_named_plugins()?;
    let mut registry = Registry::new(session.settings.isolation());
    registry.load(&arguments.library)?;
    let passes: Vec<_> = match arguments.passes.as_deref().map(joined_options) {
        Some(names) => names.iter().map(|name| registry.configured_pass(name)).collect::<Result<_, _>>()?,
        None => registry.passes().collect(),
    };
    let Some(plugin) = passes.first().map(Pass::plugin) else {
        return Err(Error::Refused(format!("{} has no passes", arguments.library.display())));
    };
    session.report.set("plugin", plugin.name());
    let (mut reports, mut conforms) = (Vec::new(), true);
    for pass in &passes {
        session.control.notify(Event::Stage(pass.name()));
        let conformance = Conformance::of(pass, session.settings.parameters().seed, &session.control)?;
        let mut lines = describe(pass, &conformance);
        if let Some((breach, folder)) = conformance.breach.as_ref().zip(arguments.keep.as_deref()) {
            lines.push(format!("  the input is in {}", keep(breach, &folder.join(pass.name()))?));
        }
        let text = lines.iter().map(|line| printable(line) + "\n").collect::<String>();
        if conformance.breach.is_some() {
            session.report.state(&text)
        } else {
            session.report.say(&text)
        }
        conforms &= conformance.breach.is_none();
        reports.push(to_json(pass, &conformance));
    }
    session.report.set("passes", reports);
    session.report.set("conforms", conforms);
    session.report.state(&format!(
        "plugin `{}` {}",
        plugin.name(),
        if conforms { "conforms" } else { "does not conform" }
    ));
    Ok(if conforms { Exit::Done } else { Exit::WrongInput })
}

fn describe(pass: &Pass, conformance: &Conformance) -> Vec<String> {
    let mut lines = vec![format!("pass `{}`", pass.name())];
    for requirement in Requirement::ALL {
        let (name, summary) = (requirement.name(), requirement.summary());
        lines.push(match (&conformance.breach, conformance.times_met(requirement)) {
            (Some(breach), _) if breach.requirement == requirement => {
                format!("  FAILED   {name:8} on {}, it {}", breach.input, breach.cause)
            }
            (_, 0) => format!("  untested {name:8} {summary}"),
            (_, times) => format!("  ok       {name:8} {summary} ({})", counted(times, "input")),
        });
    }
    if conformance.breach.is_none() {
        let Conformance { before, after, findings, time, largest: (clauses, largest_time), .. } =
            *conformance;
        let unit = match pass.info().kind {
            PassKind::FormulaToSubset => "clauses and groups",
            PassKind::FormulaToProof => "length",
            _ => "size",
        };
        let (gain, seconds) = (100.0 * (before - after) as f64 / before.max(1) as f64, time.as_secs_f64());
        let (before, after, findings) = (grouped(before), grouped(after), counted(findings, "finding"));
        lines.push(format!("  gain     {gain:.1}%: {unit} from {before} to {after}, with {findings}"));
        let (clauses, milliseconds) = (grouped(clauses as u64), largest_time.as_secs_f64() * 1e3);
        let largest = format!("{milliseconds:.1} ms for the largest, of {clauses} clauses and lemmas");
        lines.push(format!("  speed    {seconds:.3} s for all inputs; {largest}"));
    }
    lines.extend(conformance.warning.iter().map(|warning| format!("  warning  {warning}")));
    lines
}

fn to_json(pass: &Pass, conformance: &Conformance) -> Value {
    let met = Requirement::ALL.map(|requirement| (requirement.name(), conformance.times_met(requirement)));
    let failure = conformance.breach.as_ref().map(|breach| {
        json!({"requirement": breach.requirement.name(), "input": breach.input, "message": breach.cause})
    });
    json!({
        "name": pass.name(),
        "met": Value::from_iter(met),
        "failure": failure,
        "before": conformance.before,
        "after": conformance.after,
        "findings": conformance.findings,
        "largest": {"clauses": conformance.largest.0, "seconds": conformance.largest.1.as_secs_f64()},
        "seconds": conformance.time.as_secs_f64(),
        "warning": conformance.warning,
    })
}

/// Writes the input to files named `stem`, and lists them.
fn keep(breach: &Breach, stem: &Path) -> Result<String, Error> {
    // If this fails, so does writing the files, which says why.
    let _ = stem.parent().map(fs::create_dir_all);
    let (formula, numbering) = (breach.formula.view(), Numbering::default());
    let mut file =
        OutputFile::create(&stem.with_extension(if formula.groups.is_empty() { "cnf" } else { "gcnf" }))?;
    write_formula(&mut file, formula, None, &numbering).map_err(|cause| file.error(cause))?;
    let mut names = file.name().to_owned();
    file.commit()?;
    if !breach.proof.is_empty() {
        let (mut file, derivation) = (
            OutputFile::create(&stem.with_extension("lrat"))?,
            Derivation::new(formula, breach.proof.view()),
        );
        write_proof(&mut file, ProofFormat::Lrat, derivation, &numbering)
            .map_err(|cause| file.error(cause))?;
        names += &format!(" and {}", file.name());
        file.commit()?;
    }
    Ok(names)
}
