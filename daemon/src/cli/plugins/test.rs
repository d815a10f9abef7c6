//! `resolint plugins test`.

use std::path::{Path, PathBuf};

use clap::Args;
use resolint_engine::{
    plugins::{Conformance, Pass, PassKind, Requirement},
    text::{counted, grouped, printable},
};
use serde_json::{Value, json};

use crate::cli::{
    failure::Failure,
    flags::joined_options,
    progress::quoted,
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
    /// Write the input on which a pass fails, and any wrong proof that it offers, into this folder
    #[arg(long, value_name = "FOLDER")]
    keep: Option<PathBuf>,
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    session.configure(Path::new("."), &[])?;
    session.limit_time_by_flag_only();
    session.try_named_plugins()?;
    let named = arguments.passes.as_deref().map(joined_options);
    let passes = session.engine.passes_of_library(&arguments.library, named.as_deref())?;
    let Some(plugin) = passes.first().map(Pass::plugin) else {
        return Err(Failure::Usage(format!("{} has no passes", arguments.library.display())));
    };
    session.report.set("plugin", plugin.name());
    let (mut reports, mut conforms) = (Vec::new(), true);
    for pass in &passes {
        let conformance = session.engine.test_pass(pass)?;
        let mut lines = describe(pass, &conformance);
        if let Some((breach, folder)) = conformance.breach.as_ref().zip(arguments.keep.as_deref()) {
            let paths = breach.save_input(&folder.join(pass.name()))?;
            let names: Vec<_> = paths.iter().map(|path| path.to_string_lossy()).collect();
            lines.push(format!("  the files are {}", names.join(", ")));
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
    for &requirement in Requirement::ALL {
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
    if let Some(printed) = &conformance.printed {
        lines.extend(
            [format!(
                "  printed  {}",
                if conformance.breach.is_some() { "in that run:" } else { "in the first run that did:" }
            )]
            .into_iter()
            .chain(quoted(printed).lines().map(str::to_owned)),
        );
    }
    lines
}

fn to_json(pass: &Pass, conformance: &Conformance) -> Value {
    let met =
        Requirement::ALL.iter().map(|&requirement| (requirement.name(), conformance.times_met(requirement)));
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
        "printed": conformance.printed,
    })
}
