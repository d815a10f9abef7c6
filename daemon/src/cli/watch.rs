//! `resolint watch`.

use std::{path::PathBuf, sync::mpsc, time::Duration};

use clap::{Arg, Args, Command};
use resolint_engine::{Engine, Error, ProofFormat, Settings, WatchSettings, process, text::printable};
use resolint_watch::{Event, Options, Outcome as Status, Report, Watcher};
use serde_json::json;

use super::{
    failure::Failure,
    flags::{CommonFlags, PassFlags, StrictFlags, named, seconds},
    report::{Exit, Outcome},
    session::Session,
};

#[derive(Args)]
#[command(args = reworded_flags())]
pub struct Arguments {
    /// The folders to watch, with all that lies below them
    #[arg(required = true, value_name = "FOLDER")]
    folders: Vec<PathBuf>,
    /// Do the files that are there, and exit; with 1 if one is rejected, unfinished or without a formula
    #[arg(long)]
    once: bool,
    /// Write the results under this folder [default: beside their inputs]
    #[arg(long, value_name = "FOLDER")]
    out_dir: Option<PathBuf>,
    /// Replace each proof, if the result is a smaller file
    #[arg(long, conflicts_with = "out_dir")]
    in_place: bool,
    /// The format of the results [default: that of their inputs]
    #[arg(long, value_name = "FORMAT", value_parser = named::<ProofFormat>(), conflicts_with = "in_place")]
    to: Option<ProofFormat>,
    /// Also write a minimal equivalent subformula of each formula
    #[arg(long)]
    mes: bool,
    /// Take only the files that match, by their path within the folder
    #[arg(long, value_name = "GLOB")]
    include: Option<Vec<String>>,
    /// Leave out the files and folders that match
    #[arg(long, value_name = "GLOB")]
    exclude: Option<Vec<String>>,
    /// Scan this often instead of relying on notifications, as network disks need [default: 2]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "2")]
    poll: Option<Duration>,
    /// The memory that the jobs may take together [default: half of the machine's or container's]
    #[arg(long, value_name = "MIB")]
    memory_limit: Option<std::num::NonZeroU32>,
    #[command(flatten)]
    passes: PassFlags,
    #[command(flatten)]
    strict: StrictFlags,
}

/// The common flags that mean something else here.
fn reworded_flags() -> Vec<Arg> {
    let reworded = |flag: &Arg| {
        let help = match flag.get_id().as_str() {
            "time_limit" => "Stop the search on each file after this long, with its best result so far",
            "jobs" => "Files to do at once, each on one thread [default: all cores]",
            "quiet" => "Print only the files that are rejected, failed, or with --once left waiting",
            _ => return None,
        };
        Some(flag.clone().help(help))
    };
    CommonFlags::augment_args(Command::new("")).get_arguments().filter_map(reworded).collect()
}

impl Arguments {
    /// The value of `--poll` is optional, so in `--poll 5` the number is taken for a folder.
    fn refuse_stray_interval(&self) -> Result<(), Failure> {
        let mut missing = self.folders.iter().filter(|folder| self.poll.is_some() && !folder.is_dir());
        let number = missing.find_map(|folder| folder.to_str().filter(|name| seconds(name).is_ok()));
        number.map_or(Ok(()), |number| {
            Err(Failure::Usage(format!(
                "there is no folder {number}; for an interval, write `--poll={number}`"
            )))
        })
    }

    fn settings(&self) -> Settings {
        let watch = WatchSettings {
            include: self.include.clone(),
            exclude: self.exclude.clone(),
            out_dir: self.out_dir.clone(),
            mes: self.mes.then_some(true),
            poll: self.poll,
            memory_limit: self.memory_limit,
            effort: None,
            to: self.to,
        };
        Settings { watch, ..self.passes.settings() }.overridden_by(&self.strict.settings())
    }
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    arguments.refuse_stray_interval()?;
    let settings = session.flags.settings().overridden_by(&arguments.settings());
    let first_settings = Settings::nearest(&arguments.folders[0])?.overridden_by(&settings);
    let plugins = session.plugins_for(&first_settings)?;
    Engine::with_plugins(first_settings, plugins.clone()).ensure_passes_exist()?;
    let mut options = Options::new(settings, plugins);
    (options.in_place, options.once) = (arguments.in_place, arguments.once);

    // `None` stands for a signal.
    let (sender, events) = mpsc::channel();
    let on_signal = sender.clone();
    session.catch_interrupts();
    process::at_next_interrupt(move || drop(on_signal.send(None)));
    let started = Watcher::start(&arguments.folders, options, move |event| drop(sender.send(Some(event))));
    let mut watcher = Some(started.map_err(|error| Failure::Usage(error.to_string()))?);
    let mut exit = Exit::Done;
    for event in events {
        match event {
            None => watcher.take().map_or((), Watcher::stop),
            Some(Event::File(report)) => {
                let verdict = log(&report, arguments.once, session);
                exit = if verdict as u8 > exit as u8 { verdict } else { exit };
            }
            Some(Event::Warning(message)) => session.report.warn(message),
            Some(Event::Watching(folder)) if session.report.is_json() && !session.flags.quiet => {
                session
                    .report
                    .print(&json!({"status": "watching", "path": folder.to_string_lossy()}).to_string());
            }
            Some(Event::Working(_)) => {}
            Some(Event::Ended) => break,
            Some(other) => session.report.say(&printable(&other.to_string())),
        }
    }
    match (arguments.once, watcher.map(Watcher::finish)) {
        (true, None) => Err(Failure::Usage("stopped before all files were done".to_owned())),
        (false, None) => Ok(Exit::Done),
        (_, Some(true)) => Ok(exit),
        (_, Some(false)) => Err(Error::Internal("the watcher panicked".to_owned()).into()),
    }
}

/// Prints the file's line, and gives the exit code that it calls for.
fn log(report: &Report, is_final: bool, session: &mut Session) -> Exit {
    let exit = match report.outcome {
        Status::Rejected { .. } => Exit::WrongInput,
        Status::Waiting { .. } if is_final => Exit::WrongInput,
        Status::Failed { .. } => Exit::Failed,
        _ => Exit::Done,
    };
    if session.flags.quiet && exit == Exit::Done {
        return exit;
    }
    let line =
        if session.report.is_json() { report.to_json().to_string() } else { printable(&report.to_string()) };
    session.report.print(&line);
    exit
}
