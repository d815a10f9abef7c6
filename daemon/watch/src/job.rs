//! The work on one input: claim it, make its result, and publish that if the input is still the same.

use std::{
    fs::{self, File},
    io,
    panic::{AssertUnwindSafe, catch_unwind},
    path::{Path, PathBuf},
    sync::{Arc, Mutex, PoisonError},
    time::Instant,
};

use resolint_analysis::{Control, Error, Event, Settings};
use resolint_formats::ProofFormat;
use resolint_host::{FileStamp, Registry};
use resolint_plugin_api::sdk::Severity;

use crate::{
    Outcome, Report,
    folder::has_format,
    ledger::{Claim, State},
    work::Work,
};

const WARNING_LIMIT: usize = 5;

pub struct Job {
    pub input: PathBuf,
    /// `None` if the input is itself a formula.
    pub formula: Option<PathBuf>,
    /// Where the result goes, unless it replaces the input.
    pub result: PathBuf,
    pub in_place: bool,
    pub settings: Settings,
    pub registry: Registry,
    /// Stopping it gives the job up.
    pub control: Control,
}

pub struct Ending {
    pub report: Report,
    /// Another instance has the input, or it has changed: there is no verdict on it yet.
    pub is_postponed: bool,
}

/// Why a job ended without a verdict.
enum Setback {
    Postponed(Outcome),
    Failed(String),
}

impl Job {
    pub fn run(self) -> Ending {
        let (start, warnings) = (Instant::now(), Arc::new(Mutex::new(Vec::new())));
        let heard = Arc::clone(&warnings);
        let control =
            self.control.clone().with_time_limit(self.settings.time_limit).with_observer(move |event| {
                if let Event::Log { severity: Severity::Error | Severity::Warning, message } = event {
                    let mut heard = heard.lock().unwrap_or_else(PoisonError::into_inner);
                    if heard.len() < WARNING_LIMIT && heard.iter().all(|known| known != message) {
                        heard.push(message.to_owned());
                    }
                }
            });
        let attempt = catch_unwind(AssertUnwindSafe(|| self.attempt(&control)));
        let bug = |_| Err(Setback::Failed(Error::Internal("a job panicked".to_owned()).to_string()));
        let (outcome, is_postponed) = match attempt.unwrap_or_else(bug) {
            Ok(outcome) => (outcome, false),
            Err(Setback::Postponed(outcome)) => (outcome, true),
            Err(Setback::Failed(message)) => (Outcome::Failed { message }, false),
        };
        if !self.input.exists() {
            Claim::forget(&self.result, &self.input);
        }
        let warnings = warnings.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let report =
            Report { path: self.input, formula: self.formula, outcome, warnings, time: start.elapsed() };
        Ending { report, is_postponed }
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Path> {
        [self.input.as_path()].into_iter().chain(self.formula.as_deref())
    }

    fn stamps(&self) -> io::Result<Vec<FileStamp>> {
        self.inputs().map(FileStamp::of).collect()
    }

    /// A formula is never replaced, as its proofs cite its clauses by position.
    pub fn replaces_input(&self) -> bool {
        self.in_place && self.formula.is_some() && !has_format(&self.input, ProofFormat::Frat)
    }

    /// What the staged file will be called.
    pub fn target(&self) -> &Path {
        if self.replaces_input() { &self.input } else { &self.result }
    }

    /// An input that is replaced counts only as the target, so that the result is not done again.
    fn state(&self, inputs: &[FileStamp], target: Option<FileStamp>) -> State {
        State::new(inputs.iter().skip(self.replaces_input().into()).chain(&target), &self.settings)
    }

    fn attempt(&self, control: &Control) -> Result<Outcome, Setback> {
        let changed = || Setback::Postponed(Outcome::Waiting { message: "it is still changing".to_owned() });
        let unwritable = |cause: io::Error| match self.stamps() {
            Ok(_) => Setback::Failed(format!("cannot write {}: {cause}", self.target().display())),
            Err(_) => changed(),
        };
        let Some(claim) = Claim::take(&self.result, &self.input).map_err(unwritable)? else {
            let message = "another instance is working on it".to_owned();
            return Err(Setback::Postponed(Outcome::Skipped { message }));
        };
        let stamps = self.stamps().map_err(|_| changed())?;
        let mut target_stamp =
            if self.replaces_input() { Some(stamps[0]) } else { FileStamp::of(&self.result).ok() };
        match claim.recall(&self.state(&stamps, target_stamp)) {
            Some(outcome) if outcome.has_result() => {
                return Ok(Outcome::Skipped { message: "up to date".to_owned() });
            }
            Some(outcome) => return Ok(outcome),
            None => {}
        }
        if fs::metadata(self.target()).is_ok_and(|target| target.permissions().readonly()) {
            let name =
                if self.replaces_input() { "it".to_owned() } else { self.target().display().to_string() };
            return Err(Setback::Failed(format!("{name} is read-only, so it is not replaced")));
        }
        if self.replaces_input() && self.input.is_symlink() {
            return Ok(Outcome::Skipped { message: "it is a link, so it is not replaced".to_owned() });
        }
        let staged = claim.stage(self.target()).map_err(unwritable)?;
        let made = Work { job: self, control, staged: &staged }.run();
        // Opened first, so that the stamp below is of our file even if another takes its place.
        let published =
            made.as_ref().is_ok_and(|made| made.outcome.has_result()).then(|| File::open(&staged));
        if self.control.should_stop() || self.stamps().ok().as_ref() != Some(&stamps) {
            return Err(changed());
        }
        let made = made.map_err(|error| match error {
            Error::File(resolint_formats::Error::Write { cause, .. }) => unwritable(cause),
            other => Setback::Failed(other.to_string()),
        })?;
        if let Some(file) = published.transpose().map_err(unwritable)? {
            fs::rename(&staged, self.target()).map_err(unwritable)?;
            target_stamp = file.metadata().ok().as_ref().map(FileStamp::from);
        }
        if made.is_lasting
            && let Err(cause) = claim.record(self.state(&stamps, target_stamp), &made.outcome)
        {
            let message = format!("cannot record this, so a restart will repeat it: {cause}");
            control.notify(Event::Log { severity: Severity::Warning, message: &message });
        }
        Ok(made.outcome)
    }
}
