//! `resolint compare`.

mod csv;
mod figures;
mod json;
mod latex;
mod plot;
mod text;

use std::{collections::HashSet, path::PathBuf};

use clap::Args;
use resolint_engine::{AUTO_PASSES, Destination, Effort, Error, Named, Objective, Settings};

use self::figures::Table;
use super::{
    failure::Failure,
    flags::{CheckFlags, MemoryFlags, ReportFormat, joined_options, named},
    output::reserve,
    report::{Exit, Outcome},
    session::Session,
};

#[derive(Args)]
pub struct Arguments {
    /// The folders of the proofs, each of which lies beside its formula
    #[arg(required = true, value_name = "FOLDER")]
    folders: Vec<PathBuf>,
    /// One configuration, as for `compress`; repeat the flag for each [default: auto]
    #[arg(long, value_name = "NAME[:KEY=VALUE],...")]
    passes: Vec<String>,
    /// Repeat the flag to run each list of passes at several efforts [default: default]
    #[arg(long, value_parser = named::<Effort>())]
    effort: Vec<Effort>,
    /// What the table calls a configuration; give one for each, in their order
    #[arg(long, value_name = "TEXT")]
    label: Vec<String>,
    /// The figure to lower and to show [default: size]
    #[arg(long, value_parser = named::<Objective>())]
    objective: Option<Objective>,
    /// Also draw the figures and times, as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    check: CheckFlags,
    #[command(flatten)]
    memory: MemoryFlags,
}

impl Arguments {
    /// Each with its name.
    fn configurations(&self) -> (Vec<String>, Vec<Settings>) {
        let lists = if self.passes.is_empty() { &[AUTO_PASSES.to_owned()][..] } else { &self.passes };
        let efforts = Vec::from_iter(
            self.effort.iter().copied().map(Some).chain(self.effort.is_empty().then_some(None)),
        );
        let configuration = |list: &String, effort: Option<Effort>| {
            let name = match effort {
                Some(effort) if self.passes.is_empty() => effort.name().to_owned(),
                Some(effort) => format!("{list} ({})", effort.name()),
                None => list.clone(),
            };
            let passes = joined_options(&Vec::from_iter(list.split(',').map(str::to_owned)));
            (name, Settings { passes: Some(passes), effort, ..Settings::default() })
        };
        lists.iter().flat_map(|list| efforts.iter().map(|&effort| configuration(list, effort))).unzip()
    }
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    let own = Settings { objective: arguments.objective, ..Settings::default() };
    session
        .configure(&arguments.folders[0], &[arguments.check.settings(), arguments.memory.settings(), own])?;
    session.load_plugins()?;
    if arguments
        .plot
        .as_ref()
        .is_some_and(|plot| plot.extension().is_none_or(|ending| !ending.eq_ignore_ascii_case("svg")))
    {
        return Err(Failure::Usage("the plot is SVG, so its name must end in .svg".to_owned()));
    }
    let plot = arguments
        .plot
        .as_ref()
        .map(|path| reserve(Destination::file(path), &[], &mut session.report))
        .transpose()?;
    let (names, configurations) = arguments.configurations();
    let names = if arguments.label.is_empty() { names } else { arguments.label.clone() };
    if names.len() != configurations.len() {
        return Err(Failure::Usage(format!(
            "there are {} configurations, and each needs a `--label`",
            configurations.len()
        )));
    }
    session.catch_interrupts();
    let comparison =
        session.engine.checking(arguments.check.options()).compare(&arguments.folders, &configurations)?;
    if comparison.proofs.is_empty() {
        return Err(Failure::Usage("there is no proof in these folders".to_owned()));
    }
    let table = Table::new(&comparison, &names, &arguments.folders);
    match session.flags.format {
        ReportFormat::Json => json::report(&table, &mut session.report),
        ReportFormat::Csv => session.report.print(&csv::render(&table)),
        ReportFormat::Latex => session.report.print(&latex::render(&table)),
        _ => text::report(&table, &configurations, &mut session.report),
    }
    let (mut exit, mut told) = (Exit::Done, HashSet::new());
    for (name, proof) in table.rows() {
        for error in proof.runs.iter().filter_map(|run| run.as_ref().err()) {
            let is_wrong =
                matches!(**error, Error::Rejected(_) | Error::WrongKind(_) | Error::NoFormula { .. });
            exit = if is_wrong && exit != Exit::Failed { Exit::WrongInput } else { Exit::Failed };
            let line = if proof.trimmed.is_some() { format!("{name}: {error}") } else { error.to_string() };
            if told.insert(line.clone()) {
                session.report.complain(&line);
            }
        }
    }
    if let Some(destination) = plot {
        session.engine.save_text(&plot::render(&table), &destination)?;
    }
    Ok(exit)
}
